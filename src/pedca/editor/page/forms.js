// A form, from the fields that the server reads off the schema.
/** @import { Field, Key } from "./types" */
import { make } from "./dom.js";
import { act, ask, isUnder, store } from "./store.js";

/** Shown even while they are empty. The others wait under "More keys". */
const USUAL = ["name", "pace", "count", "start", "goal", "delay", "speed", "choose", "duration"];
const USUAL_OF_A_GATE = ["open", "rate", "service"];
const opened = new Set();

/** A list from which a name is added to the field, or a form of distribution put in it. @param {Field} field @param {HTMLInputElement} input */
function picker(field, input) {
  const isNames = field.kind === "names";
  const offered = isNames ? [...(field.label === "start" ? ["everywhere"] : []), ...store.scenario.areas] : field.examples;
  const list = make("select", { className: "picker", ariaLabel: `Choices for ${field.label}` }, new Option(""), ...offered.map((each) => new Option(each, each)));
  list.onchange = () => {
    input.value = isNames && input.value && input.value !== "everywhere" ? `${input.value}, ${list.value}` : list.value;
    input.dispatchEvent(new Event("change"));
  };
  return offered.length ? list : null;
}

/** @param {Field} field */
function control(field) {
  if (field.kind !== "choice") return make("input", { value: field.text, placeholder: field.default, readOnly: field.isLocked, spellcheck: false });
  const unset = new Option(field.default ? `${field.default} (the default)` : "", "");
  const choices = new Set([...field.choices, field.text].filter(Boolean));
  return make("select", {}, unset, ...[...choices].map((each) => new Option(each, each, false, each === field.text)));
}

/** @param {Field} field @returns {HTMLElement} */
function fieldElement(field) {
  if (field.fields) return make("fieldset", { title: field.help }, make("legend", {}, field.label), ...field.fields.map(fieldElement));
  const input = control(field), id = JSON.stringify(field.key);
  input.id = id;
  input.onchange = () => act({ do: "set", key: field.key, kind: field.kind, text: input.value });
  const extra = input instanceof HTMLInputElement ? picker(field, input) : null;
  return make("div", { className: "field" }, make("label", { htmlFor: id }, field.label), input, extra, make("span", { className: "quiet" }, field.help));
}

export function markProblems() {
  for (const input of document.querySelectorAll(".field [id^='[']")) {
    input.ariaInvalid = String(Boolean(store.check?.problems.some((each) => each.isError && isUnder(each.key, JSON.parse(input.id)))));
  }
}

/** @param {Key} key */
export async function formFor(key) {
  /** @type {Field[]} */
  const fields = (await ask("form", { key })).fields ?? [], name = JSON.stringify(key);
  const isUsual = (/** @type {Field} */ field) => field.text || field.isRequired || (key[0] === "gates" ? USUAL_OF_A_GATE : USUAL).includes(field.label) || fields.length < 4;
  const rare = fields.filter((field) => !isUsual(field));
  const more = make("details", { open: opened.has(name) }, make("summary", {}, "More keys"), ...rare.map(fieldElement));
  more.ontoggle = () => (more.open ? opened.add(name) : opened.delete(name));
  return make("div", {}, ...fields.filter(isUsual).map(fieldElement), rare.length > 0 && more);
}
