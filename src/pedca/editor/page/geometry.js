/** @import { Point, Shape } from "./types" */

/** @typedef {[Point, Point]} Segment */

/** @param {Point} one @param {Point} other */
export const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
/** @param {Point} one @param {Point} other @returns {Point} */
export const between = (one, other, share = 0.5) => [one[0] + share * (other[0] - one[0]), one[1] + share * (other[1] - one[1])];
/** @param {number} metres */
export const lengthText = (metres) => `${metres.toFixed(2)} m`;

/** @param {Point} point @param {Segment} segment */
export function shareAlong(point, [start, end]) {
  const east = end[0] - start[0], north = end[1] - start[1];
  return ((point[0] - start[0]) * east + (point[1] - start[1]) * north) / (east ** 2 + north ** 2 || 1);
}

/** @param {Point} point @param {Segment} segment */
export const nearestOn = (point, segment) => between(...segment, Math.min(Math.max(shareAlong(point, segment), 0), 1));

/** @param {number[]} flat x and y in turn @returns {Point[]} */
export const pointsIn = (flat) => Array.from({ length: flat.length / 2 }, (_, index) => [flat[2 * index], flat[2 * index + 1]]);
/** @param {Point[]} line @returns {Segment[]} */
export const segmentsOf = (line) => line.slice(1).map((end, index) => [line[index], end]);
/** @param {Point[]} corners Two that are opposite. @returns {Point[]} */
export const cornersOfBox = ([one, other]) => [one, [other[0], one[1]], other, [one[0], other[1]]];

/** @param {Point[]} points @param {Point} offset @returns {Point[]} */
const pointsShifted = (points, [east, north]) => points.map(([x, y]) => [x + east, y + north]);
/** @param {Shape} shape @param {Point} offset @returns {Shape} */
export const shifted = (shape, offset) => ({ ...shape, points: pointsShifted(shape.points, offset) });
/** The lines of a row's first member, and of all the others. @param {Shape} shape @param {Point[][]} lines */
export const alongRow = (shape, lines) => [...lines, ...shape.offsets.flatMap((offset) => lines.map((line) => pointsShifted(line, offset)))];
/** @param {Shape} shape */
export const linesOf = (shape) => alongRow(shape, linesOfFirst(shape));

/** A closed line ends with its first point. @param {Shape} shape @returns {Point[][]} */
function linesOfFirst({ form, points, runs, size }) {
  if (form === "box") return [[...cornersOfBox(points), points[0]]];
  if (form === "circle") {
    const angles = Array.from({ length: 25 }, (_, index) => (index % 24) * Math.PI / 12);
    return [angles.map((angle) => [points[0][0] + size * Math.cos(angle), points[0][1] + size * Math.sin(angle)])];
  }
  let first = 0;
  return runs.map(([count, isClosed]) => {
    first += count;
    return [...points.slice(first - count, first), ...(isClosed ? [points[first - count]] : [])];
  });
}

/** @param {Point[][]} lines */
export function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) {
    for (const [index, [x, y]] of line.entries()) path[index ? "lineTo" : "moveTo"](x, y);
  }
  return path;
}

/** @param {Point} point @param {Point[][]} rings */
export function isInside([x, y], rings) {
  const crosses = (/** @type {Segment} */ [a, b]) => a[1] > y !== b[1] > y && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]);
  return rings.flatMap(segmentsOf).filter(crosses).length % 2 === 1;
}

/** @param {Point[]} points @returns {Segment} South-west and north-east. */
export function boundsOf(points) {
  const low = /** @type {Point} */ ([Infinity, Infinity]), high = /** @type {Point} */ ([-Infinity, -Infinity]);
  for (const point of points) {
    for (const axis of [0, 1]) [low[axis], high[axis]] = [Math.min(low[axis], point[axis]), Math.max(high[axis], point[axis])];
  }
  return [low, high];
}
