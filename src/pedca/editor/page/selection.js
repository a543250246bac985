// Selecting several shapes, and what is done to all of them in one step.
/** @import { Action, Key, Point, Shape } from "./types" */
import { between, boundsOf, shifted } from "./geometry.js";
import { act, deleteSelected, isUnder, on, select, selectedEntry, selectedShape, store } from "./store.js";

const PASTED_APART = 1;  // metres, when the pointer is not on the plan

/** The keys of the selected shapes, as text. The store holds only the last. @type {string[]} */
let several = [];
/** The store is given this very array, so a later choice of the same shape can be told apart. @type {Key | null} */
let last = null;
let shapeCount = 0;
/** @type {{ text: string, shapes: Shape[] } | null} */
let copied = null;

const idOf = (/** @type {{ key: unknown }} */ { key }) => JSON.stringify(key);
const isMovable = (/** @type {Shape} */ shape) => shape.kind !== "outline";

on(["selected"], () => {
  if (store.selected !== last) several = [];
});
on(["scenario"], () => {
  // Adding or deleting a shape renumbers the walls, so their keys no longer mean the same ones.
  if (store.selected !== last || shapeCount !== store.scenario.shapes.length) several = [];
});

export function selectedShapes() {
  const one = selectedShape(), ids = new Set(several);
  return ids.size ? store.scenario.shapes.filter((shape) => ids.has(idOf(shape))) : one ? [one] : [];
}

/** @param {Shape[]} shapes */
export function selectShapes(shapes) {
  const movable = [...new Set(shapes.filter(isMovable))];
  [several, shapeCount] = [movable.map(idOf), store.scenario.shapes.length];
  last = movable.at(-1)?.key.slice() ?? null;
  select(last);
}

/** @param {Shape} shape */
export function toggleShape(shape) {
  const before = selectedShapes(), others = before.filter((each) => !isUnder(each.key, shape.key));
  selectShapes(others.length < before.length ? others : [...before, shape]);
}

/** @param {Shape} shape @returns {Action} */
const moveOf = ({ key, points, form, size }) => ({ do: "move", key, points, size: (form === "point" && size) || undefined });

/** Writes the shapes' new points. @param {Shape[]} shapes */
export const moveShapes = (shapes) => act(shapes.length > 1 ? { do: "several", parts: shapes.map(moveOf) } : moveOf(shapes[0]));

let nudging = Promise.resolve();

/** Each step waits for the one before, since it starts from that one's points. @param {Point} offset */
export function nudge(offset) {
  nudging = nudging.then(async () => {
    const shapes = selectedShapes().filter(isMovable);
    if (shapes.length) await moveShapes(shapes.map((shape) => shifted(shape, offset)));
  });
}

export async function deleteSelection() {
  const shapes = selectedShapes();
  if (shapes.length < 2) return deleteSelected();
  select(null);
  await act({ do: "delete", parts: shapes.map(({ key }) => ({ do: "delete", key })) });
}

/** The selected shapes, or else the areas of the selected crowd or gate. */
export function markedShapes() {
  const areas = selectedEntry()?.areas;
  return areas ? store.scenario.shapes.filter(({ key, name }) => key[0] === "site" && areas.includes(name)) : selectedShapes();
}

/** @returns {boolean} Whether there was anything to copy. */
export function copySelection() {
  const shapes = markedShapes().filter(isMovable);
  if (shapes.length) copied = { text: store.scenario.text, shapes };
  return shapes.length > 0;
}

/** @param {Point | null} pointer The copies are centred there. @param {boolean} isInPlace They keep their place instead. */
export async function paste(pointer, isInPlace = false) {
  if (!copied) return;
  const middle = between(...boundsOf(copied.shapes.flatMap((shape) => shape.points))), before = new Set(store.scenario.shapes.map(idOf));
  const along = (/** @type {number} */ axis) => (isInPlace ? 0 : pointer ? Math.round(10 * (pointer[axis] - middle[axis])) / 10 : PASTED_APART);
  const parts = copied.shapes.map((shape) => ({ do: "move", kind: shape.kind, key: shape.key, points: shifted(shape, [along(0), along(1)]).points }));
  const { error } = await act({ do: "paste", text: copied.text, parts });
  // A lone wall gets a new key when a second one joins it, so only the last of the new keys are the copies.
  const added = (/** @type {string} */ kind) => store.scenario.shapes.filter((shape) => shape.kind === kind && !before.has(idOf(shape))).slice(-parts.filter((part) => part.kind === kind).length);
  if (!error) selectShapes(parts.flatMap(({ kind }) => added(kind)));
}

export const duplicate = () => copySelection() && paste(null);
