// Starting runs, and showing them as they finish.
/** @import { Runs } from "./types" */
import { distribution } from "./distribution.js";
import { button, byId, choose, make, notify } from "./dom.js";
import { fireResults } from "./fire.js";
import { followDisk, save } from "./saving.js";
import { announce, ask, inTurn, isTypingSettled, on, store } from "./store.js";
import { inPlanWords } from "./wording.js";

const POLL_EVERY = 150, WHILE_COMPILING = 500, WHILE_IDLE = 1000;  // milliseconds
const ASKED_WHILE_IDLE = 8;  // times, since compiling may be about to begin
let timer = 0, shown = "";

async function poll(idle = 0) {
  const results = await ask("results");
  clearTimeout(timer);
  if (results.error) return;
  store.results = results;
  announce("results");
  const isBusy = results.compiling || results.current?.state === "running" || !store.check;
  if (isBusy) timer = window.setTimeout(poll, results.compiling ? WHILE_COMPILING : POLL_EVERY);
  else if (idle < ASKED_WHILE_IDLE) timer = window.setTimeout(() => poll(idle + 1), WHILE_IDLE);
}

/** After any change that is still on its way. */
export async function run() {
  await followDisk();
  await inTurn(async () => {
    if (!byId("seeds").reportValidity() || !await isTypingSettled("Nothing was run")) return;
    await ask("run", { seeds: byId("seeds").valueAsNumber || 30 });
    await poll();
  });
}

async function offerStudy() {
  if (store.scenario.isUnsaved) {
    const isWanted = await choose("The study refers to the scenario's file, so that must be saved first.", ["Save", "Cancel"]) === "Save";
    if (!isWanted || !await save()) return;
  }
  const { text } = await ask("comparison"), write = "Write it beside the scenario";
  if (!text || await choose("This study repeats the comparison, with a full report.", [write, "Cancel"], make("pre", {}, text)) !== write) return;
  const { path } = await ask("comparison", { confirmed: true });
  if (path) notify(`Written. Run it with: pedca study ${path.includes(" ") ? JSON.stringify(path) : path}`);
}

/** @param {Runs} runs */
function headline({ times, meanText, high, seeds, state, fire }) {
  const first = times[0] === null ? "does not finish" : `takes ${times[0].toFixed(1)} s`;
  const count = times.length === seeds ? `${seeds} seeds` : `${times.length} of ${seeds} seeds${state === "cancelled" ? ", cancelled" : ""}`;
  const unfinished = fire?.incapacitates ? "The fire incapacitates people." : "The site does not always empty.";
  const title = meanText === null ? unfinished : `The site empties in ${meanText} s${times.length > 1 ? " on average" : ""}${fire?.fails ? ", which is too late for the fire" : ""}.`;
  const tail = high === null ? "" : ` The 95th percentile is ${high.toFixed(1)} s.`;
  return [
    make("p", { className: "headline", id: "headline" }, make("b", {}, title), tail),
    make("p", { className: "quiet", id: "progress" }, `${count}. Seed 0, which is played, ${first}. The interval covers chance, not the model's error.`),
  ];
}

function answer() {
  const { current, previous, difference } = store.results;
  if (!current || (current.isStale && !current.times.length && current.state !== "running")) return [make("p", { className: "quiet" }, "Press Run to see how long the site takes to empty.")];
  if (current.failure) return [make("p", { className: "error" }, `It cannot be run: ${inPlanWords(current.failure)}`)];
  if (!current.times.length) return [make("p", { id: "progress" }, current.state === "cancelled" ? "The run was cancelled." : "Running…")];
  const queues = current.bottlenecks.map((each) => make("p", { className: "quiet" }, `Bottleneck: the ${each.name}, with ${Math.round(100 * each.share)}% of the waiting.`));
  const study = difference && current.state !== "running" ? [button("Study file for this comparison", offerStudy)] : [];
  const body = make("div", { className: current.isStale ? "stale" : "" },
    ...headline(current), ...fireResults(current), ...current.warnings.map((text) => make("p", { className: "warning" }, text)),
    distribution(current, difference ? previous : null), difference && make("p", { id: "difference" }, difference), ...study, ...queues);
  return [...(current.isStale ? [make("p", { className: "warning" }, "The scenario or one of its files has changed since these runs. Run again.")] : []), body];
}

function drawResults() {
  const { compiling, ...runs } = store.results;
  byId("compiling").hidden = !compiling;
  if (compiling) {
    Object.assign(byId("compiled"), { max: compiling.functions + 1, value: compiling.done });
    const done = `${compiling.done} of ${compiling.functions} functions, ${Math.round(compiling.seconds)} s`;
    byId("compiling-text").textContent = `Compiling the model: ${done}. This happens once, and takes about half a minute. You can go on drawing.`;
  }
  byId("cancel").hidden = runs.current?.state !== "running";
  if (JSON.stringify(runs) !== shown) byId("answer").replaceChildren(...answer());
  shown = JSON.stringify(runs);
}

export function showResults() {
  byId("run").onclick = run;
  byId("cancel").onclick = () => ask("cancel").then(() => poll());
  on(["results"], drawResults);
  on(["scenario"], poll);
}
