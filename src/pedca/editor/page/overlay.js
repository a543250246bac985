// What is drawn over the plan: doors, the selection with its handles and lengths, a shape in the making, and problems.
/** @import { Box, Label } from "../../report/templates/replay_types" */
/** @import { Point, Problem, Shape } from "./types" */
import { RANKS } from "../../report/templates/replay_labels.js";
import { TINTS } from "../../report/templates/replay_site.js";
import { camera, onScreen, stage } from "./camera.js";
import { alongRow, between, boundsOf, cornersOfBox, distance, lengthText, linesOf, pointsIn, segmentsOf } from "./geometry.js";
import { setLengths } from "./labels.js";
import { markedShapes, selectedShapes } from "./selection.js";
import { acrossDoor } from "./snapping.js";
import { isUnder, on, store } from "./store.js";

const SELECTED = "#0b5d94", ERROR = "#b3261e", WARNING = "#b87400", STAIR = "#5b3a9e";
const MOST_HANDLES = 300, MOST_IN_A_ROW = 8;
const LABELLED_FROM = 34, BADGE = 9;  // pixels

const layer = new Konva.Layer({ listening: false });
let lengths = /** @type {Label[]} */ ([]), dots = /** @type {{ at: Point, radius: number }[]} */ ([]);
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

/** @param {Point} point @returns {Point} */
const inCanvasPixels = ([x, y]) => [x * devicePixelRatio, y * devicePixelRatio];

/** @param {Point[][]} lines */
function addLengths(lines) {
  const segments = lines.flatMap(segmentsOf);
  const shown = segments.filter((each) => (segments.length === 1 || distance(...each) * camera.scale > LABELLED_FROM) && isOnScreen(onScreen(between(...each))));
  for (const [start, end] of shown.slice(0, 40)) {
    // A wide mark is labelled above or below, and so clear of a level line.
    const size = inCanvasPixels(Math.abs(end[0] - start[0]) > Math.abs(end[1] - start[1]) ? [6, 0] : [0, 6]);
    lengths.push({ text: lengthText(distance(start, end)), at: inCanvasPixels(onScreen(between(start, end))), size, rank: RANKS.alarm, tint: SELECTED });
  }
}

/** @param {Point} pixel @param {string} fill @param {string} stroke */
function addDot([x, y], fill, stroke, radius = 5) {
  layer.add(new Konva.Circle({ x, y, radius, fill, stroke, strokeWidth: 1.5 }));
  dots.push({ at: [x, y], radius: radius + 1 });
}

/** @param {{ at: Point, radius: number }} dot @returns {Box} */
const boxOf = ({ at: [x, y], radius }) => [...inCanvasPixels([x - radius, y - radius]), ...inCanvasPixels([x + radius, y + radius])];

/** An exit is named at the ground outside it, from where its label could hide the door. @returns {Box[]} */
function doorBoxes() {
  const doors = Object.values(store.check?.built?.doorways ?? {}).map((ends) => boundsOf(ends.map(onScreen))).filter((box) => box.some(isOnScreen));
  return doors.slice(0, MOST_HANDLES).map(([[left, top], [right, bottom]]) => [...inCanvasPixels([left - 2, top - 2]), ...inCanvasPixels([right + 2, bottom + 2])]);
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
  const { floors, floorKey, gates } = store.scenario, middles = shapesOf(problem).map((shape) => between(...boundsOf(shape.points)));
  const gate = gates.find(({ key }) => isUnder(problem.key, key));
  const isGateElsewhere = gate && floors.length > 1 && !middles.length && !store.check?.built?.areas.some(({ name }) => gate.areas.includes(name));
  const isElsewhere = isGateElsewhere || (problem.key[1] === "floors" && problem.key.length > 2 && !isUnder(problem.key, floorKey));
  return isElsewhere ? [] : middles.length ? middles : problem.points.slice(0, 10);
}

const tintOf = (/** @type {Problem} */ problem) => (problem.isError ? ERROR : WARNING);

/** A badge steps aside from handles and other badges. @param {Problem} problem @param {number} index */
function addBadges(problem, index) {
  for (const place of placesOf(problem).map(onScreen).filter(isOnScreen)) {
    const at = /** @type {Point} */ ([place[0] + 13, place[1] + 13]);
    for (let step = 0; step < MOST_IN_A_ROW && dots.some((dot) => distance(dot.at, at) < dot.radius + BADGE); step++) at[0] += 2 * BADGE + 2;
    addDot(at, tintOf(problem), "#fff", BADGE);
    layer.add(new Konva.Text({ x: at[0] - 10, y: at[1] - 5, width: 20, align: "center", text: String(index + 1), fontSize: 11, fontStyle: "bold", fontFamily: "system-ui", fill: "#fff" }));
  }
}

export function drawOverlay() {
  if (!store.scenario) return;
  layer.destroyChildren();
  [lengths, dots] = [[], []];
  const chosen = sketch.moving ?? selectedShapes(), selected = chosen.length === 1 ? chosen[0] : undefined;
  for (const { line } of store.scenario.fileExits) addLines([pointsIn(line)], TINTS.goal, 3, 0.6);
  for (const shape of store.scenario.shapes.filter((each) => each.name && each.key !== selected?.key)) {
    if (shape.form === "point") addLines(outlineOf(shape), shape.kind === "door" ? TINTS.goal : STAIR, shape.kind === "lift" ? 12 : 4);
  }
  store.scenario.shapes.filter(({ kind }) => kind === "flight" || kind === "escalator").forEach(addArrow);
  for (const problem of store.check?.problems ?? []) addLines(shapesOf(problem).flatMap(outlineOf), tintOf(problem), 9, 0.35);
  for (const shape of sketch.moving ?? markedShapes()) addLines(outlineOf(shape), SELECTED, shape.kind === "lift" ? 12 : shape.form === "point" ? 4 : 2.5);
  if (selected) {
    addLengths(selected.form === "circle" || selected.kind === "lift" ? [] : outlineOf({ ...selected, offsets: [] }).map((line) => (selected.form === "box" || selected.key[1] === "stairs" ? line.slice(0, 3) : line)));
    const handles = handlesOf(selected).map(onScreen).filter(isOnScreen);
    for (const point of handles.length > MOST_HANDLES ? [] : handles) addDot(point, "#fff", SELECTED);
  }
  store.check?.problems.forEach(addBadges);
  addLines(sketch.lines, SELECTED, 2);
  addLengths(sketch.lines);
  if (sketch.cursor) addDot(onScreen(sketch.cursor), SELECTED, "#fff", 4);
  setLengths(lengths, [...dots.map(boxOf), ...doorBoxes()]);
  layer.batchDraw();
}

export function showOverlay() {
  stage.add(layer);
  on(["scenario", "check", "selected", "camera"], drawOverlay);
}
