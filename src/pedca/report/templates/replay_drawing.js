/** @import { Findings, Label, Replay, View } from "./replay_types" */
import { eachPerson } from "./replay_crowd.js";
import { CLOSED, drawGates, drawLifts } from "./replay_devices.js";
import { RANKS } from "./replay_labels.js";
import { across, down, paint, pixelOf } from "./replay_pen.js";
import { drawIncapacitated, drawSmoke, showsSmoke } from "./replay_smoke.js";

export const QUEUE = "#8a5200";
const WHEELCHAIR_RADIUS = 0.375, CRUSH_RADIUS = 1.13;

/** @param {Replay} replay @param {string} colouring */
export const coloursFor = (replay, colouring) => replay.ramps[colouring]?.colours ?? replay.palette;

/** @param {Replay} replay @param {string} colouring @param {number} group @param {number} speed @param {number} density */
export function colourIndex({ ramps, palette }, colouring, group, speed, density) {
  const ramp = ramps[colouring], value = colouring === "speed" ? speed : density;
  return ramp ? Math.min(Math.floor(value / ramp.most * ramp.colours.length), ramp.colours.length - 1) : group % palette.length;
}

/** @param {View} view @param {number[]} places x and y in turn @param {number} radius @param {string} tint */
function drawDots({ pen }, places, radius, tint) {
  pen.fillStyle = tint;
  for (let at = 0; at < places.length; at += 2) {
    if (radius < 1.6 * devicePixelRatio) {  // too small to tell from a circle, and far faster
      pen.fillRect(places[at] - radius, places[at + 1] - radius, 2 * radius, 2 * radius);
    } else {
      pen.beginPath();
      pen.arc(places[at], places[at + 1], radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}

/** @param {View} view @param {Replay} replay @param {number} time @param {string} colouring */
function drawPeople(view, replay, time, colouring) {
  const { pen } = view, { canvas } = pen, { crowd } = replay;
  const colours = coloursFor(replay, colouring), places = colours.map(() => /** @type {number[]} */ ([]));
  const radius = Math.max(replay.radius * view.scale, 1.1 * devicePixelRatio);
  const families = new Path2D(), wheelchairs = new Path2D();
  let before = { family: -1, floor: -1, left: 0, top: 0 };
  eachPerson(replay, time, (x, y, floor, group, speed, density, person) => {
    const corner = view.corners[floor];
    if (!corner) return;
    const left = across(view, corner[0] + x), top = down(view, corner[1] + y);
    if (left < -radius || top < -radius || left > canvas.width + radius || top > canvas.height + radius) return;
    const family = crowd.family[person];
    if (family === before.family && floor === before.floor && Math.hypot(left - before.left, top - before.top) < 4 * view.scale) {
      families.moveTo(before.left, before.top);
      families.lineTo(left, top);
    }
    if (family === crowd.family[person + 1]) before = { family, floor, left, top };
    if (crowd.wheelchair[person]) {
      const outer = Math.max(WHEELCHAIR_RADIUS * view.scale, 2.5 * devicePixelRatio);
      wheelchairs.moveTo(left + outer, top);
      wheelchairs.arc(left, top, outer, 0, 2 * Math.PI);
    }
    places[colourIndex(replay, colouring, group, speed, density)].push(left, top);
  });
  pen.lineWidth = devicePixelRatio;
  paint(view, families, null, "#666");
  paint(view, wheelchairs, "#fff", "#222");
  // A white rim keeps people visible in thick smoke.
  if (showsSmoke(replay)) for (const own of places) drawDots(view, own, radius + Math.min(1.5 * devicePixelRatio, 0.4 * radius), "#fff");
  places.forEach((own, index) => { drawDots(view, own, radius, colours[index]); });
}

/** @param {{ name: string }} bottleneck @param {number} index */
export const bottleneckName = ({ name }, index) => name || `bottleneck ${index + 1}`;

/**
 * A diamond marks a bottleneck, and a triangle the greatest load. A ring marks a crush, and is bold from the moment that it begins.
 * @param {View} view @param {Findings} findings @param {number} time @param {Label[]} labels Their names are added to these.
 */
export function drawFindings(view, { crushes, bottlenecks, loads = [] }, time, labels = []) {
  const unit = devicePixelRatio, { pen } = view;
  const marks = [
    ...loads.map((each) => ({ ...each, level: undefined, outline: "0 -6L6 4L-6 4", tint: CLOSED, text: "greatest load" })),
    ...bottlenecks.map((each, index) => ({ ...each, outline: "0 -6L6 0L0 6L-6 0", tint: QUEUE, text: bottleneckName(each, index) })),
  ];
  for (const { floor, x, y, level, outline, tint, text } of marks) {
    const at = pixelOf(view, floor, x, y, level);
    if (!at) continue;
    pen.setTransform(unit, 0, 0, unit, ...at);
    pen.lineWidth = 1.2;
    paint(view, new Path2D(`M${outline}Z`), tint, "#fff");
    pen.resetTransform();
    labels.push({ text, at, tint, rank: RANKS.finding, size: [12 * unit, 12 * unit], standsBeside: true });
  }
  for (const { floor, x, y, start } of crushes) {
    const at = pixelOf(view, floor, x, y), radius = Math.max(CRUSH_RADIUS * view.scale, 4 * unit), ring = new Path2D();
    if (!at) continue;
    ring.arc(...at, radius, 0, 2 * Math.PI);
    pen.lineWidth = (time >= start ? 3 : 1.2) * unit;
    paint(view, ring, null, CLOSED);
    labels.push({ text: `crush from ${Math.round(start)} s`, at, tint: CLOSED, rank: RANKS.alarm, size: [2 * radius, 2 * radius], standsBeside: true });
  }
}

/** All that moves. @param {View} view @param {Replay} replay @param {number} time @param {string} colouring @param {Label[]} labels */
export function drawRun(view, replay, time, colouring, labels = []) {
  if (!view.project) {  // A view in 3D draws these itself.
    drawSmoke(view, replay, time);
    drawGates(view, replay, time);
    drawPeople(view, replay, time, colouring);
  }
  drawIncapacitated(view, replay, time);
  drawLifts(view, replay, time, labels);
}
