// What guides the drawing without being part of the floor: the grid, and the floor below.
/** @import { View } from "../../report/templates/replay_types" */
/** @import { Backdrop, Point, Scenario } from "./types" */
import { paint } from "../../report/templates/replay_pen.js";
import { camera } from "./camera.js";
import { byId } from "./dom.js";
import { linesOf, pathOf, pointsIn } from "./geometry.js";
import { announce, ask, on, store } from "./store.js";

const GRID_STEPS = [0.01, 0.1, 0.5, 1, 5, 10, 50, 100, 1000, 10_000], LEAST_GRID_PIXELS = 18;
let below = new Path2D();

/** @param {View} view */
function paintGrid(view) {
  const step = GRID_STEPS.find((each) => each * camera.scale >= LEAST_GRID_PIXELS) ?? 100_000, grid = new Path2D();
  const reach = Math.max(view.pen.canvas.width, view.pen.canvas.height) / 2 / view.scale + step;
  const [x, y] = [view.x, view.y].map((middle) => Math.round(middle / step) * step), count = Math.ceil(reach / step);
  for (let line = -count; line <= count; line++) {
    grid.addPath(pathOf([[[x + line * step, y - reach], [x + line * step, y + reach]], [[x - reach, y + line * step], [x + reach, y + line * step]]]));
  }
  paint(view, grid, null, "#0b5d9416");
  byId("grid-step").textContent = `Grid ${step} m`;
}

/** The pen must be set to the floor's metres. @param {View} view */
export function paintUnderlay(view) {
  if (byId("grid").checked) paintGrid(view);
  view.pen.save();
  view.pen.setLineDash([4 * view.pen.lineWidth, 3 * view.pen.lineWidth]);
  if (byId("below").checked) paint(view, below, null, "#5b3a9e77");
  view.pen.restore();
}

async function takeFloorBelow() {
  const { floors, floor, origin } = store.scenario, name = floors[floors.indexOf(floor) - 1];
  byId("below-choice").hidden = !name;
  below = new Path2D();
  if (!name) return;
  /** @type {[Scenario, Backdrop]} */
  const [lower, { ground }] = await Promise.all([ask("state", { floor: name }), ask("backdrop", { floor: name })]);
  if (floor !== store.scenario.floor || !ground || !lower.shapes) return;
  const lines = [...ground.map(pointsIn), ...lower.shapes.filter(({ kind }) => kind === "wall" || kind === "seating").flatMap(linesOf)];
  below = pathOf(lines.map((line) => line.map(([x, y]) => /** @type {Point} */ ([x + lower.origin[0] - origin[0], y + lower.origin[1] - origin[1]]))));
  announce("settled");
}

export function showUnderlay() {
  byId("grid").onchange = byId("below").onchange = () => announce("settled");
  on(["backdrop"], takeFloorBelow);
}
