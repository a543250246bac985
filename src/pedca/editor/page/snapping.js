// What lies near the pointer: a corner or a wall to snap to, or a shape to take.
/** @import { Segment } from "./geometry.js" */
/** @import { Point, Shape } from "./types" */
import { camera } from "./camera.js";
import { alongRow, boundsOf, distance, isInside, linesOf, nearestOn, pointsIn, segmentsOf } from "./geometry.js";
import { isUnder, on, store } from "./store.js";

export const REACH = 9;  // pixels
const GRID = [0.01, 0.05, 0.1, 0.5, 1, 5, 10, 50], LEAST_GRID_PIXELS = 1.5;

/** @typedef {{ segment: Segment, shape: Shape | null, isWall: boolean }} Edge */
let fileEdges = /** @type {Edge[]} */ ([]), edges = fileEdges;
/** The line across each door, as the last check found it. */
let doorways = /** @type {Record<string, Point[]>} */ ({});

on(["backdrop"], () => {
  const { ground, layers } = store.backdrop;
  const lines = ground.length ? ground : layers.filter((layer) => layer.role !== "ignored").flatMap((layer) => layer.lines);
  fileEdges = lines.map(pointsIn).flatMap(segmentsOf).map((segment) => ({ segment, shape: null, isWall: true }));
});
on(["scenario"], () => {
  const own = store.scenario.shapes.flatMap((shape) => linesOf(shape).flatMap(segmentsOf).map(
    (segment) => ({ segment, shape, isWall: shape.kind === "wall" || shape.kind === "outline" }),
  ));
  // A written outline is the ground too, and must not snap to where it was.
  edges = [...own, ...(own.some(({ shape }) => shape.kind === "outline") && !store.backdrop.layers.length ? [] : fileEdges)];
});
on(["check"], () => { doorways = store.check?.built?.doorways ?? doorways; });

/** The nearest first. A plain search of 20,000 takes about a millisecond. @param {Point} point @param {number} pixels */
function edgesNear(point, pixels) {
  const reach = pixels / camera.scale, [x, y] = point;
  const isNear = (/** @type {Edge} */ { segment: [a, b] }) =>
    Math.min(a[0], b[0]) < x + reach && Math.max(a[0], b[0]) > x - reach && Math.min(a[1], b[1]) < y + reach && Math.max(a[1], b[1]) > y - reach;
  const found = edges.filter(isNear).map((edge) => ({ ...edge, apart: distance(point, nearestOn(point, edge.segment)) }));
  return found.filter(({ apart }) => apart < reach).sort((one, other) => one.apart - other.apart);
}

/** @param {number} value */
export function onGrid(value) {
  const step = GRID.find((each) => each * camera.scale >= LEAST_GRID_PIXELS) ?? 100;
  return +(Math.round(value / step) * step).toFixed(2);
}

/**
 * To a corner, else to an edge, else to the grid. Alt leaves it free, and Shift keeps it level with the point before.
 * @param {Point} point @param {MouseEvent} event @param {Point} [before] @param {Shape} [moved] @returns {Point}
 */
export function snapped(point, event, before, moved) {
  const rounded = /** @type {Point} */ (event.altKey ? point : point.map(onGrid));
  if (event.shiftKey && before) {
    return Math.abs(point[0] - before[0]) > Math.abs(point[1] - before[1]) ? [rounded[0], before[1]] : [before[0], rounded[1]];
  }
  const near = event.altKey ? [] : edgesNear(point, REACH).filter(({ shape }) => !isUnder(shape?.key ?? null, moved?.key ?? null));
  const corners = near.flatMap(({ segment }) => segment).filter((corner) => distance(corner, point) < REACH / camera.scale);
  return corners.sort((one, other) => distance(one, point) - distance(other, point))[0] ?? (near[0] ? nearestOn(rounded, near[0].segment) : rounded);
}

/** @param {Point} point @returns {Segment | undefined} */
export function wallNear(point, pixels = 4 * REACH) {
  const walls = edgesNear(point, pixels).filter(({ isWall }) => isWall);
  return (walls.find(({ segment }) => distance(...segment) > 0.5) ?? walls[0])?.segment;  // not a jamb
}

/** The line across a door, a stairwell's front or a lift. @param {Shape} shape @returns {Segment} */
export function acrossDoor(shape, wall = doorways[shape.name]) {
  const [[x, y]] = shape.points, isCurrent = wall && distance(nearestOn([x, y], [wall[0], wall[1]]), [x, y]) < 2;
  const [start, end] = (isCurrent ? wall : wallNear([x, y], 2 * camera.scale)) ?? [[0, 0], [1, 0]];
  const share = Math.max(shape.size, 0.4) / 2 / distance(start, end), east = (end[0] - start[0]) * share, north = (end[1] - start[1]) * share;
  return [[x - east, y - north], [x + east, y + north]];
}

/** @param {Point} point @param {Segment} segment */
const touches = (point, segment) => distance(point, nearestOn(point, segment)) < REACH / camera.scale;

/** @param {Point} point */
export const fileExitAt = (point) => store.scenario.fileExits.find(({ line }) => touches(point, segmentsOf(pointsIn(line))[0]));

/** A door before a line, and a line before the smallest area round the point. @param {Point} point */
export function shapeAt(point) {
  const { shapes } = store.scenario, size = (/** @type {Shape} */ shape) => distance(...boundsOf(linesOf(shape).flat()));
  const isAround = (/** @type {Shape} */ shape) => shape.kind !== "outline" && shape.runs[0][1] && isInside(point, linesOf(shape));
  const lined = edgesNear(point, REACH).flatMap(({ shape }) => shape ?? []);
  return shapes.find((shape) => shape.form === "point" && alongRow(shape, [acrossDoor(shape)]).flatMap(segmentsOf).some((each) => touches(point, each)))
    ?? lined.find((shape) => shape.kind !== "outline") ?? lined[0]
    ?? shapes.filter(isAround).sort((one, other) => size(one) - size(other))[0];
}
