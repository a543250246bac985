// The toolbar, and the pointer and keys on the plan.
/** @import { Drag } from "./moving.js" */
/** @import { Point } from "./types" */
import { camera, moveCamera, pointOf, zoom } from "./camera.js";
import { byId, make } from "./dom.js";
import { abandon, finish, hover, isDrawing, press, takeBackCorner } from "./drawing.js";
import { take, takeOverExit } from "./moving.js";
import { sketch } from "./overlay.js";
import { fit } from "./plan.js";
import { copySelection, deleteSelection, duplicate, nudge, paste, selectedShapes, selectShapes } from "./selection.js";
import { on, select, store } from "./store.js";
import { iconOf, TOOLS } from "./tools.js";

const DRAGGED_FROM = 4;  // pixels
let tool = "select";
/** @type {{ drag: Drag, x: number, y: number, hasMoved: boolean } | null} */
let pressed = null;
/** This is null while the pointer is off the plan. @type {Point | null} */
let pointer = null;

/** @param {string} name */
function useTool(name) {
  tool = name;
  for (const each of byId("tools").querySelectorAll("button")) each.ariaPressed = String(each.value === name);
  byId("hint").textContent = TOOLS[name].hint;
  byId("stage").style.cursor = name === "select" ? "" : "crosshair";
}

const rounded = (/** @type {number} */ metres) => (Math.round(100 * metres) / 100 || 0).toFixed(2);

/** Walls are drawn one after another. */
const afterDrawing = () => useTool(tool === "wall" ? tool : "select");

/** @param {PointerEvent} first @returns {Drag} */
function panning(first) {
  const { x, y } = camera;
  return {
    move: (_, event) => moveCamera({ x: x - (event.clientX - first.clientX) / camera.scale, y: y + (event.clientY - first.clientY) / camera.scale }),
    end() {},
  };
}

/** @param {PointerEvent} event */
function onDown(event) {
  if (pressed) return;
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();  // a field that was typed in takes effect
  const point = pointOf(event), own = event.button ? null : tool === "select" ? take(point, event) : press(tool, point, event, afterDrawing);
  pressed = { drag: own ?? panning(event), x: event.clientX, y: event.clientY, hasMoved: false };
  byId("stage").setPointerCapture(event.pointerId);
}

/** @param {PointerEvent} event */
function onMove(event) {
  const point = pointOf(event), [east, north] = store.scenario.origin;
  pointer = point;
  byId("position").textContent = `x ${rounded(point[0] + east)} m, y ${rounded(point[1] + north)} m`;
  if (pressed) {
    pressed.hasMoved ||= Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y) > DRAGGED_FROM;
    if (pressed.hasMoved) pressed.drag.move(point, event);
  } else if (tool !== "select") {
    hover(tool, point, event);
  }
}

function stop() {
  if (!pressed && !isDrawing()) {
    useTool("select");
    select(null);
  }
  pressed = sketch.moving = null;
  abandon();
}

/** @param {string} name */
function toolButton(name) {
  const { label, letter } = TOOLS[name], onclick = () => { abandon(); useTool(name); };
  const properties = { type: "button", value: name, title: `${label} (${letter})`, ariaKeyShortcuts: letter, onclick };
  return make("button", properties, iconOf(name), make("kbd", { ariaHidden: "true" }, letter), label);
}

/** @param {KeyboardEvent} event @returns {(() => unknown) | false | undefined} */
function actionWithControl(event) {
  const hasNoTextSelected = !getSelection()?.toString();
  const selectAll = () => selectShapes(store.scenario.shapes);
  return { a: selectAll, c: hasNoTextSelected && copySelection, v: () => paste(pointer, event.shiftKey), d: duplicate }[event.key.toLowerCase()];
}

/** @param {KeyboardEvent} event @returns {(() => unknown) | false | undefined} */
function plainAction(event) {
  const lettered = [...byId("tools").querySelectorAll("button")].find((each) => !each.hidden && TOOLS[each.value].letter === event.key.toUpperCase());
  if (lettered) return () => lettered.click();
  const step = event.shiftKey ? 1 : 0.1;
  const offset = /** @type {Point | undefined} */ ({ ArrowLeft: [-step, 0], ArrowRight: [step, 0], ArrowUp: [0, step], ArrowDown: [0, -step] }[event.key]);
  if (offset) return tool === "select" && selectedShapes().length > 0 && (() => nudge(offset));
  // With a drawing tool in hand, these keys never reach the selection, even once the last corner has gone.
  const remove = tool === "select" ? deleteSelection : takeBackCorner, enter = isDrawing() && (() => finish(tool, afterDrawing));
  return { Escape: stop, Delete: remove, Backspace: remove, Enter: enter, "+": () => zoom(1.5), "-": () => zoom(1 / 1.5), 0: fit }[event.key];
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const isTyping = event.target instanceof HTMLElement && event.target.closest("input:not([type=checkbox]), textarea, select, dialog");
  if (isTyping instanceof HTMLElement && event.key === "Escape" && !isTyping.closest("dialog")) isTyping.blur();  // Letters then choose tools again.
  const action = !isTyping && !event.altKey && !(pressed && event.key !== "Escape") && (event.ctrlKey || event.metaKey ? actionWithControl(event) : plainAction(event));
  if (!action) return;
  event.preventDefault();
  action();
}

export function listenToPointer() {
  const plan = byId("stage");
  byId("tools").append(...Object.keys(TOOLS).map(toolButton));
  const showToolsThatApply = () => {
    const hide = (/** @type {string} */ name, /** @type {boolean} */ hidden) => Object.assign(byId("tools").querySelector(`[value=${name}]`) ?? {}, { hidden });
    hide("scale", !store.backdrop.picture);
    if (store.backdrop.picture?.hasScale === false) useTool("scale");
  };
  useTool(tool);
  showToolsThatApply();
  on(["backdrop"], showToolsThatApply);
  plan.onpointerdown = onDown;
  plan.onpointermove = onMove;
  plan.onpointerup = () => {
    const ended = pressed;
    pressed = null;
    ended?.drag.end();
  };
  plan.onpointercancel = stop;
  plan.onpointerleave = () => { pointer = null; };
  plan.oncontextmenu = (event) => event.preventDefault();
  plan.ondblclick = (event) => tool === "select" && !store.selected && takeOverExit(pointOf(event));
  plan.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), pointOf(event));
  }, { passive: false });
  document.addEventListener("keydown", onKey);
  byId("closer").onclick = () => zoom(1.5);
  byId("farther").onclick = () => zoom(1 / 1.5);
  byId("fit").onclick = fit;
}
