/** @import { Point, View } from "./replay_types" */

/** @param {View} view @param {number} x */
export const across = (view, x) => view.pen.canvas.width / 2 + (x - view.x) * view.scale;
/** @param {View} view @param {number} y */
export const down = (view, y) => view.pen.canvas.height / 2 - (y - view.y) * view.scale;

/**
 * The pixel of a place, or null if its floor is not shown. Only a view in 3D heeds the level `z`, and the metres `above` it.
 * @param {View} view @param {number} floor @param {number} x @param {number} y @param {number} [z] @returns {Point | null}
 */
export function pixelOf(view, floor, x, y, z, above = 0) {
  if (view.project) return view.project(floor, x, y, z, above);
  const corner = view.corners[floor];
  return corner ? [across(view, corner[0] + x), down(view, corner[1] + y)] : null;
}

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
