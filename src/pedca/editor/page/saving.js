// Saving, and keeping in step with the file on disk and with the drafts of earlier editors.
import { confirmChoice } from "./confirming.js";
import { button, byId, notify } from "./dom.js";
import { ask, change, inTurn, on, selectedEntry, selectedShape, showFloor, store } from "./store.js";
import { watchTyping } from "./typing.js";

const UNDO_HINT = "If you load it, Undo brings back what you have here.";

/** @returns {Promise<boolean>} Whether it was saved. */
export async function save() {
  let reply = await change("save");
  if (reply.hasChangedOnDisk) {
    const choice = await confirmChoice("Overwrite the changes on disk?", [`${reply.error} ${UNDO_HINT}`], ["Cancel", "Load it", "Overwrite it"]);
    if (choice === "Load it") await change("load");
    if (choice === "Overwrite it") reply = await change("save", { confirmed: true });
  }
  if (!reply.error && store.results.difference) notify("Saved. To keep the comparison too, press “Study file for this comparison”.");
  return !reply.error;
}

/** @type {string | null} */
let noticedChange = null;

/** Load the file if it has changed, but ask first if that would replace unsaved work. Each change is mentioned once. */
export async function followDisk() {
  const disk = await inTurn(() => ask("disk"));
  if (disk.error) return;
  if (disk.changeOnDisk !== store.scenario.changeOnDisk || disk.filesStamp !== store.scenario.filesStamp) await showFloor();
  const { changeOnDisk, hasEdits, file } = store.scenario, isNew = changeOnDisk !== noticedChange;
  noticedChange = changeOnDisk;
  if (changeOnDisk === null || !isNew) return;
  if (!changeOnDisk) return notify(`${file} has been removed or emptied on disk. Save to write it again.`);
  const details = [`You also have unsaved work here. ${UNDO_HINT}`];
  if (hasEdits && await confirmChoice(`${file} has changed on disk.`, details, ["Keep my work", "Load it"]) !== "Load it") return;
  const { error } = await change("load");
  notify(error ? `${file} has changed on disk, and this is still the earlier text. ${error}` : `${file} had changed on disk, and has been loaded again.`);
}

async function offerDraft() {
  const { draft, file, hasEdits, canUndo } = store.scenario;
  if (!draft) return;
  const details = [
    `They are from ${new Date(1000 * draft.written).toLocaleString()}, and are kept until you restore or discard them.`,
    ...(draft.isOutdated ? ["The file has changed since, and they lack those changes. Saving will ask before it overwrites any."] : []),
    ...(hasEdits && canUndo ? ["They replace what you have here, which Undo brings back."] : []),
  ];
  const choice = await confirmChoice(`${file} had unsaved changes when the editor stopped.`, details, ["Restore them", "Later", "Discard them"]);
  if (choice && choice !== "Later") await change("draft", { confirmed: choice === "Restore them" });
}

/** Begin to guard the user's work, once the scenario is shown. */
export async function guardWork() {
  const offer = button("Draft…", offerDraft, { id: "draft", title: "Restore or discard earlier unsaved work" });
  const showOffer = () => { offer.hidden = !store.scenario.draft; };
  byId("unsaved").after(offer);
  showOffer();
  on(["scenario"], showOffer);
  watchTyping(() => String((selectedShape() ?? selectedEntry())?.key ?? ""));
  window.addEventListener("focus", followDisk);
  await followDisk();
  if (!store.scenario.canUndo) await offerDraft();
}
