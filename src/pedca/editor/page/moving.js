// The tool Select: taking a shape, and dragging it or one of its handles.
/** @import { Point, Shape } from "./types" */
import { camera } from "./camera.js";
import { between, distance, nearestOn, pointsIn, shareAlong } from "./geometry.js";
import { drawOverlay, handlesOf, sketch } from "./overlay.js";
import { acrossDoor, fileExitAt, onGrid, REACH, shapeAt, snapped, wallNear } from "./snapping.js";
import { act, select, selectedShape } from "./store.js";

export const NARROWEST_DOOR = 0.4;
/** @typedef {{ move: (point: Point, event: MouseEvent) => void, end: () => unknown }} Drag */

/** The other end stays. @param {Shape} shape @param {number} end @param {Point} point @param {MouseEvent} event */
function withDoorEnd(shape, end, point, event) {
  const ends = acrossDoor(shape), [fixed, moved] = end ? ends : [ends[1], ends[0]], before = distance(fixed, moved);
  const free = shareAlong(point, [fixed, moved]) * before, size = Math.max(event.altKey ? free : onGrid(free), NARROWEST_DOOR);
  return { ...shape, size, points: [between(fixed, moved, size / before / 2)] };
}

/** @param {Shape} shape @param {number} handle @param {Point} point @param {MouseEvent} event @returns {Shape} */
function withHandle(shape, handle, point, event) {
  if (shape.form === "point") return withDoorEnd(shape, handle, point, event);
  const isBox = shape.form === "box", points = shape.points.map((each) => /** @type {Point} */ ([...each]));
  const to = snapped(point, event, isBox ? undefined : points[handle ? handle - 1 : 1], shape);
  if (isBox) [points[[0, 1, 1, 0][handle]][0], points[[0, 0, 1, 1][handle]][1]] = to;
  else points[handle] = to;
  return { ...shape, points };
}

/** The corner that is nearest to the pointer snaps; and a door keeps to a wall. @param {Shape} shape @param {Point} from */
function shifter(shape, from) {
  const anchor = shape.points.reduce((best, each) => (distance(each, from) < distance(best, from) ? each : best));
  return (/** @type {Point} */ point, /** @type {MouseEvent} */ event) => {
    const free = /** @type {Point} */ ([anchor[0] + point[0] - from[0], anchor[1] + point[1] - from[1]]);
    const wall = shape.form === "point" && !event.altKey && wallNear(free);
    const to = wall ? nearestOn([onGrid(free[0]), onGrid(free[1])], wall) : snapped(free, event, anchor, shape);
    return { ...shape, points: shape.points.map(([x, y]) => /** @type {Point} */ ([x + to[0] - anchor[0], y + to[1] - anchor[1]])) };
  };
}

/** @param {(point: Point, event: MouseEvent) => Shape} changed @returns {Drag} */
const dragWith = (changed) => ({
  move(point, event) {
    sketch.moving = changed(point, event);
    drawOverlay();
  },
  async end() {
    const shape = sketch.moving;
    if (shape) await act({ do: "move", key: shape.key, points: shape.points, size: (shape.form === "point" && shape.size) || undefined });
    if (sketch.moving === shape) sketch.moving = null;
    drawOverlay();
  },
});

/** Selects what is at the point. @param {Point} point @returns {Drag | null} Null if a drag should pan. */
export function take(point) {
  const selected = selectedShape(), apart = selected ? handlesOf(selected).map((each) => distance(each, point)) : [];
  const handle = apart.reduce((best, each, index) => (each < apart[best] ? index : best), 0);
  if (selected && apart[handle] < REACH / camera.scale) return dragWith((to, event) => withHandle(selected, handle, to, event));
  const shape = shapeAt(point);
  select(shape?.key ?? null);
  return shape && shape.kind !== "outline" ? dragWith(shifter(shape, point)) : null;
}

/** An exit of the file becomes a door of the scenario, which can be changed. @param {Point} point */
export function takeOverExit(point) {
  const exit = fileExitAt(point);
  if (!exit) return;
  const [start, end] = pointsIn(exit.line);
  act({ do: "draw", kind: "door", text: exit.name, points: [between(start, end)], size: distance(start, end) });
}
