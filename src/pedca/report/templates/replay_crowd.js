/** @import { Floor, Gate, PackedReplay, Replay } from "./replay_types" */

/** The reverse of `deflated` in replay/packing.py. @param {string} text */
export async function inflate(text) {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** The reverse of `packed` in replay/packing.py. @param {string} text */
async function unpack(text) {
  const planes = await inflate(text);
  const count = planes.length / 4, values = new Int32Array(count);
  for (let index = 0, value = 0; index < count; index++) {
    const folded = planes[index] | planes[count + index] << 8 | planes[2 * count + index] << 16 | planes[3 * count + index] << 24;
    values[index] = value += (folded >>> 1) ^ -(folded & 1);
  }
  return values;
}

/** @param {Floor<string>} floor @returns {Floor} */
export function withPaths(floor) {
  const areas = floor.areas.map((area) => ({ ...area, path: new Path2D(area.path), door: new Path2D(area.door) }));
  const shut = { shutOpenings: new Path2D(floor.shutOpenings), hasShutOpenings: Boolean(floor.shutOpenings) };
  return { ...floor, ...shut, areas, walkable: new Path2D(floor.walkable), walls: new Path2D(floor.walls), scenery: new Path2D(floor.scenery) };
}

/** @param {PackedReplay} packed @returns {Promise<Replay>} */
export async function unpackReplay({ arrays, floors, ...others }) {
  const crowd = await Promise.all(Object.entries(arrays).map(async ([name, text]) => [name, await unpack(text)]));
  return { ...others, crowd: Object.fromEntries(crowd), floors: floors.map(withPaths) };
}

/**
 * Visits everyone who is on the site, between their two nearest frames.
 * @param {Replay} replay @param {number} time
 * @param {(x: number, y: number, floor: number, group: number, speed: number, density: number, person: number, z: number) => void} visit
 */
export function eachPerson({ crowd, seconds, grain, densityGrain }, time, visit) {
  const frame = Math.floor(time / seconds + 1e-6), share = Math.max(time / seconds - frame, 0);
  const { x, y, z, count, firstFrame } = crowd;
  for (let person = 0, first = 0; person < count.length; first += count[person++]) {
    const age = frame - firstFrame[person], isLast = age === count[person] - 1;
    if (age < 0 || age >= count[person]) continue;
    const now = first + age, next = isLast ? now : now + 1, from = isLast && age ? now - 1 : now;
    const speed = Math.hypot(x[next] - x[from], y[next] - y[from]) * grain / seconds;
    visit((x[now] + share * (x[next] - x[now])) * grain, (y[now] + share * (y[next] - y[now])) * grain,
      crowd.floor[now], crowd.group[person], speed, crowd.density[now] * densityGrain, person, z ? (z[now] + share * (z[next] - z[now])) * grain : 0);
  }
}

/** @param {Replay} replay @param {number} time */
export const frameAt = (replay, time) => Math.min(Math.floor(time / replay.seconds + 1e-6), replay.crowd.out.length - 1);

/** @param {Gate} gate @param {number} time */
export function isOpen(gate, time) {
  if (!gate.cycle) return (gate.timetable?.changes ?? []).filter((change) => change <= time + 1e-6).length % 2 === 1;
  const since = time + 1e-6 - gate.cycle.first_opening;
  return since >= 0 && since % gate.cycle.period < gate.cycle.open_for;
}

/** @param {Replay} replay @param {number} time */
export const shutAreas = (replay, time) => new Set(replay.gates.filter((gate) => !isOpen(gate, time)).flatMap((gate) => gate.areas));

/** @param {Replay} replay @param {number} seconds */
export function clockText(replay, seconds) {
  const whole = Math.floor(seconds + 1e-6), two = (/** @type {number} */ number) => String(number).padStart(2, "0");
  const minutes = replay.end < 3600 ? Math.floor(whole / 60) : `${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60) % 60)}`;
  return `${minutes}:${two(whole % 60)}`;
}

/** As "0:30 of 2:20 · 150 on site · 50 of 200 out · waiting: 12 at gates". @param {Replay} replay @param {number} time */
export function statusAt(replay, time) {
  const { crowd } = replay, frame = frameAt(replay, time), count = (/** @type {number} */ number) => number.toLocaleString("en");
  const sums = new Map();
  replay.kinds.forEach((kind, gate) => {
    sums.set(kind, (sums.get(kind) ?? 0) + crowd.queue[frame * replay.queues.length + gate]);
  });
  const waiting = sums.size ? ` · waiting: ${[...sums].map(([kind, people]) => `${count(people)} at ${kind}s`).join(", ")}` : "";
  const out = time >= replay.end ? replay.arrived : crowd.out[frame], onSite = crowd.onSite[frame] + crowd.out[frame] - out;
  const people = `${count(Math.max(onSite, 0))} on site · ${count(out)} of ${count(replay.people)} out`;
  const stopped = replay.incapacitated?.times.filter((from) => from <= time + 1e-6).length;
  return `${clockText(replay, time)} of ${clockText(replay, replay.end)} · ${people}${stopped ? ` · ${count(stopped)} incapacitated` : ""}${waiting}`;
}
