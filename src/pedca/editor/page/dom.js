// All text goes into the page through these, as text and never as markup.
import { inPlanWords } from "./wording.js";

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {object} properties @param {(Node | string | null | false)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children.filter((child) => child !== null && child !== false));
  return made;
}

/** @param {string} label @param {() => unknown} onclick @param {Partial<HTMLButtonElement>} [others] */
export const button = (label, onclick, others) => make("button", { type: "button", onclick, ...others }, label);

const NOTICE_SECONDS = 12;
let noticeTimer = 0;

/** @param {string} text Empty hides it. */
export function notify(text) {
  Object.assign(byId("notice"), { textContent: inPlanWords(text), hidden: !text });
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => { byId("notice").hidden = true; }, 1000 * NOTICE_SECONDS);
}

/**
 * @param {string} question @param {string[]} choices Enter takes the first. @param {Node[]} more
 * @returns {Promise<string>} The choice; empty after Escape.
 */
export function choose(question, choices, ...more) {
  const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("dialog"));
  const buttons = choices.map((value, index) => make("button", { value, className: index ? "" : "main" }, value));
  dialog.replaceChildren(make("form", { method: "dialog" }, make("p", {}, question), ...more, make("div", { className: "row" }, ...buttons)));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => { dialog.onclose = () => resolve(dialog.returnValue); });
}
