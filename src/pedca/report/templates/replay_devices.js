/** @import { Label, Replay, View } from "./replay_types" */
import { frameAt, isOpen } from "./replay_crowd.js";
import { across, down, eachFloor, paint, setLettering, write } from "./replay_pen.js";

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

/** @param {View} view @param {Replay} replay @param {number} time */
export function drawGates(view, replay, time) {
  eachFloor(view, (index) => {
    view.pen.lineWidth *= 2;
    for (const area of replay.gates.length ? replay.floors[index].areas : []) {
      const gates = replay.gates.filter((gate) => gate.areas.includes(area.name));
      const tint = gates.every((gate) => isOpen(gate, time)) ? OPEN : CLOSED;
      if (gates.length) paint(view, area.path, area.filled && `${tint}bb`, tint);
    }
    for (const each of replay.floors[index].arrows) paint(view, arrow(each), null, DEVICE);
  });
}

/**
 * Each landing is a square. The one that is nearest to the car is filled, and says how many are in it.
 * @param {View} view @param {Replay} replay @param {number} time
 */
export function drawLifts(view, replay, time) {
  const unit = devicePixelRatio, first = frameAt(replay, time) * replay.lifts.length, { pen } = view;
  const taken = /** @type {Label[]} */ ([]);
  replay.lifts.forEach((name, lift) => {
    const stops = replay.floors.flatMap((floor, index) => (floor.lifts[name] ? [[index, ...floor.lifts[name]]] : []));
    const apart = (/** @type {number[]} */ stop) => Math.abs(stop[3] - replay.crowd.level[first + lift] / 10);
    const nearest = stops.reduce((best, stop) => (apart(stop) < apart(best) ? stop : best), stops[0]);
    for (const stop of stops) {
      const corner = view.corners[stop[0]];
      if (!corner) continue;
      const x = across(view, corner[0] + stop[1]), y = down(view, corner[1] + stop[2]);
      const half = Math.max(0.5 * view.scale, 7 * unit), isHere = stop === nearest;
      Object.assign(pen, { fillStyle: DEVICE + (apart(stop) < 0.1 ? "ff" : "99"), strokeStyle: DEVICE, lineWidth: 1.5 * unit });
      pen.strokeRect(x - half, y - half, 2 * half, 2 * half);
      if (isHere) pen.fillRect(x - half, y - half, 2 * half, 2 * half);
      setLettering(view, "#fff", 11);
      if (isHere) pen.fillText(String(replay.crowd.load[first + lift]), x, y);
      pen.fillStyle = DEVICE;
      write(view, name, x, y - half - 7 * unit, taken);
    }
  });
}
