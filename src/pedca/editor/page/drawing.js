// The tools that add something, and the shape that is in the making.
/** @import { Drag } from "./moving.js" */
/** @import { Point } from "./types" */
import { camera } from "./camera.js";
import { choose, make, notify } from "./dom.js";
import { between, cornersOfBox, distance, nearestOn, shareAlong } from "./geometry.js";
import { NARROWEST_DOOR } from "./moving.js";
import { drawOverlay, sketch } from "./overlay.js";
import { fit } from "./plan.js";
import { onGrid, REACH, snapped, wallNear } from "./snapping.js";
import { act } from "./store.js";
import { TOOLS } from "./tools.js";

/** Those that have been clicked so far. @type {Point[]} */
let corners = [];
export const isDrawing = () => corners.length > 0;

/** @param {Point[][]} lines @param {Point | null} cursor */
function preview(lines, cursor) {
  Object.assign(sketch, { lines, cursor });
  drawOverlay();
}

export function abandon() {
  corners = [];
  preview([], null);
}

export function takeBackCorner() {
  corners.pop();
  preview(isDrawing() ? [corners] : [], sketch.cursor);
}

/** @param {Point[]} points */
async function askScale(points) {
  const length = make("input", { ariaLabel: "Length", placeholder: "such as 12.5 or 40 ft", autofocus: true });
  if (await choose("How far apart are these two points? A plain number is in metres.", ["Set scale", "Cancel"], length) !== "Set scale") return;
  await act({ do: "scale", points, text: length.value });
  fit();
}

/** @param {string} kind @param {Point[]} points @param {() => void} done */
async function add(kind, points, done, more = {}) {
  corners = [];
  done();
  await (kind === "scale" ? askScale(points) : act({ do: "draw", kind, points, ...more }));
  if (!isDrawing()) preview([], null);
}

/** Ends a shape that is made of clicks. @param {string} kind @param {() => void} done */
export function finish(kind, done) {
  if (corners.length >= (TOOLS[kind].makes === "area" ? 3 : 2)) add(kind, corners, done);
}

/** @param {string} kind @param {Point} point @param {MouseEvent} event @returns {Point} */
function placed(kind, point, event) {
  if (TOOLS[kind].makes !== "opening") return kind === "scale" ? point : snapped(point, event, corners.at(-1));
  const wall = wallNear(point);
  return wall ? nearestOn([onGrid(point[0]), onGrid(point[1])], wall) : point;
}

/** @param {string} kind @param {Point} point @param {MouseEvent} event */
export function hover(kind, point, event) {
  const at = placed(kind, point, event);
  const line = TOOLS[kind].makes === "box" && isDrawing() ? [...cornersOfBox([corners[0], at]), corners[0]] : [...corners, at];
  preview(isDrawing() ? [line] : [], at);
}

/** @param {string} kind @param {Point} start @param {() => void} done @returns {Drag} */
function dragOpening(kind, start, done) {
  const wall = wallNear(start);
  let end = start;
  return {
    move(point) {
      if (!wall) return;
      const length = distance(...wall), first = shareAlong(start, wall);
      end = between(...wall, first + onGrid((shareAlong(point, wall) - first) * length) / length);
      preview([[start, end]], end);
    },
    end() {
      const size = distance(start, end);
      if (wall) add(kind, [between(start, end)], done, size >= NARROWEST_DOOR ? { size } : {});
      else notify("There is no wall here. Click nearer to one.");
    },
  };
}

/** @param {string} kind @param {Point} point @param {MouseEvent} event @param {() => void} done @returns {Drag} */
export function press(kind, point, event, done) {
  const { makes } = TOOLS[kind], start = placed(kind, point, event), isNear = (/** @type {Point} */ other) => distance(start, other) < REACH / camera.scale;
  if (makes === "opening") return dragOpening(kind, start, done);
  if (makes === "point") return { move() {}, end: () => add(kind, [start], done) };
  const isBox = makes === "area" || makes === "box";
  let end = start;
  return {
    move(to, moved) {
      if (isDrawing()) return;
      end = kind === "scale" ? to : snapped(to, moved, isBox ? undefined : start);
      if (isBox && (end[0] === start[0] || end[1] === start[1])) end = to;  // Snapping must not flatten a thin box.
      preview([isBox ? [...cornersOfBox([start, end]), start] : [start, end]], end);
    },
    end() {
      if (!isNear(end)) return add(kind, [start, end], done, { is_box: isBox });
      const isClosing = corners.length > 2 && isNear(corners[0]);
      if (isClosing && makes === "line") corners.push(corners[0]);
      if (isClosing || (isDrawing() && isNear(corners[corners.length - 1]))) return finish(kind, done);
      corners.push(start);
      return (makes === "pair" || makes === "box") && corners.length === 2 ? finish(kind, done) : preview([corners], start);
    },
  };
}
