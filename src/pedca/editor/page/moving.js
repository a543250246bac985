// The tool Select: taking a shape, and dragging it or one of its handles.
/** @import { Point, Shape } from "./types" */
import { camera } from "./camera.js";
import { between, cornersOfBox, distance, isInside, nearestOn, pointsIn, shareAlong, shifted } from "./geometry.js";
import { drawOverlay, handlesOf, sketch } from "./overlay.js";
import { moveShapes, selectedShapes, selectShapes, toggleShape } from "./selection.js";
import { acrossDoor, fileExitAt, onGrid, REACH, shapeAt, snapped, wallNear } from "./snapping.js";
import { act, select, store } from "./store.js";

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

/** The corner that is nearest to the pointer snaps, and a lone door keeps to a wall. @param {Shape} shape @param {Shape[]} shapes @param {Point} from */
function shifter(shape, shapes, from) {
  const anchor = shape.points.reduce((best, each) => (distance(each, from) < distance(best, from) ? each : best));
  return (/** @type {Point} */ point, /** @type {MouseEvent} */ event) => {
    const free = /** @type {Point} */ ([anchor[0] + point[0] - from[0], anchor[1] + point[1] - from[1]]);
    const wall = shape.form === "point" && shapes.length === 1 && !event.altKey && wallNear(free);
    const to = wall ? nearestOn([onGrid(free[0]), onGrid(free[1])], wall) : snapped(free, event, anchor, shape);
    return shapes.map((each) => shifted(each, [to[0] - anchor[0], to[1] - anchor[1]]));
  };
}

/** @param {(point: Point, event: MouseEvent) => Shape[]} changed @returns {Drag} */
const dragWith = (changed) => ({
  move(point, event) {
    sketch.moving = changed(point, event);
    drawOverlay();
  },
  async end() {
    const shapes = sketch.moving;
    if (shapes) await moveShapes(shapes);
    if (sketch.moving === shapes) sketch.moving = null;
    drawOverlay();
  },
});

/** A click adds or drops the shape at the point, and a drag adds all that lie within its box. @param {Point} start @returns {Drag} */
function dragSelection(start) {
  /** @type {Point[] | null} */
  let box = null;
  return {
    move(point) {
      box = [...cornersOfBox([start, point]), start];
      sketch.lines = [box];
      drawOverlay();
    },
    end() {
      const clicked = shapeAt(start), isBoxed = (/** @type {Shape} */ shape) => shape.points.every((point) => isInside(point, [box ?? []]));
      sketch.lines = [];
      if (box) selectShapes([...selectedShapes(), ...store.scenario.shapes.filter(isBoxed)]);
      else if (clicked) toggleShape(clicked);
    },
  };
}

/** Selects what is at the point. @param {Point} point @param {MouseEvent} event @returns {Drag | null} Null if a drag should pan. */
export function take(point, event) {
  if (event.shiftKey) return dragSelection(point);
  const selected = selectedShapes(), apart = selected.length === 1 ? handlesOf(selected[0]).map((each) => distance(each, point)) : [];
  const handle = apart.reduce((best, each, index) => (each < apart[best] ? index : best), 0);
  if (apart[handle] < REACH / camera.scale) return dragWith((to, moved) => [withHandle(selected[0], handle, to, moved)]);
  const shape = shapeAt(point);
  if (shape && selected.length > 1 && selected.includes(shape)) return dragWith(shifter(shape, selected, point));
  select(shape?.key ?? null);
  return shape && shape.kind !== "outline" ? dragWith(shifter(shape, [shape], point)) : null;
}

/** An exit of the file becomes a door of the scenario, which can be changed. @param {Point} point */
export function takeOverExit(point) {
  const exit = fileExitAt(point);
  if (!exit) return;
  const [start, end] = pointsIn(exit.line);
  act({ do: "draw", kind: "door", text: exit.name, points: [between(start, end)], size: distance(start, end) });
}
