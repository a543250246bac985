const SPEEDS = [0.5, 1, 2, 5, 10, 30, 100, 300, 1000], MOST_GROUPS = 10;
const player = { time: 0, isPlaying: false, lastTick: 0, isWaiting: false };
const count = (number) => number.toLocaleString("en");

function clock(seconds) {
  const whole = Math.floor(seconds + 1e-6), two = (number) => String(number).padStart(2, "0");
  const minutes = DATA.end < 3600 ? Math.floor(whole / 60) : `${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60) % 60)}`;
  return `${minutes}:${two(whole % 60)}`;
}

function tick(now) {
  player.isWaiting = false;
  if (player.isPlaying) {
    player.time = Math.min(player.time + Math.min(Math.max(now - player.lastTick, 0) / 1000, 0.5) * element("speed").value, DATA.end);
    player.lastTick = now;
    element("time").value = player.time;
    if (player.time >= DATA.end) setPlaying(false); else refresh();
  }
  draw(player.time, element("colour").value);
  const frame = frameAt(player.time), waiting = DATA.queues.length ? ` · waiting: ${queuesAt(player.time)}` : "";
  const out = player.time >= DATA.end ? DATA.arrived : crowd.out[frame], onSite = crowd.onSite[frame] + crowd.out[frame] - out;
  element("status").textContent = `${clock(player.time)} of ${clock(DATA.end)} · ${count(Math.max(onSite, 0))} on site · ${count(out)} of ${count(DATA.people)} out${waiting}`;
  element("time").setAttribute("aria-valuetext", clock(player.time));
}

function refresh() {
  if (!player.isWaiting) requestAnimationFrame(tick);
  player.isWaiting = true;
}

function setPlaying(isPlaying) {
  if (isPlaying && player.time >= DATA.end) player.time = 0;
  Object.assign(player, { isPlaying, lastTick: performance.now() });
  element("play").textContent = isPlaying ? "Pause" : "Play";
  refresh();
}

function pan(right, lower) {
  Object.assign(camera, { x: camera.x - right / camera.scale, y: camera.y + lower / camera.scale, isStale: true });
  refresh();
}

// About a point of the canvas, given in pixels from its middle.
function zoom(factor, right = 0, lower = 0) {
  pan(-right, -lower);
  camera.scale = Math.min(Math.max(camera.scale * factor, camera.fitted / 2), Math.max(400, camera.fitted));
  pan(right, lower);
}

function fit() {
  fitCamera(+element("floor").value);
  refresh();
}

function showKey() {
  const swatch = (background, width) => Object.assign(document.createElement("i"), { style: `background: ${background}; width: ${width}` });
  const entry = (...parts) => { const span = document.createElement("span"); span.append(...parts); return span; };
  const ramp = DATA.ramps[element("colour").value], more = DATA.groups.length - MOST_GROUPS;
  const people = ramp
    ? [entry(`${ramp.label}: 0`, swatch(`linear-gradient(90deg, ${ramp.colours})`, "6rem"), `${ramp.most} or more`)]
    : DATA.groups.slice(0, MOST_GROUPS).map((name, index) => entry(swatch(DATA.palette[index], "0.8rem"), name));
  const gates = DATA.gates.length ? [entry(swatch(OPEN, "1.4rem"), "gate open"), entry(swatch(CLOSED, "1.4rem"), "gate closed")] : [];
  const ring = (tint, name) => entry(swatch(`#fff; box-sizing: border-box; border: 2px solid ${tint}`, "0.8rem"), name);
  const findings = [[DATA.bottlenecks, QUEUE, "bottleneck"], [DATA.crushes, CLOSED, "crush"]].flatMap(([found, ...key]) => (found.length ? [ring(...key)] : []));
  const wheelchairs = crowd.wheelchair.includes(1) ? [ring("#222", "wheelchair")] : [];
  const lifts = DATA.lifts.length ? [entry(swatch(`${DEVICE}; border-radius: 0`, "0.8rem"), "a lift's car, with its load")] : [];
  element("key").replaceChildren(...people, ...(!ramp && more > 0 ? [`and ${more} more groups`] : []), ...wheelchairs, ...gates, ...lifts, ...findings);
  refresh();
}

function fromMiddle(event) {
  const box = canvas.getBoundingClientRect();
  return [(event.clientX - box.left - box.width / 2) * devicePixelRatio, (event.clientY - box.top - box.height / 2) * devicePixelRatio];
}

const pointers = new Map();
canvas.onpointerdown = (event) => { canvas.setPointerCapture(event.pointerId); pointers.set(event.pointerId, fromMiddle(event)); };
canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
canvas.onpointermove = (event) => {
  const before = pointers.get(event.pointerId), now = fromMiddle(event);
  if (!before) return;
  const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
  const apart = (point) => Math.hypot(point[0] - other[0], point[1] - other[1]) || 1;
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

element("speed").append(...SPEEDS.map((speed) => new Option(`${speed}×`, speed)));
element("speed").value = SPEEDS.find((speed) => speed >= Math.min(Math.max(DATA.end / 60, 1), 30));
element("floor").append(...DATA.floors.map((floor, index) => new Option(floor.name, index)).reverse());
element("floors").hidden = DATA.floors.length < 2;
element("floor").value = DATA.floor;
element("colour").value = DATA.colour;
const notch = Math.max(DATA.seconds, DATA.end / 2000);
Object.assign(element("time"), { step: notch, max: Math.ceil(DATA.end / notch) * notch + 1e-6, value: 0 });
element("time").oninput = () => { player.time = Math.min(+element("time").value, DATA.end); refresh(); };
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
