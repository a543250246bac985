/** @import { Findings, Label, Replay, View } from "./replay_types" */
import { eachPerson } from "./replay_crowd.js";
import { CLOSED, drawGates, drawLifts } from "./replay_devices.js";
import { across, down, paint, setLettering, write } from "./replay_pen.js";
import { drawIncapacitated, drawSmoke, showsSmoke } from "./replay_smoke.js";

export const QUEUE = "#8a5200";
const WHEELCHAIR_RADIUS = 0.375;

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
  const ramp = replay.ramps[colouring], colours = ramp ? ramp.colours : replay.palette, places = colours.map(() => /** @type {number[]} */ ([]));
  const radius = Math.max(replay.radius * view.scale, 1.1 * devicePixelRatio);
  const families = new Path2D(), wheelchairs = new Path2D();
  let before = { family: -1, floor: -1, left: 0, top: 0 };
  eachPerson(replay, time, (x, y, floor, group, speed, density, person) => {
    const corner = view.corners[floor];
    if (!corner) return;
    const left = across(view, corner[0] + x), top = down(view, corner[1] + y), value = colouring === "speed" ? speed : density;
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
    places[ramp ? Math.min(Math.floor(value / ramp.most * colours.length), colours.length - 1) : group % colours.length].push(left, top);
  });
  pen.lineWidth = devicePixelRatio;
  paint(view, families, null, "#666");
  paint(view, wheelchairs, "#fff", "#222");
  // A white rim keeps people visible in thick smoke.
  if (showsSmoke(replay)) for (const own of places) drawDots(view, own, radius + Math.min(1.5 * devicePixelRatio, 0.4 * radius), "#fff");
  places.forEach((own, index) => { drawDots(view, own, radius, colours[index]); });
}

/**
 * A ring for each bottleneck, with its flow; one for the greatest load; and one for each crush, which is bold from the moment that it begins.
 * @param {View} view @param {Findings} findings @param {number} time
 */
export function drawFindings(view, { crushes, bottlenecks, loads = [] }, time) {
  const unit = devicePixelRatio, taken = /** @type {Label[]} */ ([]), { pen } = view;
  const marks = [
    ...crushes.map((each) => ({ ...each, radius: 1.13, tint: CLOSED, isBold: time >= each.start, text: `crush from ${Math.round(each.start)} s` })),
    ...loads.map((each) => ({ ...each, radius: 0.5, tint: CLOSED, isBold: false, text: `load of up to ${each.load.toFixed(1)} people` })),
    ...bottlenecks.map((each) => ({ ...each, radius: each.width / 2, tint: QUEUE, isBold: false, text: `${each.name && `${each.name}: `}${each.flow.toFixed(2)}/s, design ${each.design_flow.toFixed(2)}` })),
  ];
  for (const mark of marks) {
    const corner = view.corners[mark.floor];
    if (!corner) continue;
    const x = across(view, corner[0] + mark.x), y = down(view, corner[1] + mark.y);
    const radius = Math.max(mark.radius * view.scale, 4 * unit);
    Object.assign(pen, { strokeStyle: mark.tint, lineWidth: (mark.isBold ? 3 : 1.2) * unit });
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.stroke();
    setLettering(view, mark.tint);
    write(view, mark.text, x, y - radius - 8 * unit, taken);
  }
}

/** All that moves. @param {View} view @param {Replay} replay @param {number} time @param {string} colouring */
export function drawRun(view, replay, time, colouring) {
  drawSmoke(view, replay, time);
  drawGates(view, replay, time);
  drawPeople(view, replay, time, colouring);
  drawIncapacitated(view, replay, time);
  drawLifts(view, replay, time);
}
