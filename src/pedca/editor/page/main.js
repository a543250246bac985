import { byId } from "./dom.js";
import { showLabels } from "./labels.js";
import { showObjects } from "./objects.js";
import { showOverlay } from "./overlay.js";
import { showPanel } from "./panel.js";
import { fit, showPlan } from "./plan.js";
import { showPlayback } from "./playback.js";
import { listenToPointer } from "./pointer.js";
import { showProblems } from "./problems.js";
import { run, showResults } from "./results.js";
import { guardWork, save } from "./saving.js";
import { act, change, on, select, showFloor, store } from "./store.js";
import { showUnderlay } from "./underlay.js";

function drawHeader() {
  const { file, isUnsaved, canUndo, canRedo, floors, floor } = store.scenario;
  document.title = `${isUnsaved ? "• " : ""}${file} – pedca`;
  byId("file").textContent = file;
  byId("unsaved").textContent = isUnsaved ? "not saved" : "saved";
  byId("undo").disabled = !canUndo;
  byId("redo").disabled = !canRedo;
  byId("floors").hidden = !floor;
  byId("floor").replaceChildren(...floors.map((name) => new Option(name, name, false, name === floor)).reverse());
}

async function addFloor() {
  const { selected, error } = await act({ do: "add", kind: "floor" });
  if (!error) await showFloor(selected.at(-1));
}

let valueAtFocus = "";

/** Ctrl+Z first takes back what has been typed in a field, and then the scenario's changes. @param {EventTarget | null} field */
const hasTyping = (field) => (field instanceof HTMLInputElement && field.value !== valueAtFocus) || (field instanceof HTMLTextAreaElement && field.value !== store.scenario.text);

/** @param {KeyboardEvent} event */
function onShortcut(event) {
  const field = event.target instanceof HTMLElement ? event.target.closest("input, textarea") : null;
  const undo = () => change(event.shiftKey ? "redo" : "undo"), redo = () => change("redo");
  const action = { s: save, enter: run, z: !hasTyping(field) && undo, y: !hasTyping(field) && redo }[event.key.toLowerCase()];
  if (!action || !(event.ctrlKey || event.metaKey) || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  if (field instanceof HTMLElement) field.blur();
  action();
}

for (const show of [showPlan, showPlayback, showOverlay, showLabels, showUnderlay, showObjects, showPanel, showProblems, showResults]) show();
on(["scenario"], drawHeader);
await showFloor();
if (store.scenario) {
  listenToPointer();
  fit();
  byId("save").onclick = save;
  byId("undo").onclick = () => change("undo");
  byId("redo").onclick = () => change("redo");
  byId("add-floor").onclick = addFloor;
  byId("floor").onchange = () => showFloor(byId("floor").value).then(() => { byId("floor").blur(); select(null); fit(); });
  document.addEventListener("focusin", ({ target }) => { valueAtFocus = target instanceof HTMLInputElement ? target.value : ""; });
  document.addEventListener("keydown", onShortcut);
  await guardWork();
}
