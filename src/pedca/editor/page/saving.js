import { choose, notify } from "./dom.js";
import { change, store } from "./store.js";

/** @returns {Promise<boolean>} Whether it was saved. */
export async function save() {
  let reply = await change("save");
  if (reply.hasChangedOnDisk) {
    const choice = await choose(`${reply.error} If you load it, Undo brings back what you have here.`, ["Cancel", "Load it", "Overwrite it"]);
    if (choice === "Load it") await change("load");
    if (choice === "Overwrite it") reply = await change("save", { confirmed: true });
  }
  if (!reply.error && store.results.difference) notify("Saved. To keep the comparison too, press “Study file for this comparison”.");
  return !reply.error;
}

export async function offerDraft() {
  if (!store.scenario.hasDraft) return;
  const choice = await choose(`When the editor last stopped, ${store.scenario.file} had unsaved changes.`, ["Restore them", "Discard them"]);
  if (choice) await change("draft", { confirmed: choice === "Restore them" });
}
