/** @import { Box, Floor, Label, Point, View } from "./replay_types" */
import { CLOSED, DEVICE, paintShut } from "./replay_devices.js";
import { RANKS } from "./replay_labels.js";
import { paint, pixelOf, setLettering } from "./replay_pen.js";

/** @type {Record<string, string>} */
export const TINTS = { start: "#0173b2", goal: "#029e73", gate: "#de8f05", stop: "#c9bd10", faced: "#7a4a21", "": "#949494" };
export const OUTSIDE = "#e4e4e4";
const NAMED_FROM = 45;  // pixels
const NARROW = 2;  // These are metres. The name of a narrower passage stands beside it, so as not to hide who passes.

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
  const { lineWidth } = view.pen;
  view.pen.lineWidth *= Math.min(1, Math.max(view.scale / 6, 0.4));
  paint(view, floor.walls, null, "#222");
  view.pen.lineWidth = 4 * lineWidth;
  paint(view, floor.shutOpenings, null, CLOSED);
  view.pen.lineWidth = lineWidth;
  for (const area of floor.areas) if (area.isShut) paintShut(view, area);
}

/**
 * Doors, gates, goals and escalators are always named. What nothing uses is named once the view is near enough.
 * @param {View} view @param {Pick<Floor<unknown>, "areas" | "flights">} floor @param {number} index the floor's place in the view @param {Set<string>} [shut] the areas that are shut just now
 */
export function floorLabels(view, floor, index, shut) {
  const labels = /** @type {Label[]} */ ([]);
  /** @param {{ at: Point, size: Point, level?: number }} place @param {string} text @param {number} rank @param {string} [tint] */
  const add = (place, text, rank, tint) => {
    const at = pixelOf(view, index, ...place.at, place.level), size = /** @type {Point} */ (place.size.map((metres) => metres * view.scale));
    const standsBeside = rank === RANKS.passage && Math.min(...place.size) < NARROW;
    if (at && (rank < RANKS.other || Math.max(...size) > NAMED_FROM * devicePixelRatio)) labels.push({ text, at, size, rank, tint, standsBeside });
  };
  for (const area of floor.areas) {
    if (area.isShut || shut?.has(area.name)) add(area, `${area.name} (shut)`, RANKS.passage, CLOSED);
    else add(area, area.name, area.isPassage ? RANKS.passage : area.role ? RANKS.used : RANKS.other);
  }
  for (const flight of floor.flights) add(flight, flight.name, flight.isEscalator ? RANKS.passage : RANKS.other, flight.isEscalator ? DEVICE : "#666");
  return labels;
}

/** This returns the box that the bar takes. @param {View} view @returns {Box} */
export function drawScaleBar(view) {
  const unit = devicePixelRatio, most = 120 * unit / view.scale, power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((digit) => digit * power <= most) ?? 1), bottom = view.pen.canvas.height;
  setLettering(view, "#333");
  view.pen.fillRect(10 * unit, bottom - 10 * unit, metres * view.scale, 2 * unit);
  const text = `${+metres.toPrecision(2)} m`, middle = 10 * unit + metres * view.scale / 2;
  view.pen.strokeText(text, middle, bottom - 19 * unit);
  view.pen.fillText(text, middle, bottom - 19 * unit);
  return [0, bottom - 28 * unit, 2 * middle, bottom];
}
