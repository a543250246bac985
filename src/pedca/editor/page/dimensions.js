// A shape's place and size as fields in metres, whatever unit its file has.
/** @import { Point, Shape } from "./types" */
import { make, notify } from "./dom.js";
import { between, boundsOf, distance, shifted } from "./geometry.js";
import { moveShapes } from "./selection.js";
import { inTurn, store } from "./store.js";

/** @typedef {{ label: string, read: (shape: Shape) => number, write: (shape: Shape, metres: number) => Shape, isSize?: boolean }} Dimension */

const cornerOf = (/** @type {Shape} */ shape) => boundsOf(shape.points)[0];

/** @param {string} label @param {number} axis @returns {Dimension} */
function place(label, axis) {
  const read = (/** @type {Shape} */ shape) => cornerOf(shape)[axis] + store.scenario.origin[axis];
  return { label, read, write: (shape, metres) => shifted(shape, axis ? [0, metres - read(shape)] : [metres - read(shape), 0]) };
}

/** The south-west corner stays. @param {string} label @param {number} axis @returns {Dimension} */
const side = (label, axis) => ({
  label,
  isSize: true,
  read: ({ points }) => Math.abs(points[1][axis] - points[0][axis]),
  write(shape, metres) {
    const points = structuredClone(shape.points);
    points[points[1][axis] >= points[0][axis] ? 1 : 0][axis] = cornerOf(shape)[axis] + metres;
    return { ...shape, points };
  },
});

/** @param {Point} from @param {Point} toward @param {number} metres */
const reaching = (from, toward, metres) => between(from, toward, metres / distance(from, toward));

/** @type {Dimension} */
const LINE_LENGTH = {
  label: "length",
  isSize: true,
  read: ({ points }) => distance(points[0], points[1]),
  write: (shape, metres) => ({ ...shape, points: [shape.points[0], reaching(shape.points[0], shape.points[1], metres)] }),
};

/** @param {Shape} flight @returns {[Point, Point]} */
const footAndHead = ({ points }) => [between(points[0], points[1]), between(points[2], points[3])];

/** A flight keeps its middle line and its foot. @type {Dimension[]} */
const OF_A_FLIGHT = [{
  label: "width",
  isSize: true,
  read: ({ points }) => Math.min(distance(points[0], points[1]), distance(points[2], points[3])),
  write: (shape, metres) => ({ ...shape, points: shape.points.map((corner, index) => reaching(footAndHead(shape)[index >> 1], corner, metres / 2)) }),
}, {
  label: "length",
  isSize: true,
  read: (shape) => distance(...footAndHead(shape)),
  write(shape, metres) {
    const [foot, head] = footAndHead(shape), [x, y] = reaching(foot, head, metres);
    return { ...shape, points: [...shape.points.slice(0, 2), ...shifted(shape, [x - head[0], y - head[1]]).points.slice(2)] };
  },
}];

/** @param {Shape} shape */
function sizesOf({ kind, form, points }) {
  if (kind === "flight" || kind === "escalator") return OF_A_FLIGHT;
  if (form === "box") return [side("width", 0), side("height", 1)];
  return form !== "point" && points.length === 2 ? [LINE_LENGTH] : [];
}

/** @param {Shape} shape @param {Dimension} dimension */
function field(shape, { label, read, write, isSize }) {
  const input = make("input", { id: `dimension-${label}`, value: String(+read(shape).toFixed(3)), inputMode: "decimal" });
  input.onchange = async () => {
    const metres = input.value.trim() ? Number(input.value.replace(/\s*m\s*$/, "")) : Number.NaN, isValid = Number.isFinite(metres) && (!isSize || metres > 0);
    input.ariaInvalid = String(!isValid);
    if (!isValid) return notify(`Give the ${label} in metres, as a number${isSize ? " above 0" : ""} such as 2.5.`);
    // The field before this one may still be on its way to the server.
    const current = await inTurn(async () => store.scenario.shapes.find(({ key }) => String(key) === String(shape.key)));
    if (current) await moveShapes([write(current, metres)]);
  };
  return make("div", { className: "field" }, make("label", { htmlFor: input.id }, label), input, make("span", { className: "unit" }, "m"));
}

/** @param {Shape} shape */
export const dimensionsOf = (shape) => make("div", { className: "pairs" }, ...[place("x", 0), place("y", 1), ...sizesOf(shape)].map((each) => field(shape, each)));
