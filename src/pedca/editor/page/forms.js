// A form, from the fields that the server reads off the schema.
/** @import { Action, Field, Key } from "./types" */
import { button, make } from "./dom.js";
import { boundsOf, distance } from "./geometry.js";
import { acrossDoor } from "./snapping.js";
import { act, ask, isUnder, selectedShape, store } from "./store.js";

/** These are shown even while they are empty. The others wait under "More settings". */
const USUAL = ["name", "pace", "count", "start", "goal", "delay", "speed", "choose", "duration", "wait", "capacity"];
/** @type {Record<string, string[]>} */
const USUAL_BY_SECTION = { gates: ["open", "rate", "service"], demand: [], fire: ["height", "limits"] };
/** These are in the file's own coordinates, and the panel has fields in metres for them. */
const COORDINATES = ["shape", "at", "box", "edge"];
/** A value such as `25/min` or `1:30` has a unit of its own, so the field's would mislead. */
const OWN_UNIT = /\d\s*[a-z/°]|\d:\d/i;
const opened = new Set();

/** The values that a field's list offers. @param {Field} field @returns {Promise<string[]>} */
async function offeredFor({ key, label, kind, examples }) {
  const { areas, floors, groups } = store.scenario;
  if (label === "table" || (label === "file" && key[0] !== "site")) return (await ask("files"))[key[0] === "fire" ? "fire" : "tables"] ?? [];
  if (label === "floor" || label === "floors") return floors.filter(Boolean);
  if (label === "group") return groups.map(({ name }, index) => name || `group_${index + 1}`);
  if (label === "face") return areas;
  return kind === "names" ? [...(label === "start" ? ["everywhere"] : []), ...areas] : examples;
}

/** A list from which a name is added to the field, or another value put in it. @param {Field} field @param {HTMLInputElement} input */
function picker(field, input) {
  const list = make("select", { className: "picker", hidden: true }, new Option(""));
  list.onchange = () => {
    input.value = field.kind === "names" && input.value && input.value !== "everywhere" ? `${input.value}, ${list.value}` : list.value;
    input.dispatchEvent(new Event("change"));
  };
  offeredFor(field).then((offered) => {
    list.append(...offered.map((each) => new Option(each, each)));
    if (offered.length) Object.assign(list, { hidden: false, ariaLabel: `Choices for ${field.label}` });
  });
  return list;
}

/** A row needs both its keys, so the step comes and goes with the count. @param {Field} field @param {string} text @returns {Action} */
function setting({ key, kind, label }, text) {
  const action = { do: "set", key, kind, text }, shape = selectedShape(), stepKey = [...key.slice(0, -1), "step"];
  if (label !== "repeat" || !shape || (text && shape.offsets.length)) return action;
  const [start, end] = shape.form === "point" ? acrossDoor(shape) : boundsOf(shape.points);
  const step = shape.form === "point" ? [0, 1].map((axis) => (end[axis] - start[axis]) * (1 + 1 / distance(start, end))) : [end[0] - start[0] + 1, 0];
  return { do: "several", parts: [action, { do: "set", key: stepKey, text: text && JSON.stringify(step.map((metres) => +metres.toFixed(3))) }] };
}

/** @param {Field} field */
function control(field) {
  if (field.kind !== "choice") return make("input", { value: field.text, placeholder: field.default, readOnly: field.isLocked, spellcheck: false });
  const unset = new Option(field.default ? `${field.default} (the default)` : "", "");
  const choices = new Set([...field.choices, field.text].filter(Boolean));
  return make("select", {}, unset, ...[...choices].map((each) => new Option(each, each, false, each === field.text)));
}

/** @param {HTMLInputElement | HTMLSelectElement} input @param {string} text */
export function unitBeside(input, text) {
  const unit = make("span", { className: "unit" }, text), showUnit = () => unit.classList.toggle("overridden", OWN_UNIT.test(input.value));
  input.addEventListener("input", showUnit);
  showUnit();
  return unit;
}

const labelOf = (/** @type {Field} */ { label }) => label.replaceAll("_", " ");

/** A list of entries, such as a crowd's stops. A new entry begins with an area. @param {Field} field */
function listElement(field) {
  const entries = (field.fields ?? []).map(({ key, fields }, index) => {
    const legend = make("legend", {}, `stop ${index + 1} `, button("Remove", () => act({ do: "delete", key }), { className: "small" }));
    return make("fieldset", {}, legend, ...folded(key, fields ?? []));
  });
  const list = make("select", { className: "adder" }, new Option("Add a stop at…", ""), ...store.scenario.areas.map((name) => new Option(name, name)));
  list.onchange = () => act({ do: "append", key: field.key, text: list.value });
  return make("div", { title: field.help }, ...entries, list);
}

/** @param {Field} field @returns {HTMLElement} */
function fieldElement(field) {
  if (field.kind === "list") return listElement(field);
  if (field.fields) return make("fieldset", { title: field.help }, make("legend", {}, labelOf(field)), ...folded(field.key, field.fields));
  const input = control(field), id = JSON.stringify(field.key);
  input.id = id;
  input.onchange = () => act(setting(field, input.value));
  const unit = unitBeside(input, field.unit), extra = input instanceof HTMLInputElement ? picker(field, input) : null;
  const help = COORDINATES.includes(field.label) ? `${field.help} It is in the coordinates of the file.` : field.help;
  input.title = help;
  return make("div", { className: "field" }, make("label", { htmlFor: id }, labelOf(field)), input, unit, extra, make("span", { className: "quiet help" }, help));
}

/** The usual fields, and the others under a heading that opens. @param {Key} key @param {Field[]} fields */
function folded(key, fields) {
  const name = JSON.stringify(key), usual = USUAL_BY_SECTION[key[0]] ?? USUAL;
  const isDrawn = (/** @type {Field} */ field) => isUnder(key, selectedShape()?.key ?? null) && [...COORDINATES, "top", "bottom"].includes(field.label);
  const isUsual = (/** @type {Field} */ field) => !isDrawn(field) && (field.text || field.isRequired || usual.includes(field.label) || fields.length < 5);
  const shown = fields.filter(isUsual).sort((one, other) => Number(other.isRequired) - Number(one.isRequired));
  const rare = fields.filter((field) => !isUsual(field));
  const more = make("details", { open: opened.has(name) }, make("summary", {}, "More settings"), ...rare.map(fieldElement));
  more.ontoggle = () => (more.open ? opened.add(name) : opened.delete(name));
  return [...shown.map(fieldElement), rare.length > 0 && more];
}

export function markProblems() {
  for (const input of document.querySelectorAll(".field [id^='[']")) {
    input.ariaInvalid = String(Boolean(store.check?.problems.some((each) => each.isError && isUnder(each.key, JSON.parse(input.id)))));
  }
}

/** @param {Key} key @returns {Promise<Field[]>} */
const fieldsAt = async (key) => (await ask("form", { key })).fields ?? [];

/** @param {Key} key @param {string[]} elsewhere These fields are left out. */
export async function formFor(key, elsewhere = []) {
  return make("div", {}, ...folded(key, (await fieldsAt(key)).filter(({ label }) => !elsewhere.includes(label))));
}

/** The heading and the form of a section that the scenario may not have yet. @param {string} name @param {string} title */
export async function sectionForm(name, title) {
  const section = (await fieldsAt([])).find(({ label }) => label === name);
  const remove = Boolean(section?.text) && button("Remove", () => act({ do: "delete", key: [name] }));
  const fields = section?.fields ? folded([name], section.fields) : section ? [fieldElement(section)] : [];
  return make("div", {}, make("div", { className: "row" }, make("h2", {}, title), remove), ...fields);
}
