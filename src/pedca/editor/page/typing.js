// Typing that the server refused. It stays in its field, with the error, until it is corrected or discarded.
import { confirmChoice } from "./confirming.js";
import { byId, make } from "./dom.js";

/** @typedef {{ id: string, owner: string, label: string, text: string }} Typing */
/** @type {Map<string, Typing & { error: string }>} */
const refused = new Map();
const restored = new WeakSet();
/** @type {Event | null} */
let lastChange = null;
let ownerShown = () => "";

/** The field whose change is being handled right now, if any. @returns {Typing | null} */
export function currentTyping() {
  const field = lastChange?.eventPhase ? lastChange.target : null;
  if (!(field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement) || !field.id) return null;
  return { id: field.id, owner: ownerShown(), label: field.labels?.[0]?.textContent ?? field.ariaLabel ?? "", text: field.value };
}

/** The panel is drawn anew after each change, from what the server holds. */
function restore() {
  for (const { id, owner, text, error } of refused.values()) {
    const field = byId(id);
    if (!field || owner !== ownerShown() || restored.has(field)) continue;
    restored.add(field);
    field.value = text;
    const note = make("p", { className: "error refusal", role: "alert" }, error);
    note.style.gridColumn = "1 / -1";
    if (field instanceof HTMLTextAreaElement) field.before(note);
    else field.parentElement?.append(note);
  }
}

/** @param {Typing} typing @param {string | undefined} error */
export function settleTyping(typing, error) {
  if (error) refused.set(typing.owner + typing.id, { ...typing, error });
  else refused.delete(typing.owner + typing.id);
}

export const hasRefusedTyping = () => refused.size > 0;
/** Correcting the whole text later would undo whatever was changed meanwhile. */
export const hasRefusedText = () => refused.has("text");

/** Whether nothing refused is left, since there was none or the user has discarded it. @param {string} outcome */
export async function clearTyping(outcome) {
  if (!refused.size) return true;
  const details = [...refused.values()].map(({ label, error }) => `${label}: ${error}`), discard = "Discard it and go on";
  if (await confirmChoice(`${outcome}, since what you typed cannot be read.`, details, ["Let me correct it", discard]) !== discard) return false;
  refused.clear();
  return true;
}

/** @param {() => string} owner Tells apart the fields of different objects that have one id. */
export function watchTyping(owner) {
  ownerShown = owner;
  document.addEventListener("change", (event) => { lastChange = event; }, true);
  new MutationObserver(restore).observe(byId("panel"), { childList: true, subtree: true });
  window.addEventListener("beforeunload", (event) => refused.size && event.preventDefault());
}
