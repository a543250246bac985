// The egress times of a design as a histogram of dots, one for each seed, over those of the last design.
/** @import { Runs } from "./types" */

const WIDTH = 350, ROW = 74, SIDE = 14, BINS = 40, CRUSH = "#b3261e";

/** @param {string} tag @param {Record<string, string | number>} attributes */
function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

/** @param {number} low @param {number} high */
function ticksFor(low, high) {
  const least = Math.max(high - low, 2) / 6, power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10), first = Math.floor(low / step - 1e-9);
  return Array.from({ length: Math.ceil(high / step + 1e-9) - first + 1 }, (_, index) => +((first + index) * step).toPrecision(10));
}

/** @param {Runs} runs @param {string} label @param {string} tint @param {number} base @param {(time: number) => number} across */
function row(runs, label, tint, base, across) {
  const bin = (WIDTH - 2 * SIDE) / BINS, heights = new Map();
  const dots = runs.times.flatMap((time, seed) => {
    if (time === null) return [];
    const column = Math.round(across(time) / bin);
    heights.set(column, (heights.get(column) ?? 0) + 1);
    return [{ seed, time, column, height: heights.get(column) }];
  });
  const rise = Math.min(7, (ROW - 24) / Math.max(...heights.values(), 1));
  const marks = dots.map(({ seed, time, column, height }) => {
    const dot = shape("circle", { cx: column * bin, cy: base - 4 - (height - 1) * rise, r: 3.2, fill: runs.crushed[seed] ? CRUSH : tint });
    dot.append(shape("title", {}, `seed ${seed}: ${time.toFixed(1)} s${runs.crushed[seed] ? ", with a crush" : ""}`));
    return dot;
  });
  const mean = runs.mean === null ? [] : [shape("line", { x1: across(runs.mean), x2: across(runs.mean), y1: base + 3, y2: base - ROW + 18, stroke: "#222" })];
  const title = `${label}${runs.mean === null ? "" : `: mean ${runs.mean.toFixed(1)} s`}`;
  const axis = shape("line", { x1: SIDE, x2: WIDTH - SIDE, y1: base, y2: base, stroke: "#bbb" });
  return [axis, ...mean, ...marks, shape("text", { x: 0, y: base - ROW + 14, fill: "#444" }, title)];
}

/** @param {Runs} current @param {Runs | null} previous */
export function distribution(current, previous) {
  const designs = previous ? [current, previous] : [current], times = designs.flatMap((each) => each.times.filter((time) => time !== null));
  if (!times.length) return null;
  const ticks = ticksFor(Math.min(...times), Math.max(...times)), bottom = designs.length * ROW;
  const across = (/** @type {number} */ time) => SIDE + (WIDTH - 2 * SIDE) * (time - ticks[0]) / (ticks[ticks.length - 1] - ticks[0]);
  const chart = shape("svg", { viewBox: `0 0 ${WIDTH} ${bottom + 30}`, role: "img", "aria-label": "The egress time of each seed" });
  chart.append(...row(current, "This design", "#0173b2", ROW, across), ...(previous ? row(previous, "Last design", "#949494", 2 * ROW, across) : []));
  const centred = { "text-anchor": "middle", fill: "#444" };
  chart.append(...ticks.map((tick) => shape("text", { x: across(tick), y: bottom + 14, ...centred }, String(tick))));
  const crushes = designs.some((each) => each.crushed.includes(true)) ? ", red if it has a crush" : "";
  chart.append(shape("text", { x: WIDTH / 2, y: bottom + 27, ...centred }, `egress time (s); a dot is a seed${crushes}`));
  return chart;
}
