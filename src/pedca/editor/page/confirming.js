// Questions that stand between the user and a loss. Each has its own dialog, so that none replaces another.
import { make } from "./dom.js";

const MOST_LISTED = 12;

/**
 * @param {string} question @param {string[]} details @param {string[]} choices Enter takes the first, which must lose nothing.
 * @returns {Promise<string>} The choice; empty after Escape.
 */
export function confirmChoice(question, details, choices) {
  const more = details.length - MOST_LISTED;
  const lines = more > 1 ? [...details.slice(0, MOST_LISTED), `There are ${more} more such changes.`] : details;
  const buttons = choices.map((value, index) => make("button", { value, className: index ? "" : "main" }, value));
  const list = lines.length > 1 ? make("ul", {}, ...lines.map((line) => make("li", {}, line))) : make("p", {}, ...lines);
  const form = make("form", { method: "dialog" }, make("h2", {}, question), list, make("div", { className: "row" }, ...buttons));
  const dialog = make("dialog", { ariaLabel: question }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue);
    };
  });
}

/** Whether the user accepts all that an action brings with it. @param {import("./types").Action} action @param {string[]} consequences */
export async function confirmAction(action, consequences) {
  const verb = ["rename", "set"].includes(action.do) ? "Rename" : "Delete", name = action.key?.at(-1);
  const subject = typeof name === "string" && action.do !== "set" ? `“${name}”` : "it";
  return await confirmChoice(`${verb} ${subject}, with all that follows?`, consequences, ["Cancel", verb]) === verb;
}
