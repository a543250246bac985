// The top layer, on which one pass places the plan's names and the selection's lengths, clear of handles and badges.
/** @import { Box, Label } from "../../report/templates/replay_types" */
import { drawLabels } from "../../report/templates/replay_labels.js";
import { drawScaleBar } from "../../report/templates/replay_site.js";
import { stage, viewFor } from "./camera.js";
import { byId } from "./dom.js";

const layer = new Konva.Layer({ listening: false });
/** All are in the canvas's pixels. */
const wanted = { names: /** @type {Label[]} */ ([]), lengths: /** @type {Label[]} */ ([]), reserved: /** @type {Box[]} */ ([]) };

/** These controls float over the canvas. @returns {Box[]} */
function controlBoxes() {
  const { x, y } = stage.container().getBoundingClientRect(), unit = devicePixelRatio;
  return [byId("zoom"), byId("player")].map((control) => control.getBoundingClientRect())
    .map(({ left, top, right, bottom }) => [(left - x) * unit, (top - y) * unit, (right - x) * unit, (bottom - y) * unit]);
}

/** @param {CanvasRenderingContext2D} pen */
function draw(pen) {
  const view = viewFor(pen, [[0, 0]]);
  pen.resetTransform();
  drawLabels(view, [...wanted.lengths, ...wanted.names], [...wanted.reserved, ...controlBoxes(), drawScaleBar(view)]);
}

/** The playback calls this while it draws, so the names are drawn at once, in the same frame. @param {Label[]} names */
export function setNames(names) {
  wanted.names = names;
  layer.draw();
}

/** @param {Label[]} lengths @param {Box[]} reserved */
export function setLengths(lengths, reserved) {
  Object.assign(wanted, { lengths, reserved });
  layer.batchDraw();
}

export const showLabels = () => stage.add(layer.add(new Konva.Shape({ sceneFunc: (context) => draw(context._context) })));
