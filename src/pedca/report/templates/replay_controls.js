/** @import { Label, PackedReplay, Replay, View } from "./replay_types" */
import { clockText, statusAt, unpackReplay } from "./replay_crowd.js";
import { CLOSED, DEVICE, OPEN } from "./replay_devices.js";
import { drawFindings, drawRun, QUEUE } from "./replay_drawing.js";
import { across, down, eachFloor, setLettering, write } from "./replay_pen.js";
import { drawScaleBar, labelAreas, OUTSIDE, paintFloor } from "./replay_site.js";
import { fireKey } from "./replay_smoke.js";

const SPEEDS = [0.5, 1, 2, 5, 10, 30, 100, 300, 1000], MOST_GROUPS = 10;
const element = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const penOf = (/** @type {HTMLCanvasElement} */ own) => /** @type {CanvasRenderingContext2D} */ (own.getContext("2d"));
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("view")), backdrop = document.createElement("canvas");
/** @type {View & { fitted: number, isStale: boolean }} */
const camera = { pen: penOf(canvas), x: 0, y: 0, scale: 1, fitted: 1, corners: [], isStale: true };
const player = { time: 0, isPlaying: false, lastTick: 0, isWaiting: false };
/** @type {Replay} */
let replay;

/** Lays the floors out side by side, or shows the one that is chosen. */
function fit() {
  const chosen = +element("floor").value, [wide, high] = replay.size, gap = 0.06 * Math.max(wide, high);
  const count = chosen < 0 ? replay.floors.length : 1, room = count > 1 ? 2 * gap : 0;
  const layouts = Array.from({ length: count }, (_, index) => {
    const columns = index + 1, rows = Math.ceil(count / columns);
    const width = columns * (wide + gap), height = rows * (high + room) + gap;
    return { columns, rows, width, height, scale: Math.min(canvas.width / width, canvas.height / height) };
  });
  const { columns, rows, width, height, scale } = layouts.reduce((best, each) => (each.scale > best.scale ? each : best));
  camera.corners = replay.floors.map((_, index) => {
    const place = replay.floors.length - 1 - index;  // the highest floor comes first
    if (chosen >= 0) return index === chosen ? [0, 0] : null;
    return [(place % columns) * (wide + gap), (rows - 1 - Math.floor(place / columns)) * (high + room)];
  });
  Object.assign(camera, { x: (width - gap) / 2, y: (height - gap) / 2, scale, fitted: scale, isStale: true });
  refresh();
}

function drawSite() {
  Object.assign(backdrop, { width: canvas.width, height: canvas.height });
  const view = { ...camera, pen: penOf(backdrop) }, taken = /** @type {Label[]} */ ([]);
  view.pen.fillStyle = OUTSIDE;
  view.pen.fillRect(0, 0, canvas.width, canvas.height);
  eachFloor(view, (index) => paintFloor(view, replay.floors[index]));
  setLettering(view, "#333");
  replay.floors.forEach((floor, index) => {
    const corner = view.corners[index];
    if (!corner) return;
    write(view, floor.name, across(view, corner[0] + replay.size[0] / 2), down(view, corner[1] + replay.size[1]) - 9 * devicePixelRatio, taken);
    labelAreas(view, floor, corner, taken);
  });
  drawScaleBar(view);
  camera.isStale = false;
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
  if (canvas.width && canvas.height) {
    if (camera.isStale) drawSite();
    camera.pen.drawImage(backdrop, 0, 0);
    drawRun(camera, replay, player.time, element("colour").value);
    drawFindings(camera, replay, player.time);
  }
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
function pan(right, lower) {
  Object.assign(camera, { x: camera.x - right / camera.scale, y: camera.y + lower / camera.scale, isStale: true });
  refresh();
}

/** About a point of the canvas, given in pixels from its middle. @param {number} factor */
function zoom(factor, right = 0, lower = 0) {
  pan(-right, -lower);
  camera.scale = Math.min(Math.max(camera.scale * factor, camera.fitted / 2), Math.max(400, camera.fitted));
  pan(right, lower);
}

function showKey() {
  /** @param {string} background @param {string} width */
  const swatch = (background, width) => Object.assign(document.createElement("i"), { style: `background: ${background}; width: ${width}` });
  /** @param {(Node | string)[]} parts */
  const entry = (...parts) => { const span = document.createElement("span"); span.append(...parts); return span; };
  /** @param {unknown} isShown @param {string} tint @param {string} name */
  const ring = (isShown, tint, name) => (isShown ? [entry(swatch(`#fff; box-sizing: border-box; border: 2px solid ${tint}`, "0.8rem"), name)] : []);
  const ramp = replay.ramps[element("colour").value], more = replay.groups.length - MOST_GROUPS;
  const people = ramp
    ? [entry(`${ramp.label}: 0`, swatch(`linear-gradient(90deg, ${ramp.colours})`, "6rem"), `${ramp.most} or more`)]
    : replay.groups.slice(0, MOST_GROUPS).map((name, index) => entry(swatch(replay.palette[index], "0.8rem"), name));
  const gates = replay.gates.length ? [entry(swatch(OPEN, "1.4rem"), "gate open"), entry(swatch(CLOSED, "1.4rem"), "gate closed")] : [];
  const findings = [...ring(replay.bottlenecks.length, QUEUE, "bottleneck"), ...ring(replay.crushes.length, CLOSED, "crush")];
  const wheelchairs = ring(replay.crowd.wheelchair.includes(1), "#222", "wheelchair, chair or bed");
  const lifts = replay.lifts.length ? [entry(swatch(`${DEVICE}; border-radius: 0`, "0.8rem"), "a lift's car, with its load")] : [];
  element("key").replaceChildren(...people, ...(!ramp && more > 0 ? [`and ${more} more groups`] : []), ...wheelchairs, ...gates, ...lifts, ...findings, ...fireKey(replay, refresh));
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
  canvas.onpointerdown = (event) => { canvas.setPointerCapture(event.pointerId); pointers.set(event.pointerId, fromMiddle(event)); };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointermove = (event) => {
    const before = pointers.get(event.pointerId), now = fromMiddle(event);
    if (!before) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const apart = (/** @type {number[]} */ point) => (other && Math.hypot(point[0] - other[0], point[1] - other[1])) || 1;
    if (other) zoom(apart(now) / apart(before), ...other); else pan(now[0] - before[0], now[1] - before[1]);
    pointers.set(event.pointerId, now);
  };
  canvas.addEventListener("wheel", (event) => {
    if (window.parent !== window && document.activeElement !== canvas) return;  // inside a report, the page scrolls on
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), ...fromMiddle(event));
  }, { passive: false });
  canvas.onkeydown = (event) => {
    const step = canvas.width / 10, action = {
      ArrowLeft: () => pan(step, 0), ArrowRight: () => pan(-step, 0), ArrowUp: () => pan(0, step), ArrowDown: () => pan(0, -step),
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
  listenToCanvas();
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
  element("fit").onclick = element("floor").onchange = fit;
  element("colour").onchange = showKey;
  showKey();
  new ResizeObserver(() => {
    const wasFitted = camera.scale === camera.fitted;
    Object.assign(canvas, { width: canvas.clientWidth * devicePixelRatio, height: canvas.clientHeight * devicePixelRatio });
    if (wasFitted) fit(); else pan(0, 0);
  }).observe(element("stage"));
}
