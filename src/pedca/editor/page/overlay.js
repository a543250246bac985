// What is drawn over the plan: doors, the selection with its handles and lengths, a shape in the making, and problems.
/** @import { Point, Problem, Shape } from "./types" */
import { TINTS } from "../../report/templates/replay_site.js";
import { camera, onScreen, stage } from "./camera.js";
import { alongRow, between, boundsOf, cornersOfBox, distance, lengthText, linesOf, pointsIn, segmentsOf } from "./geometry.js";
import { markedShapes, selectedShapes } from "./selection.js";
import { acrossDoor } from "./snapping.js";
import { isUnder, on, store } from "./store.js";

const SELECTED = "#0b5d94", ERROR = "#b3261e", WARNING = "#b87400", STAIR = "#5b3a9e";
const MOST_HANDLES = 300, LABELLED_FROM = 34;  // pixels

const layer = new Konva.Layer({ listening: false });
/** `moving` stands in for the selected shapes while they are dragged. */
export const sketch = { lines: /** @type {Point[][]} */ ([]), cursor: /** @type {Point | null} */ (null), moving: /** @type {Shape[] | null} */ (null) };

/** @param {Shape} shape @returns {Point[]} */
export function handlesOf(shape) {
  if (shape.form === "point") return shape.kind === "lift" ? [] : acrossDoor(shape);
  return shape.form === "box" ? cornersOfBox(shape.points) : shape.form === "circle" ? [] : shape.points;
}

const outlineOf = (/** @type {Shape} */ shape) => (shape.form === "point" ? alongRow(shape, [acrossDoor(shape)]) : linesOf(shape));
const isOnScreen = (/** @type {Point} */ [x, y]) => x > 0 && y > 0 && x < stage.width() && y < stage.height();

/** @param {Point[][]} lines @param {string} stroke @param {number} strokeWidth */
function addLines(lines, stroke, strokeWidth, opacity = 1) {
  for (const line of lines.slice(0, MOST_HANDLES)) layer.add(new Konva.Line({ points: line.flatMap(onScreen), stroke, strokeWidth, opacity, lineJoin: "round" }));
}

/** @param {string} text @param {Point} at @param {string} fill */
function addLabel(text, at, fill, lower = -14) {
  const [x, y] = onScreen(at), label = new Konva.Text({ text, fontSize: 12, fontFamily: "system-ui", fill, stroke: "#fff", strokeWidth: 3, fillAfterStrokeEnabled: true, lineJoin: "round" });
  layer.add(label.position({ x: x - label.width() / 2, y: y + lower - 6 }));
}

/** @param {Point[][]} lines */
function addLengths(lines) {
  const segments = lines.flatMap(segmentsOf);
  const shown = segments.filter((each) => (segments.length === 1 || distance(...each) * camera.scale > LABELLED_FROM) && isOnScreen(onScreen(between(...each))));
  for (const segment of shown.slice(0, 40)) addLabel(lengthText(distance(...segment)), between(...segment), SELECTED);
}

/** @param {Point} point @param {string} fill @param {string} stroke */
function addDot(point, fill, stroke, radius = 5) {
  const [x, y] = onScreen(point);
  layer.add(new Konva.Circle({ x, y, radius, fill, stroke, strokeWidth: 1.5 }));
}

/** An arrow points up a flight, as on a drawing, and along an escalator's travel. @param {Shape} flight */
function addArrow({ points, isDownward }) {
  const ends = [between(points[0], points[1]), between(points[2], points[3])], [start, end] = isDownward ? ends.reverse() : ends;
  layer.add(new Konva.Arrow({ points: [0.15, 0.85].flatMap((share) => onScreen(between(start, end, share))), stroke: STAIR, fill: STAIR, strokeWidth: 1.5, pointerLength: 6, pointerWidth: 6 }));
}

/** Those that it is about: the shape itself, or the areas of a group or a gate. @param {Problem} problem */
export function shapesOf({ key }) {
  const { shapes, groups, gates } = store.scenario, areas = [...groups, ...gates].find((entry) => isUnder(key, entry.key))?.areas ?? [];
  return shapes.filter((shape) => (isUnder(key, shape.key) && shape.kind !== "outline") || (shape.key[0] === "site" && areas.includes(shape.name)));
}

/** A point of another floor is left out. @param {Problem} problem @returns {Point[]} */
export function placesOf(problem) {
  const isElsewhere = problem.key[1] === "floors" && problem.key.length > 2 && !isUnder(problem.key, store.scenario.floorKey);
  const middles = shapesOf(problem).map((shape) => between(...boundsOf(shape.points)));
  return isElsewhere ? [] : middles.length ? middles : problem.points.slice(0, 10);
}

/** @param {Problem} problem @param {number} index */
function addProblem(problem, index) {
  const tint = problem.isError ? ERROR : WARNING;
  addLines(shapesOf(problem).flatMap(outlineOf), tint, 9, 0.35);
  for (const place of placesOf(problem)) {
    const [x, y] = onScreen(place);
    layer.add(new Konva.Circle({ x: x + 13, y: y + 13, radius: 9, fill: tint, stroke: "#fff", strokeWidth: 1.5 }));
    layer.add(new Konva.Text({ x: x + 3, y: y + 8, width: 20, align: "center", text: String(index + 1), fontSize: 11, fontStyle: "bold", fontFamily: "system-ui", fill: "#fff" }));
  }
}

export function drawOverlay() {
  if (!store.scenario) return;
  layer.destroyChildren();
  const chosen = sketch.moving ?? selectedShapes(), selected = chosen.length === 1 ? chosen[0] : undefined;
  for (const { line } of store.scenario.fileExits) addLines([pointsIn(line)], TINTS.goal, 3, 0.6);
  for (const shape of store.scenario.shapes.filter((each) => each.name && each.key !== selected?.key)) {
    if (shape.form === "point") addLines(outlineOf(shape), shape.kind === "door" ? TINTS.goal : STAIR, shape.kind === "lift" ? 12 : 4);
  }
  store.scenario.shapes.filter(({ kind }) => kind === "flight" || kind === "escalator").forEach(addArrow);
  store.check?.problems.forEach(addProblem);
  for (const shape of sketch.moving ?? markedShapes()) addLines(outlineOf(shape), SELECTED, shape.kind === "lift" ? 12 : shape.form === "point" ? 4 : 2.5);
  if (selected) {
    addLengths(selected.form === "circle" || selected.kind === "lift" ? [] : outlineOf({ ...selected, offsets: [] }).map((line) => (selected.form === "box" || selected.key[1] === "stairs" ? line.slice(0, 3) : line)));
    const handles = handlesOf(selected).filter((point) => isOnScreen(onScreen(point)));
    for (const point of handles.length > MOST_HANDLES ? [] : handles) addDot(point, "#fff", SELECTED);
  }
  addLines(sketch.lines, SELECTED, 2);
  addLengths(sketch.lines);
  if (sketch.cursor) addDot(sketch.cursor, SELECTED, "#fff", 4);
  layer.batchDraw();
}

export function showOverlay() {
  stage.add(layer);
  on(["scenario", "check", "selected", "camera"], drawOverlay);
}
