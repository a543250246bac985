// One pass places all the labels, on top of everything else and none over another.
/** @import { Box, Label, Point, View } from "./replay_types" */
import { setLettering } from "./replay_pen.js";

/** Labels are placed in this order. Those before `used` may go far for room, and the others are left out without it. */
export const RANKS = { alarm: 0, passage: 1, finding: 2, used: 3, other: 4 };
const MOST_LABELS = 120, NEAR_RINGS = 3, FAR_RINGS = 24;
const LINE = 15, FIRST_GAP = 4, GAP_STEP = 11, SAME_PLACE = 40, LARGEST_MARK = 40;  // pixels
/** A place is scored by these costs. It is worse to hide a door than to cross a line, or to stand a little farther off. */
const COSTS = { hiddenMark: 3, crossedLabel: 2, crossedMark: 0.4, ring: 0.15 };
const DIRECTIONS = [0, 180, 90, 270, 20, 200, -20, 160, 45, 225, -45, 135, 70, 250, -70, 110]
  .map((degrees) => [Math.cos(degrees * Math.PI / 180), -Math.sin(degrees * Math.PI / 180)]);

/** @typedef {{ label: Label, box: Box, end: Point | null }} Placed `end` is where the leader line meets the box. */
/** @typedef {{ label: Label, box: Box, middle: Box }} Mark A label should hide no mark, and its line should cross no middle. */
/** Most pictures have the labels of the one before. @type {WeakMap<CanvasRenderingContext2D, { key: string, placed: Placed[] }>} */
const placements = new WeakMap();

/** @param {Box} one @param {Box} other */
const overlap = (one, other) => one[0] < other[2] && other[0] < one[2] && one[1] < other[3] && other[1] < one[3];

/** @param {Point} from @param {Point} to @param {Box} box */
function cuts(from, to, box) {
  let enters = 0, leaves = 1;
  for (let axis = 0; axis < 2; axis++) {
    const span = to[axis] - from[axis] || 1e-9, low = (box[axis] - from[axis]) / span, high = (box[axis + 2] - from[axis]) / span;
    enters = Math.max(enters, Math.min(low, high));
    leaves = Math.min(leaves, Math.max(low, high));
  }
  return enters < leaves;
}

/** Half the width and height of the thing that a label should leave in sight. @param {Label} label */
const markOf = ({ size = [0, 0] }) => size.map((pixels) => Math.min(Math.max(pixels / 2, 3 * devicePixelRatio), LARGEST_MARK * devicePixelRatio));

/** @param {Point} middle @param {number[]} half @returns {Box} */
const boxRound = ([x, y], [wide, high]) => [x - wide, y - high, x + wide, y + high];

/** The places for a label, nearest first. @param {Label} label @param {number} width @returns {Generator<Placed & { ring: number }>} */
function* placesFor(label, width) {
  const unit = devicePixelRatio, [x, y] = label.at, half = [width / 2, LINE * unit / 2], [wide, high] = label.size ?? [0, 0], mark = markOf(label);
  const lean = (/** @type {number} */ share) => Math.min(Math.max(3 * share, -1), 1);
  if (!label.standsBeside && wide > 1.5 * half[0] && high > 2 * half[1]) yield { label, box: boxRound(label.at, half), end: null, ring: 0 };
  // A door in a wall that runs across the picture is named above or below it, clear of that wall.
  const directions = wide > 2 * high ? [...DIRECTIONS.slice(2, 4), ...DIRECTIONS] : DIRECTIONS;
  for (let ring = 0; ring < (label.rank < RANKS.used ? FAR_RINGS : NEAR_RINGS); ring++) {
    for (const [right, lower] of directions) {
      const gap = (FIRST_GAP + ring * GAP_STEP) * unit + Math.min(mark[0] / Math.abs(right), mark[1] / Math.abs(lower));
      const end = /** @type {Point} */ ([x + gap * right, y + gap * lower]);
      yield { label, box: boxRound([end[0] + half[0] * lean(right), end[1] + half[1] * lean(lower)], half), end, ring };
    }
  }
}

/** The sum stops at `limit`, since a better place is then known. @param {Placed} place @param {Placed[]} placed @param {Mark[]} marks @param {number} limit */
function costOf({ label, box, end }, placed, marks, limit) {
  const [x, y] = label.at, reach = /** @type {Box} */ ([Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)]);
  let cost = 0;
  for (const mark of marks) {
    if (mark.label === label || !overlap(reach, mark.box)) continue;
    cost += COSTS.hiddenMark * +overlap(box, mark.box) + COSTS.crossedMark * +Boolean(end && cuts(label.at, end, mark.middle));
    if (cost >= limit) return cost;
  }
  for (const other of placed) {
    if ((end && overlap(reach, other.box) && cuts(label.at, end, other.box)) || (other.end && cuts(other.label.at, other.end, box))) cost += COSTS.crossedLabel;
    if (cost >= limit) return cost;
  }
  return cost;
}

/** @param {CanvasRenderingContext2D} pen @param {Label[]} labels @param {Box[]} reserved */
function arrange(pen, labels, reserved) {
  const unit = devicePixelRatio, { width, height } = pen.canvas, placed = /** @type {Placed[]} */ ([]);
  const marks = labels.filter(({ rank, standsBeside }) => rank < RANKS.used && standsBeside)
    .map((label) => ({ label, box: boxRound(label.at, markOf(label)), middle: boxRound(label.at, [2, 2]) }));
  for (const label of labels) {
    const isRepeat = (/** @type {Placed} */ { label: other }) => other.text === label.text && Math.hypot(other.at[0] - label.at[0], other.at[1] - label.at[1]) < SAME_PLACE * unit;
    if (placed.some(isRepeat)) continue;
    let best = null, least = Infinity;
    for (const place of placesFor(label, pen.measureText(label.text).width + 6 * unit)) {
      const { box, ring } = place;
      if (COSTS.ring * ring >= least) break;
      if (box[0] < 0 || box[1] < 0 || box[2] > width || box[3] > height) continue;
      if (reserved.some((other) => overlap(box, other)) || placed.some((other) => overlap(box, other.box))) continue;
      const cost = COSTS.ring * ring + costOf(place, placed, marks, least - COSTS.ring * ring);
      if (cost < least) [best, least] = [place, cost];
    }
    if (best) placed.push(best);
  }
  return placed;
}

/** Call this last, with the pen in pixels. No label enters a `reserved` box. @param {View} view @param {Label[]} labels @param {Box[]} reserved */
export function drawLabels(view, labels, reserved = []) {
  const { pen } = view, { width, height } = pen.canvas, unit = devicePixelRatio;
  const extent = (/** @type {Label} */ { size = [0, 0], rank }) => (rank < RANKS.used ? 1 : -1) * Math.round(size[0] * size[1]);
  const shown = labels.filter(({ text, at: [x, y] }) => text && x >= 0 && y >= 0 && x <= width && y <= height)
    .sort((one, other) => one.rank - other.rank || extent(one) - extent(other)).slice(0, MOST_LABELS);
  const key = JSON.stringify([width, height, unit, shown, reserved]), before = placements.get(pen);
  setLettering(view, "#333");
  const placed = before?.key === key ? before.placed : arrange(pen, shown, reserved), leaders = new Path2D();
  placements.set(pen, { key, placed });
  for (const { label, end } of placed) {
    if (!end) continue;
    leaders.moveTo(...label.at);
    leaders.lineTo(...end);
  }
  for (const [strokeStyle, pixels] of [["#fff8", 2.5], ["#222", 0.9]]) Object.assign(pen, { strokeStyle, lineWidth: +pixels * unit }).stroke(leaders);
  for (const { label, box: [left, top, right, bottom] } of placed) {
    pen.fillStyle = "#ffffffd9";  // The plate keeps the text readable over thick smoke or a crowd.
    pen.fillRect(left + unit / 2, top + unit / 2, right - left - unit, bottom - top - unit);
    pen.fillStyle = label.tint ?? "#333";
    pen.fillText(label.text, (left + right) / 2, (top + bottom + unit) / 2);
  }
}
