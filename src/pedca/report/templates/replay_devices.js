/** @import { Area, Label, Replay, View } from "./replay_types" */
import { frameAt, shutAreas } from "./replay_crowd.js";
import { RANKS } from "./replay_labels.js";
import { eachFloor, paint, pixelOf, setLettering } from "./replay_pen.js";

export const DEVICE = "#5b3a9e", OPEN = "#7fd0b0", CLOSED = "#b3261e";

/** @param {number[]} placeAndDirection */
function arrow([x, y, east, north]) {
  const path = new Path2D();
  /** @param {number} along @param {number} aside @returns {[number, number]} */
  const point = (along, aside) => [x + along * east - aside * north, y + along * north + aside * east];
  path.moveTo(...point(-0.45, 0));
  path.lineTo(...point(0.45, 0));
  path.moveTo(...point(0.15, 0.2));
  path.lineTo(...point(0.45, 0));
  path.lineTo(...point(0.15, -0.2));
  return path;
}

/** A shut area is red, and a thick bar closes its door. @param {View} view @param {Area} area */
export function paintShut(view, area) {
  const { pen } = view, { lineWidth } = pen;
  paint(view, area.path, area.filled && `${CLOSED}bb`, CLOSED);
  pen.lineWidth = Math.max(5 * devicePixelRatio / view.scale, 0.15);
  paint(view, area.door, null, CLOSED);
  pen.lineWidth = lineWidth;
}

/** @param {View} view @param {Replay} replay @param {number} time */
export function drawGates(view, replay, time) {
  const gated = new Set(replay.gates.flatMap((gate) => gate.areas)), shut = shutAreas(replay, time);
  eachFloor(view, (index) => {
    view.pen.lineWidth *= 2;
    for (const area of gated.size ? replay.floors[index].areas : []) {
      if (area.isShut || !gated.has(area.name)) continue;  // One that never opens is painted with its floor.
      if (shut.has(area.name)) paintShut(view, area); else paint(view, area.path, area.filled && `${OPEN}bb`, OPEN);
    }
    for (const each of replay.floors[index].arrows) paint(view, arrow(each), null, DEVICE);
  });
}

/**
 * Each landing is a square. The one that is nearest to the car is filled, and says how many are in it.
 * @param {View} view @param {Replay} replay @param {number} time @param {Label[]} labels
 */
export function drawLifts(view, replay, time, labels) {
  const unit = devicePixelRatio, first = frameAt(replay, time) * replay.lifts.length, { pen } = view;
  replay.lifts.forEach((name, lift) => {
    const stops = replay.floors.flatMap((floor, index) => (floor.lifts[name] ? [[index, ...floor.lifts[name]]] : []));
    const apart = (/** @type {number[]} */ stop) => Math.abs(stop[3] - replay.crowd.level[first + lift] / 10);
    const nearest = stops.reduce((best, stop) => (apart(stop) < apart(best) ? stop : best), stops[0]);
    for (const stop of stops) {
      const at = pixelOf(view, stop[0], stop[1], stop[2]);
      if (!at) continue;
      const [x, y] = at, half = Math.max(view.project ? 0 : 0.5 * view.scale, 7 * unit), isHere = stop === nearest;
      Object.assign(pen, { fillStyle: DEVICE + (apart(stop) < 0.1 ? "ff" : "99"), strokeStyle: DEVICE, lineWidth: 1.5 * unit });
      pen.strokeRect(x - half, y - half, 2 * half, 2 * half);
      if (isHere) pen.fillRect(x - half, y - half, 2 * half, 2 * half);
      setLettering(view, "#fff", 11);
      if (isHere) pen.fillText(String(replay.crowd.load[first + lift]), x, y);
      labels.push({ text: name, at, rank: RANKS.passage, tint: DEVICE, size: [2 * half, 2 * half], standsBeside: true });
    }
  });
}
