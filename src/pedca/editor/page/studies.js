// The Study tab, which starts an assessment or a question and shows its answer.
/** @import { Key, Study } from "./types" */
import { button, byId, choose, make } from "./dom.js";
import { unitBeside } from "./forms.js";
import { save } from "./saving.js";
import { ask, inTurn, on, store } from "./store.js";
import { entryTitle, inPlanWords } from "./wording.js";

const POLL_EVERY = 1000;  // milliseconds
const QUESTIONS = { assessment: "Is everyone out in time?", least: "How wide must a door be?", most: "How many people may there be?" };
const LOSSES = { exits: "each exit in turn", stairs: "each stair in turn", "": "nothing" };
/** What has been typed outlives the form, which is drawn again after each edit. @type {Record<string, string>} */
const typed = { kind: "assessment", "assessment-discount": "exits", "least-low": "0.8", "least-high": "3" };
const answer = make("div", { id: "study-answer", ariaLive: "polite" });
let timer = 0, shown = "";

/** @param {Study} study */
function answerParts({ file, state, seconds, answer: lines, messages, reports, isStale }) {
  if (state === "running") {
    const progress = make("p", { className: "quiet" }, `${file} has run for ${Math.round(seconds)} s. You can go on drawing, but do not save until it ends.`);
    return [progress, button("Stop", () => poll("stop-study"))];
  }
  if (state === "cancelled") return [make("p", { className: "quiet" }, `${file} was stopped.`)];
  const links = reports.map((path) => make("a", { href: `study/${path.split("/").map(encodeURIComponent).join("/")}`, target: "_blank", rel: "noopener" }, path.endsWith(".pdf") ? "Open the PDF" : "Open the report"));
  // Each case has its own answer, and none may stand out: the first, with nothing lost, is the most hopeful.
  const isNote = (/** @type {string} */ line) => line.startsWith(" "), answers = lines.filter((line) => !isNote(line));
  return [
    ...(isStale ? [make("p", { className: "warning" }, "The scenario has changed since this study. Start it again.")] : []),
    ...answers.map((line) => make("p", {}, make("b", {}, line))),
    make("div", { className: "row" }, ...links, make("span", { className: "quiet" }, file)),
    ...messages.map((line) => make("p", { className: state === "failed" ? "error" : "warning" }, inPlanWords(line))),
    ...(answers.length > 1 && lines.some(isNote) ? lines : lines.filter(isNote)).map((line) => make("p", { className: "quiet" }, line)),
  ];
}

async function poll(name = "study", body = {}) {
  const { study } = await ask(name, body);
  if (!study) return;
  clearTimeout(timer);
  const now = JSON.stringify({ ...study, seconds: 0 });
  if (now !== shown) answer.replaceChildren(...answerParts(study));
  else if (study.state === "running") answer.firstChild?.replaceWith(answerParts(study)[0]);
  shown = now;
  if (study.state === "running") timer = window.setTimeout(poll, POLL_EVERY);
}

/** @param {string} label @param {string} name @param {string | Record<string, string>} unitOrChoices */
function field(label, name, unitOrChoices, isRequired = true) {
  const id = name === "kind" ? name : `${typed.kind}-${name}`, isTyped = typeof unitOrChoices === "string";
  const options = isTyped ? [] : Object.entries(unitOrChoices).map(([value, text]) => new Option(text, value, false, value === (typed[id] ?? "")));
  const control = isTyped ? make("input", { value: typed[id] ?? "" }) : make("select", {}, ...options);
  Object.assign(control, { id: `study-${id}`, name, required: isRequired, oninput: () => { typed[id] = control.value; } });
  return make("div", { className: "field" }, make("label", { htmlFor: control.id }, label), control, isTyped && unitBeside(control, unitOrChoices));
}

/** @param {[Key, string][]} keys */
const choicesOf = (keys) => Object.fromEntries(keys.map(([key, title]) => [JSON.stringify(key), title]));

function fields() {
  const { shapes, groups } = store.scenario, losing = field("losing", "discount", LOSSES, false);
  if (typed.kind === "assessment") return [field("available time", "limit", "s", false), losing];
  const doors = choicesOf(shapes.filter(({ kind }) => kind === "door" || kind === "stairwell").map(({ key, name }) => [[...key, "width"], name]));
  const crowds = choicesOf(groups.map((group) => [[...group.key, "count"], group.name ? `${entryTitle(group)} (${group.name})` : entryTitle(group)]));
  const [label, choices, unit] = typed.kind === "least" ? ["door", doors, "m"] : ["crowd", crowds, "people"];
  const advice = typed.kind === "least" ? "Draw a door with the tool Exit (E), or double-click an exit of the drawing." : "Draw a crowd with the tool Crowd (C).";
  const range = make("div", { className: "pairs" }, field("from", "low", unit), field("to", "high", unit));
  return [field(label, "key", choices), !Object.keys(choices).length && make("p", { className: "warning" }, advice), range, field("all out within", "limit", "s"), losing];
}

/** @param {SubmitEvent} event */
async function start(event) {
  event.preventDefault();
  const { key, ...values } = Object.fromEntries(new FormData(/** @type {HTMLFormElement} */ (event.target)));
  if (await inTurn(async () => store.scenario.isUnsaved)) {
    const isWanted = await choose("A study is run on the scenario's file, which has unsaved changes.", ["Save", "Cancel"]) === "Save";
    if (!isWanted || !await save()) return;
  }
  await poll("start-study", { ...values, key: JSON.parse(String(key ?? "[]")) });
  byId("panel").scrollTop = 0;
}

function studyForm() {
  const question = field("question", "kind", QUESTIONS);
  const note = make("p", { className: "quiet" }, "This writes a study file beside the scenario, and runs it. The time must be met in 95% of runs. It uses the pace in the Model tab, where “design” caps the flows at design values.");
  const form = make("form", { onsubmit: start }, question, ...fields(), make("button", { className: "main" }, "Start the study"), note);
  question.onchange = () => {
    form.replaceWith(studyForm());
    byId("study-kind").focus();
  };
  return form;
}

export const studyTab = () => [answer, studyForm()];

on(["scenario"], poll);
