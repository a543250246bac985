/** @import { Box, Floor, Label, PackedReplay, Point, Replay, View } from "./replay_types" */
import { clockText, frameAt, shutAreas, statusAt, unpackReplay } from "./replay_crowd.js";
import { drawGates } from "./replay_devices.js";
import { drawFindings, drawRun } from "./replay_drawing.js";
import { detailsOf, drawFollowed, nextPerson, personAt, placeOf } from "./replay_following.js";
import { keyOf } from "./replay_key.js";
import { drawLabels, RANKS } from "./replay_labels.js";
import { drawLayer, layersOf, MOMENTARY, reliefPainter } from "./replay_layers.js";
import { eachFloor, pixelOf } from "./replay_pen.js";
import { drawScaleBar, floorLabels, OUTSIDE, paintFloor } from "./replay_site.js";
import { drawSmoke, smokeFrame } from "./replay_smoke.js";
import { SolidView } from "./replay_solid.js";

const SPEEDS = [0.5, 1, 2, 5, 10, 30, 100, 300, 1000];
const CLICK_SLACK = 5, TURN_PER_PIXEL = 0.006;
const HINTS = {
  flat: "Click a person to follow them.",
  solid: "Drag to turn, and Shift-drag to move.",
  none: "This browser has no WebGL, so the view stays flat.",
};
const element = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const penOf = (/** @type {HTMLCanvasElement} */ own) => /** @type {CanvasRenderingContext2D} */ (own.getContext("2d"));
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("view")), backdrop = document.createElement("canvas");
/** @type {View & { fitted: number, isStale: boolean }} */
const camera = { pen: penOf(canvas), x: 0, y: 0, scale: 1, fitted: 1, corners: [], isStale: true };
const player = { time: 0, isPlaying: false, lastTick: 0, isWaiting: false, followed: -1, isTracking: false };
/** @type {Replay} */
let replay;
/** `solid` is null while the view is flat. */
const views = { solid: /** @type {SolidView | null} */ (null), opened: /** @type {Promise<SolidView | null> | null} */ (null) };
/** @type {((view: View, floor: Floor) => void) | undefined} */
let paintRelief;
const shownView = () => views.solid?.over(camera) ?? camera;

/** Lays the floors out side by side, or fits the one that is chosen. */
function fit() {
  const chosen = +element("floor").value, extents = replay.floors.map((floor) => floor.extent).filter((_, index) => chosen < 0 || index === chosen);
  const [wide, high] = [0, 1].map((axis) => Math.max(...extents.map(([low, top]) => top[axis] - low[axis]))), gap = 0.06 * Math.max(wide, high);
  const count = chosen < 0 ? replay.floors.length : 1, room = count > 1 ? 1.5 * gap : 0;
  const layouts = Array.from({ length: count }, (_, index) => {
    const columns = index + 1, rows = Math.ceil(count / columns);
    const width = columns * (wide + gap), height = rows * (high + room) + gap;
    return { columns, rows, width, height, scale: Math.min(canvas.width / width, canvas.height / height) };
  });
  const { columns, rows, width, height, scale } = layouts.reduce((best, each) => (each.scale > best.scale ? each : best));
  camera.corners = replay.floors.map(({ extent: [low, top] }, index) => {
    if (chosen >= 0 && index !== chosen) return null;
    const place = chosen < 0 ? count - 1 - index : 0;  // the highest floor comes first
    const middle = [(place % columns) * (wide + gap) + wide / 2, (rows - 1 - Math.floor(place / columns)) * (high + room) + high / 2];
    return [middle[0] - (low[0] + top[0]) / 2, middle[1] - (low[1] + top[1]) / 2];
  });
  if (views.solid) views.solid.orbit.floor = chosen;
  const fitted = views.solid?.fit(canvas.width, canvas.height) ?? scale;
  Object.assign(camera, { x: (width - gap) / 2, y: (height - gap) / 2, scale: fitted, fitted, isStale: true });
  refresh();
}

/** @param {View} view */
function drawSite(view) {
  view.pen.fillStyle = OUTSIDE;
  view.pen.fillRect(0, 0, view.pen.canvas.width, view.pen.canvas.height);
  eachFloor(view, (index) => {
    const floor = replay.floors[index];  // An area's tint would falsify the colours of the heights.
    paintFloor(view, paintRelief ? { ...floor, areas: floor.areas.map((area) => ({ ...area, filled: false })) } : floor, () => paintRelief?.(view, floor));
  });
}

/** The site is kept as a picture until the camera moves. */
function drawFlat() {
  if (camera.isStale) drawSite({ ...camera, pen: penOf(Object.assign(backdrop, { width: canvas.width, height: canvas.height })) });
  camera.isStale = false;
  camera.pen.drawImage(backdrop, 0, 0);
  drawLayer(camera, replay, player.time, element("layer").value);
}

/** @param {SolidView} solid */
function drawSolid(solid) {
  const { time } = player, layer = element("layer").value;
  const ground = JSON.stringify([layer, layer === MOMENTARY && frameAt(replay, time), smokeFrame(replay, time), ...shutAreas(replay, time)]);
  camera.pen.clearRect(0, 0, canvas.width, canvas.height);
  solid.draw(camera, time, element("colour").value, ground, (view) => {
    drawSite(view);
    drawLayer(view, replay, time, layer);
    drawSmoke(view, replay, time);
    drawGates(view, replay, time);
  });
}

/** The box that a control takes on the canvas. @param {string} id @returns {Box} */
function boxOf(id) {
  const own = element(id).getBoundingClientRect(), { left, top } = canvas.getBoundingClientRect();
  return /** @type {Box} */ ([own.left - left, own.top - top, own.right - left, own.bottom - top].map((pixels) => pixels * devicePixelRatio));
}

/** @param {View} view */
function siteLabels(view) {
  const shut = shutAreas(replay, player.time);
  return replay.floors.flatMap((floor, index) => {
    const [low, high] = floor.extent, top = pixelOf(view, index, (low[0] + high[0]) / 2, high[1]), labels = floorLabels(view, floor, index, shut);
    if (!top) return [];
    /** @type {Label} */
    const name = { text: floor.name, at: [top[0], top[1] - 11 * devicePixelRatio], rank: RANKS.alarm, tint: "#000", size: [canvas.width, canvas.height] };
    if (!views.solid) return [name, ...labels];
    const isCovered = views.solid.coverOf(view, index);
    return [{ ...name, at: views.solid.cornerOf(view, index), size: undefined }, ...labels.filter(({ rank, at }) => rank < RANKS.used || !isCovered(at))];
  });
}

/** Keeps the followed person in the middle, and changes the chosen floor with them. */
function track() {
  const { x, y, z, floor } = placeOf(replay, player.followed, player.time), { scale } = camera;
  if (+element("floor").value >= 0 && +element("floor").value !== floor) {
    element("floor").value = String(floor);
    const wasFitted = scale <= camera.fitted;
    fit();
    if (!wasFitted) camera.scale = scale;
  }
  const corner = camera.corners[floor] ?? [0, 0], middle = { x: corner[0] + x, y: corner[1] + y };
  if (camera.scale <= camera.fitted) return;  // They cannot leave a view that shows everything.
  if (views.solid) views.solid.orbit.target = [x, y, z * views.solid.orbit.stretch];
  else if (middle.x !== camera.x || middle.y !== camera.y) Object.assign(camera, middle, { isStale: true });
}

function drawPicture() {
  const { time, followed } = player;
  if (player.isTracking) track();
  if (views.solid) drawSolid(views.solid); else drawFlat();
  const view = shownView(), labels = siteLabels(view);
  drawRun(view, replay, time, element("colour").value, labels);
  if (followed >= 0) {
    drawFollowed(view, replay, followed, time);
    element("details").textContent = detailsOf(replay, followed, time).join("\n");
  }
  // A crush cannot be switched off.
  drawFindings(view, element("findings").checked ? replay : { crushes: replay.crushes, bottlenecks: [] }, time, labels);
  drawLabels(view, labels, [boxOf("zoom"), boxOf("person"), ...(views.solid ? [] : [drawScaleBar(view)])]);
}

/** @param {number} person or -1 for nobody */
function follow(person) {
  Object.assign(player, { followed: person, isTracking: person >= 0 });
  element("person").hidden = person < 0;
  refresh();
}

async function chooseView() {
  if (+element("stretch").value && replay.solids) views.opened ??= SolidView.open(replay, replay.solids).catch(() => null);
  const solid = await views.opened, stretch = +element("stretch").value;
  views.solid = stretch ? solid : null;
  if (solid) {
    const surface = Object.assign(solid.renderer.domElement, { id: "solid", hidden: !stretch });
    surface.addEventListener("webglcontextlost", loseWebGl);
    canvas.after(surface);
    solid.orbit.stretch = stretch;
  }
  if (views.opened && !solid) Object.assign(element("stretch"), { value: "0", disabled: true });
  element("hint").textContent = views.solid ? HINTS.solid : element("stretch").disabled ? HINTS.none : HINTS.flat;
  fit();
  follow(player.followed);
}

function loseWebGl() {
  views.opened = Promise.resolve(null);
  chooseView();
}

/** @param {number} now */
function tick(now) {
  player.isWaiting = false;
  if (player.isPlaying) {
    player.time = Math.min(player.time + Math.min(Math.max(now - player.lastTick, 0) / 1000, 0.5) * +element("speed").value, replay.end);
    player.lastTick = now;
    element("time").valueAsNumber = player.time;
    if (player.time >= replay.end) setPlaying(false); else refresh();
  }
  if (canvas.width && canvas.height) drawPicture();
  element("status").textContent = statusAt(replay, player.time);
  element("time").setAttribute("aria-valuetext", clockText(replay, player.time));
}

function refresh() {
  if (!player.isWaiting) requestAnimationFrame(tick);
  player.isWaiting = true;
}

/** @param {boolean} isPlaying */
function setPlaying(isPlaying) {
  if (isPlaying && player.time >= replay.end) player.time = 0;
  Object.assign(player, { isPlaying, lastTick: performance.now() });
  element("play").textContent = isPlaying ? "Pause" : "Play";
  refresh();
}

/** @param {number} right @param {number} lower */
function shift(right, lower) {
  views.solid?.shift(-right / camera.scale, lower / camera.scale);
  Object.assign(camera, { x: camera.x - right / camera.scale, y: camera.y + lower / camera.scale, isStale: true });
  refresh();
}

/** Moving the view by hand ends the tracking, but keeps the person's path. @param {number} right @param {number} lower */
function pan(right, lower) {
  player.isTracking = false;
  shift(right, lower);
}

/** A drag turns a view in 3D, and moves a flat one. @param {number} right @param {number} lower @param {boolean} isShifted */
function drag(right, lower, isShifted) {
  if (!views.solid || isShifted) return pan(right, lower);
  views.solid.turn(right * TURN_PER_PIXEL / devicePixelRatio, lower * TURN_PER_PIXEL / devicePixelRatio);
  refresh();
}

/** About a point of the canvas, given in pixels from its middle. @param {number} factor */
function zoom(factor, right = 0, lower = 0) {
  shift(-right, -lower);
  camera.scale = Math.min(Math.max(camera.scale * factor, camera.fitted / 2), Math.max(400, camera.fitted));
  shift(right, lower);
}

function showKey() {
  const choices = { colouring: element("colour").value, layer: element("layer").value, showsFindings: element("findings").checked };
  element("key").replaceChildren(...keyOf(replay, choices, refresh));
  refresh();
}

/** @param {MouseEvent} event @returns {[number, number]} */
function fromMiddle(event) {
  const box = canvas.getBoundingClientRect();
  return [(event.clientX - box.left - box.width / 2) * devicePixelRatio, (event.clientY - box.top - box.height / 2) * devicePixelRatio];
}

function listenToCanvas() {
  /** @type {Map<number, [number, number]>} */
  const pointers = new Map();
  let dragged = 0;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    dragged = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, fromMiddle(event));
  };
  canvas.onclick = (event) => {
    const [right, lower] = fromMiddle(event), pixel = /** @type {Point} */ ([canvas.width / 2 + right, canvas.height / 2 + lower]);
    if (dragged < CLICK_SLACK * devicePixelRatio) follow(personAt(shownView(), replay, player.time, pixel));
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointermove = (event) => {
    const before = pointers.get(event.pointerId), now = fromMiddle(event);
    if (!before) return;
    dragged += Math.hypot(now[0] - before[0], now[1] - before[1]);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const apart = (/** @type {number[]} */ point) => (other && Math.hypot(point[0] - other[0], point[1] - other[1])) || 1;
    if (other) zoom(apart(now) / apart(before), ...other); else if (dragged >= CLICK_SLACK * devicePixelRatio) drag(now[0] - before[0], now[1] - before[1], event.shiftKey);
    pointers.set(event.pointerId, now);
  };
  canvas.addEventListener("wheel", (event) => {
    if (window.parent !== window && document.activeElement !== canvas) return;  // inside a report, the page scrolls on
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), ...fromMiddle(event));
  }, { passive: false });
  canvas.onkeydown = (event) => {
    const step = views.solid ? 40 * devicePixelRatio : canvas.width / 10;
    const move = (/** @type {number} */ right, /** @type {number} */ lower) => () => drag(right * step, lower * step, event.shiftKey);
    const action = {
      ArrowLeft: move(1, 0), ArrowRight: move(-1, 0), ArrowUp: move(0, 1), ArrowDown: move(0, -1),
      n: () => follow(nextPerson(replay, player.time, player.followed)), Escape: () => follow(-1),
      "+": () => zoom(1.5), "=": () => zoom(1.5), "-": () => zoom(1 / 1.5), 0: fit, " ": () => setPlaying(!player.isPlaying),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}

/** @param {PackedReplay & { colour: string, floor: number }} packed */
export async function showReplay(packed) {
  replay = await unpackReplay(packed);
  paintRelief = replay.relief && reliefPainter(replay.relief);
  listenToCanvas();
  element("layer").append(...Object.entries(layersOf(replay)).map(([name, { title }]) => new Option(name === MOMENTARY ? title : `${title}, whole run`, name)));
  element("layers").hidden = !replay.layers;
  element("views").hidden = !replay.solids;
  element("marks").hidden = !replay.bottlenecks.length && !replay.loads?.length;
  element("hint").textContent = HINTS.flat;
  element("stretch").onchange = chooseView;
  element("release").onclick = () => follow(-1);
  element("speed").append(...SPEEDS.map((speed) => new Option(`${speed}×`, String(speed))));
  element("speed").value = String(SPEEDS.find((speed) => speed >= Math.min(Math.max(replay.end / 60, 1), 30)));
  element("floor").append(...replay.floors.map((floor, index) => new Option(floor.name, String(index))).reverse());
  element("floors").hidden = replay.floors.length < 2;
  element("floor").value = String(packed.floor);
  element("colour").value = packed.colour;
  const notch = Math.max(replay.seconds, replay.end / 2000);
  Object.assign(element("time"), { step: notch, max: Math.ceil(replay.end / notch) * notch + 1e-6, value: 0 });
  element("time").oninput = () => { player.time = Math.min(+element("time").value, replay.end); refresh(); };
  element("play").onclick = () => setPlaying(!player.isPlaying);
  element("closer").onclick = () => zoom(1.5);
  element("farther").onclick = () => zoom(1 / 1.5);
  element("fit").onclick = fit;
  element("floor").onchange = () => { player.isTracking = false; fit(); };
  element("colour").onchange = element("layer").onchange = element("findings").onchange = showKey;
  showKey();
  new ResizeObserver(() => {
    const wasFitted = camera.scale === camera.fitted;
    Object.assign(canvas, { width: canvas.clientWidth * devicePixelRatio, height: canvas.clientHeight * devicePixelRatio });
    if (wasFitted) fit(); else shift(0, 0);
  }).observe(element("stage"));
}
