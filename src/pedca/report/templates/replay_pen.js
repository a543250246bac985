/** @import { Label, View } from "./replay_types" */

/** @param {View} view @param {number} x */
export const across = (view, x) => view.pen.canvas.width / 2 + (x - view.x) * view.scale;
/** @param {View} view @param {number} y */
export const down = (view, y) => view.pen.canvas.height / 2 - (y - view.y) * view.scale;

/** For each floor that is shown, with the pen set to its metres. @param {View} view @param {(floor: number) => void} draw */
export function eachFloor(view, draw) {
  view.corners.forEach((corner, floor) => {
    if (!corner) return;
    view.pen.setTransform(view.scale, 0, 0, -view.scale, across(view, corner[0]), down(view, corner[1]));
    view.pen.lineWidth = devicePixelRatio / view.scale;
    draw(floor);
    view.pen.resetTransform();
  });
}

/** @param {View} view @param {Path2D} path @param {string | null | false} fill @param {string} [stroke] */
export function paint({ pen }, path, fill, stroke) {
  if (fill) { pen.fillStyle = fill; pen.fill(path, "evenodd"); }
  if (stroke) { pen.strokeStyle = stroke; pen.stroke(path); }
}

/** @param {View} view @param {string} tint @param {number} [size] in pixels */
export function setLettering({ pen }, tint, size = 12) {
  const unit = devicePixelRatio;
  Object.assign(pen, { font: `${size * unit}px system-ui`, textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(pen, { fillStyle: tint, strokeStyle: "#fffd", lineWidth: 3 * unit });
}

/**
 * Inside the canvas, and only where there is no label yet.
 * @param {View} view @param {string} text @param {number} x @param {number} y @param {Label[]} taken
 */
export function write({ pen }, text, x, y, taken) {
  const half = pen.measureText(text).width / 2 + 3, line = 13 * devicePixelRatio;
  if (x < 0 || x > pen.canvas.width) return;
  const middle = Math.min(Math.max(x, half), pen.canvas.width - half);
  if (taken.some((other) => Math.abs(other.x - middle) < other.half + half && Math.abs(other.y - y) < line)) return;
  taken.push({ x: middle, y, half });
  pen.strokeText(text, middle, y);
  pen.fillText(text, middle, y);
}
