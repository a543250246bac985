/** @import { Floor, Label, Point, View } from "./replay_types" */
import { across, down, paint, setLettering, write } from "./replay_pen.js";

/** @type {Record<string, string>} */
export const TINTS = { start: "#0173b2", goal: "#029e73", gate: "#de8f05", stop: "#c9bd10", faced: "#7a4a21", "": "#949494" };
export const OUTSIDE = "#e4e4e4";
const MOST_LABELS = 24;

/** @param {Point[][]} edges */
function treads([bottom, top]) {
  const path = new Path2D(), count = Math.max(2, Math.round(Math.hypot(top[0][0] - bottom[0][0], top[0][1] - bottom[0][1]) / 0.3));
  for (let tread = 0; tread <= count; tread++) {
    const [start, end] = [0, 1].map((side) => bottom[side].map((low, axis) => low + (top[side][axis] - low) * tread / count));
    path.moveTo(start[0], start[1]);
    path.lineTo(end[0], end[1]);
  }
  return path;
}

/** With the pen in the floor's metres. @param {View} view @param {Floor} floor @param {() => void} [underWalls] */
export function paintFloor(view, floor, underWalls) {
  paint(view, floor.scenery, "#cfcfcf");
  paint(view, floor.walkable, "#fff");
  underWalls?.();
  for (const area of floor.areas) paint(view, area.path, area.filled && `${TINTS[area.role]}${area.role === "faced" ? "66" : "1f"}`, `${TINTS[area.role]}88`);
  for (const stair of floor.stairs) paint(view, treads(stair), null, "#bbb");
  view.pen.lineWidth *= Math.min(1, Math.max(view.scale / 6, 0.4));
  paint(view, floor.walls, null, "#222");
}

/** @param {View} view @param {Floor} floor @param {Point} corner @param {Label[]} taken */
export function labelAreas(view, floor, corner, taken) {
  const named = floor.areas.filter((area) => area.role || floor.areas.length < 12);
  for (const { name, at } of named.length > MOST_LABELS ? named.filter((area) => ["goal", "stop", "faced"].includes(area.role)) : named) {
    write(view, name, across(view, corner[0] + at[0]), down(view, corner[1] + at[1]), taken);
  }
}

/** @param {View} view */
export function drawScaleBar(view) {
  const unit = devicePixelRatio, most = 120 * unit / view.scale, power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((digit) => digit * power <= most) ?? 1), bottom = view.pen.canvas.height;
  setLettering(view, "#333");
  view.pen.fillRect(10 * unit, bottom - 10 * unit, metres * view.scale, 2 * unit);
  write(view, `${+metres.toPrecision(2)} m`, 10 * unit + metres * view.scale / 2, bottom - 19 * unit, []);
}
