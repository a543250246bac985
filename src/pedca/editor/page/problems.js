// The list of what `pedca check` would say.
/** @import { Problem } from "./types" */
import { moveCamera } from "./camera.js";
import { button, byId, make } from "./dom.js";
import { placesOf } from "./overlay.js";
import { on, select, store } from "./store.js";
import { inPlanWords } from "./wording.js";

/** @param {Problem} problem */
function goTo(problem) {
  const [place] = placesOf(problem);
  if (place) moveCamera({ x: place[0], y: place[1] });
  select(problem.key);
}

/** @param {number} count @param {string} noun */
const counted = (count, noun) => (count ? [`${count} ${noun}${count > 1 ? "s" : ""}`] : []);

function drawProblems() {
  byId("problems").classList.toggle("stale", !store.check);
  byId("problem-count").textContent = "Checking…";
  if (!store.check) return;
  const { problems } = store.check, errors = problems.filter((problem) => problem.isError).length;
  byId("problem-count").textContent = [...counted(errors, "error"), ...counted(problems.length - errors, "warning")].join(", ") || "No problems";
  byId("problems").replaceChildren(...problems.map((problem, index) => {
    const text = `${index + 1}. ${inPlanWords(problem.text)}`;
    return make("li", {}, button(text, () => goTo(problem), { className: problem.isError ? "error" : "warning", title: problem.line ? `Line ${problem.line} of the text` : "" }));
  }));
}

export const showProblems = () => on(["scenario", "check"], drawProblems);
