// The floor over its drawing. It is painted once into a picture, which is only shifted and scaled while the view moves.
/** @import { Floor, View } from "../../report/templates/replay_types" */
/** @import { Point } from "./types" */
import { withPaths } from "../../report/templates/replay_crowd.js";
import { eachFloor, paint } from "../../report/templates/replay_pen.js";
import { OUTSIDE, paintFloor, TINTS } from "../../report/templates/replay_site.js";
import { camera, fitTo, onScreen, stage, viewFor } from "./camera.js";
import { linesOf, pathOf, pointsIn } from "./geometry.js";
import { on, store } from "./store.js";
import { paintUnderlay } from "./underlay.js";

const MARGIN = 0.35;  // of the window, on each side
/** @type {Record<string, string>} */
export const LAYER_TINTS = { obstacles: "#222222", doors: "#029e73", windows: "#56b4e9", stairs: "#ca9161", ignored: "#b8b8b8" };
/** @type {Record<string, string>} */
export const SHAPE_TINTS = { wall: "#222222", outline: "#222222", cleared: "#cc78bc", area: TINTS[""], line: "#cc3d8f", measured: "#cc3d8f", seating: "#7a4a21", flight: "#5b3a9e", escalator: "#5b3a9e" };

const SHUT = "#d7301f";
const sheet = document.createElement("canvas"), shown = new Konva.Image({ image: sheet });
const layer = new Konva.Layer({ listening: false }).add(shown);
const painted = { middle: /** @type {Point} */ ([0, 0]), scale: 1 };
const paths = {
  ground: new Path2D(),
  layers: /** @type {[string, Path2D][]} */ ([]),
  shapes: /** @type {[string, boolean, Path2D][]} */ ([]),
  built: /** @type {Floor | null} */ (null),
};
const picture = new Image();
/** The camera after a fit that did not yet know the stairs and exits. */
let fitted = "";

/** @param {View} view */
function paintDrawing(view) {
  const { pen } = view, bounds = store.backdrop.picture?.bounds;
  if (bounds && picture.naturalWidth) {
    pen.save();
    pen.globalAlpha = paths.built || store.backdrop.ground.length ? 0.45 : 1;
    pen.scale(1, -1);
    pen.drawImage(picture, bounds[0], -bounds[3], bounds[2] - bounds[0], bounds[3] - bounds[1]);
    pen.restore();
  }
  for (const [role, path] of paths.layers) paint(view, path, null, `${LAYER_TINTS[role] ?? "#0173b2"}${role === "obstacles" ? "66" : "bb"}`);
  paintUnderlay(view);
}

/** @param {View} view */
function paintPlan(view) {
  const thin = view.pen.lineWidth;
  if (paths.built) {
    paintFloor(view, paths.built, () => paintDrawing(view));
    view.pen.lineWidth = 4 * thin;
    paint(view, pathOf(store.check?.built?.shut ?? []), null, SHUT);
  } else {
    paint(view, paths.ground, "#fff");
    paintDrawing(view);
    paint(view, paths.ground, null, "#222");
  }
  for (const [kind, isClosed, path] of paths.shapes) {
    const isDashed = kind === "cleared" || kind === "measured", tint = SHAPE_TINTS[kind];
    view.pen.lineWidth = thin * (isClosed || store.scenario.shapes.length > 500 ? 1 : 2);
    view.pen.setLineDash(isDashed ? [5 * thin, 4 * thin] : []);
    if (kind !== "outline") paint(view, path, isClosed && kind === "wall" && "#8a8a8a", kind === "area" ? `${tint}88` : tint);
  }
}

function follow() {
  const [x, y] = onScreen(painted.middle), factor = camera.scale / painted.scale / devicePixelRatio;
  shown.setAttrs({ image: sheet, x, y, offsetX: sheet.width / 2, offsetY: sheet.height / 2, scaleX: factor, scaleY: factor });
  layer.batchDraw();
}

function repaint() {
  const even = (/** @type {number} */ pixels) => Math.round(pixels * devicePixelRatio) + 2 * Math.ceil(pixels * MARGIN * devicePixelRatio);
  Object.assign(sheet, { width: even(stage.width()), height: even(stage.height()) });
  const view = viewFor(/** @type {CanvasRenderingContext2D} */ (sheet.getContext("2d")), [[0, 0]]);
  view.pen.fillStyle = OUTSIDE;
  view.pen.fillRect(0, 0, sheet.width, sheet.height);
  if (store.scenario) eachFloor(view, () => paintPlan(view));
  view.pen.setLineDash([]);
  Object.assign(painted, { middle: [camera.x, camera.y], scale: camera.scale });
  follow();
}

export function fit() {
  const { ground, layers, picture: bitmap } = store.backdrop;
  const lines = bitmap ? [bitmap.bounds] : ground.length ? ground : layers.flatMap((each) => each.lines);
  const drawn = lines.length ? lines.flatMap(pointsIn) : store.scenario.shapes.flatMap((shape) => shape.points);
  fitTo([...drawn, ...(store.check?.built?.bounds ?? [])]);
  fitted = store.check ? "" : JSON.stringify(camera);
}

function takeBackdrop() {
  const { ground, layers } = store.backdrop;
  paths.ground = pathOf(ground.map(pointsIn));
  paths.layers = layers.map(({ role, lines }) => [role, pathOf(lines.map(pointsIn))]);
  paths.built = null;
  if (store.backdrop.picture) picture.src = `picture?${new URLSearchParams({ floor: store.scenario.floor, stamp: store.scenario.backdrop })}`;
}

function takeShapes() {
  const drawn = store.scenario.shapes.filter((shape) => shape.form !== "point");
  paths.shapes = drawn.map((shape) => [shape.kind, shape.runs.every(([, isClosed]) => isClosed), pathOf(linesOf(shape))]);
  repaint();
}

export function showPlan() {
  stage.add(layer);
  picture.onload = repaint;
  on(["backdrop"], takeBackdrop);
  on(["scenario"], takeShapes);
  on(["check"], () => {
    paths.built = store.check?.built ? withPaths(store.check.built) : null;
    if (fitted === JSON.stringify(camera)) fit(); else repaint();
  });
  on(["camera"], follow);
  on(["settled"], repaint);
}
