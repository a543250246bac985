// The list of the floor's objects.
/** @import { Shape } from "./types" */
import { moveCamera, onScreen, stage } from "./camera.js";
import { byId, make } from "./dom.js";
import { between, boundsOf } from "./geometry.js";
import { selectedShapes, toggleShape } from "./selection.js";
import { on, select, store } from "./store.js";
import { iconOf, TOOLS } from "./tools.js";
import { KINDS, shapeTitle } from "./wording.js";

const MOST_LISTED = 300;

/** @param {Shape} shape */
function bringIntoView(shape) {
  const middle = between(...boundsOf(shape.points)), [x, y] = onScreen(middle);
  if (x < 0 || y < 0 || x > stage.width() || y > stage.height()) moveCamera({ x: middle[0], y: middle[1] });
}

/** @param {Shape} shape @param {boolean} isSelected */
function item(shape, isSelected) {
  const onclick = (/** @type {MouseEvent} */ event) => {
    if (event.shiftKey || event.ctrlKey || event.metaKey) toggleShape(shape); else select(shape.key);
    bringIntoView(shape);
  };
  const label = shape.name ? `${shape.name}${shape.offsets.length ? ` × ${shape.offsets.length + 1}` : ""}` : shapeTitle(shape);
  const properties = { type: "button", title: shapeTitle(shape), ariaPressed: String(isSelected), onclick };
  return make("li", {}, make("button", properties, iconOf(shape.kind in TOOLS ? shape.kind : "area"), make("span", {}, label)));
}

function listObjects() {
  const order = Object.keys(KINDS), selected = new Set(selectedShapes()), list = byId("objects");
  const shapes = store.scenario.shapes.toSorted((one, other) => order.indexOf(one.kind) - order.indexOf(other.kind));
  const rest = shapes.length > MOST_LISTED ? `Click on the plan for the other ${shapes.length - MOST_LISTED}.` : shapes.length ? "" : "What you draw is listed here.";
  const focused = [...list.children].findIndex((each) => each.contains(document.activeElement));
  list.replaceChildren(...shapes.slice(0, MOST_LISTED).map((shape) => item(shape, selected.has(shape))), make("li", { className: "quiet" }, rest));
  list.children[focused]?.querySelector("button")?.focus();
  if (selected.size === 1) list.querySelector("[aria-pressed=true]")?.scrollIntoView({ block: "nearest" });
}

export const showObjects = () => on(["scenario", "selected"], listObjects);
