// The list of what `pedca check` would say.
/** @import { Problem } from "./types" */
import { moveCamera } from "./camera.js";
import { button, byId, make } from "./dom.js";
import { placesOf } from "./overlay.js";
import { isUnder, on, select, selectedEntry, selectedShape, showFloor, store } from "./store.js";
import { inPlanWords } from "./wording.js";

/** @type {Record<string, string>} */
const TAB_OF_SECTION = { site: "Site", groups: "People", gates: "People", demand: "People", fire: "Fire" };

/** A key that is no object on the plan, such as the table of trips, is in the form of a tab. @param {string} section */
function showTabOf(section) {
  const name = TAB_OF_SECTION[section] ?? "Model";
  [...byId("tabs").querySelectorAll("button")].find((tab) => tab.textContent === name)?.click();
}

/** @param {Problem} problem */
async function goTo(problem) {
  const { floors, floorKey } = store.scenario, [, section, name] = problem.key;
  const floor = section === "floors" && !isUnder(problem.key, floorKey) && floors.find((each) => each === name || each === `${name}_1`);
  if (floor) await showFloor(floor);
  const [place] = placesOf(problem);
  if (place) moveCamera({ x: place[0], y: place[1] });
  select(problem.key);
  if (problem.key.length && !selectedShape() && !selectedEntry()) showTabOf(String(problem.key[0]));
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
