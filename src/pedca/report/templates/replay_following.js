// Picking one person, and showing their path and their details.
/** @import { Point, Replay, View } from "./replay_types" */
import { clockText, eachPerson } from "./replay_crowd.js";
import { paint, pixelOf } from "./replay_pen.js";

const REACH = 14;  // pixels
const CHEST = 0.85;  // metres above the floor
const SPEED_OVER = 2;  // These are seconds. A single step on a lattice says little about a speed.

/** The samples of a person run from `first` to `last`, and `now` lies between them. @param {Replay} replay @param {number} person @param {number} time */
function samplesOf({ crowd, seconds }, person, time) {
  const first = crowd.count.subarray(0, person).reduce((sum, count) => sum + count, 0), last = first + crowd.count[person] - 1;
  const exact = first + time / seconds + 1e-6 - crowd.firstFrame[person];
  return { first, last, now: Math.min(Math.max(exact, first), last), isEarly: exact < first, isGone: exact >= last + 1 };
}

/** Where a person is, or else was last or will be first. @param {Replay} replay @param {number} person @param {number} time */
export function placeOf(replay, person, time) {
  const { now, last } = samplesOf(replay, person, time), sample = Math.floor(now), next = Math.min(sample + 1, last), { crowd } = replay;
  const [x, y, z] = [crowd.x, crowd.y, crowd.z].map((along) => (along ? (along[sample] + (now - sample) * (along[next] - along[sample])) * replay.grain : 0));
  return { x, y, z, floor: crowd.floor[sample] };
}

/** The nearest person to a pixel, or -1. @param {View} view @param {Replay} replay @param {number} time @param {Point} pixel */
export function personAt(view, replay, time, pixel) {
  let [nearest, least] = [-1, Math.max(REACH * devicePixelRatio, replay.radius * view.scale)];
  eachPerson(replay, time, (x, y, floor, _group, _speed, _density, person, z) => {
    const at = pixelOf(view, floor, x, y, z, CHEST), apart = at ? Math.hypot(at[0] - pixel[0], at[1] - pixel[1]) : Infinity;
    if (apart < least) [nearest, least] = [person, apart];
  });
  return nearest;
}

/** The next person on the site, for those who use no pointer. @param {Replay} replay @param {number} time @param {number} after */
export function nextPerson(replay, time, after) {
  const present = /** @type {number[]} */ ([]);
  eachPerson(replay, time, (_x, _y, _floor, _group, _speed, _density, person) => { present.push(person); });
  return present.find((person) => person > after) ?? present[0] ?? -1;
}

/** The path is solid where they have been, and dashed where they will go. @param {View} view @param {Replay} replay @param {number} person @param {number} time */
export function drawFollowed(view, replay, person, time) {
  const { pen } = view, { crowd, grain } = replay, unit = devicePixelRatio, { first, last, now, isEarly, isGone } = samplesOf(replay, person, time);
  /** @param {number} from @param {number} to */
  const pathOver = (from, to) => {
    const path = new Path2D();
    for (let sample = from, isJoined = false; sample <= to; sample++) {
      const at = pixelOf(view, crowd.floor[sample], crowd.x[sample] * grain, crowd.y[sample] * grain, (crowd.z?.[sample] ?? 0) * grain);
      if (at) path[isJoined ? "lineTo" : "moveTo"](...at);
      isJoined = Boolean(at) && (Boolean(view.project) || crowd.floor[sample] === crowd.floor[sample + 1]);
    }
    return path;
  };
  const walked = pathOver(first, Math.floor(now)), { x, y, z, floor } = placeOf(replay, person, time), at = pixelOf(view, floor, x, y, z, CHEST);
  if (at && !isEarly && !isGone) {
    const radius = Math.max((view.project ? 1 : 0.4) * view.scale, 7 * unit);
    walked.moveTo(at[0] + radius, at[1]);
    walked.arc(...at, radius, 0, 2 * Math.PI);
  }
  pen.lineJoin = "round";
  for (const [path, dashes] of /** @type {[Path2D, number[]][]} */ ([[pathOver(Math.floor(now), last), [4 * unit, 4 * unit]], [walked, []]])) {
    pen.lineWidth = 4 * unit;
    paint(view, path, null, "#fffa");
    pen.lineWidth = 1.8 * unit;
    pen.setLineDash(dashes);
    paint(view, path, null, "#111");
    pen.setLineDash([]);
  }
}

/** @param {Replay} replay @param {number} person @param {number} time */
export function detailsOf(replay, person, time) {
  const { crowd, seconds } = replay, { first, last, now, isEarly, isGone } = samplesOf(replay, person, time);
  const to = Math.floor(now), from = Math.max(to - Math.ceil(SPEED_OVER / seconds), first);
  const speed = to > from ? Math.hypot(crowd.x[to] - crowd.x[from], crowd.y[to] - crowd.y[from]) * replay.grain / ((to - from) * seconds) : 0;
  const timeOf = (/** @type {number} */ sample) => clockText(replay, (crowd.firstFrame[person] + sample - first) * seconds);
  const isStopped = (replay.incapacitated?.byPerson[person] ?? Infinity) <= time + 1e-6;
  const state = isStopped ? "Incapacitated" : isEarly ? `Enters at ${timeOf(first)}` : isGone ? `Last seen at ${timeOf(last)}` : `Speed: ${speed.toFixed(1)} m/s`;
  const lines = [`Person ${crowd.number[person]}`, `Group: ${replay.groups[crowd.group[person]]}`, `Goal: ${replay.goals?.[crowd.goal[person]] || "none"}`, state];
  return crowd.freeSpeed[person] ? [...lines, `Free speed: ${(crowd.freeSpeed[person] / 100).toFixed(2)} m/s`] : lines;
}
