// The canvas, and which part of the floor it shows.
/** @import { View } from "../../report/templates/replay_types" */
/** @import { Point } from "./types" */
import { byId } from "./dom.js";
import { boundsOf } from "./geometry.js";
import { announce } from "./store.js";

const SETTLES_AFTER = 150;  // milliseconds without a move, after which the plan is drawn sharp again
const LEAST_SCALE = 0.002, GREATEST_SCALE = 2000;

export const stage = new Konva.Stage({ container: "stage", width: 1, height: 1 });
/** `x` and `y` are the metres at the middle, and `scale` the pixels for one. */
export const camera = { x: 0, y: 0, scale: 30 };
let timer = 0;

/** @param {Point} point @returns {Point} */
export const onScreen = ([x, y]) => [stage.width() / 2 + (x - camera.x) * camera.scale, stage.height() / 2 - (y - camera.y) * camera.scale];

/** @param {MouseEvent} event @returns {Point} */
export function pointOf(event) {
  const box = stage.container().getBoundingClientRect();
  return [camera.x + (event.clientX - box.left - stage.width() / 2) / camera.scale, camera.y - (event.clientY - box.top - stage.height() / 2) / camera.scale];
}

/** For the replay's drawing code. @param {CanvasRenderingContext2D} pen @param {View["corners"]} corners @returns {View} */
export const viewFor = (pen, corners) => ({ pen, corners, x: camera.x, y: camera.y, scale: camera.scale * devicePixelRatio });

/** @param {Partial<typeof camera>} place */
export function moveCamera(place) {
  Object.assign(camera, place);
  announce("camera");
  clearTimeout(timer);
  timer = window.setTimeout(() => announce("settled"), SETTLES_AFTER);
}

/** @param {number} factor @param {Point} about */
export function zoom(factor, about = [camera.x, camera.y]) {
  const scale = Math.min(Math.max(camera.scale * factor, LEAST_SCALE), GREATEST_SCALE), share = camera.scale / scale;
  moveCamera({ scale, x: about[0] + (camera.x - about[0]) * share, y: about[1] + (camera.y - about[1]) * share });
}

/** With room round them, for an exit's ground. @param {Point[]} points */
export function fitTo(points) {
  fillWindow();
  const [low, high] = boundsOf(points.length ? points : [[0, 0], [20, 12]]);
  const scale = Math.min(stage.width() / (1.06 * (high[0] - low[0]) + 5), stage.height() / (1.06 * (high[1] - low[1]) + 5));
  moveCamera({ scale, x: (low[0] + high[0]) / 2, y: (low[1] + high[1]) / 2 });
  announce("settled");
}

function fillWindow() {
  stage.size({ width: Math.max(byId("stage").clientWidth, 1), height: Math.max(byId("stage").clientHeight, 1) });
  moveCamera({});
}

fillWindow();
new ResizeObserver(fillWindow).observe(byId("stage"));
