// The side panel: what is selected; or else the people, the site, the model, or the file's text.
/** @import { Entry, Key } from "./types" */
import { dimensionsOf } from "./dimensions.js";
import { button, byId, make } from "./dom.js";
import { formFor, markProblems, sectionForm } from "./forms.js";
import { LAYER_TINTS } from "./plan.js";
import { deleteSelection, duplicate, selectedShapes } from "./selection.js";
import { act, change, on, select, selectedEntry, selectedShape, store } from "./store.js";
import { studyTab } from "./studies.js";
import { entryTitle, shapeTitle } from "./wording.js";

const ROLES = { obstacles: "wall", ignored: "ignored", doors: "doors", windows: "windows", stairs: "stairs", exits: "exits", starts: "starts", walkable: "floor" };

/** @param {string} title @param {(Node | false)[]} buttons */
const heading = (title, ...buttons) => make("div", { className: "row" }, make("h2", {}, title), ...buttons);
/** @param {Entry} entry */
const entryButton = (entry) => make("button", { className: "entry", onclick: () => select(entry.key) }, make("b", {}, entryTitle(entry)), ` ${entry.name} `, make("span", { className: "quiet" }, entry.summary));

async function people() {
  const { groups, gates } = store.scenario;
  return [
    heading("Crowds", button("Add crowd", () => act({ do: "add", kind: "group" }))), ...groups.map(entryButton),
    heading("Gates", button("Add gate", () => act({ do: "add", kind: "gate" }))), ...gates.map(entryButton),
    await sectionForm("demand", "Table of trips"),
  ];
}

async function fire() {
  const advice = "Pick a fire's file from the list: the .smv of FDS, the _compartments.csv of CFAST, or a table. It must be in the scenario's folder, or below it.";
  return [make("p", { className: "quiet" }, advice), await sectionForm("fire", "Fire")];
}

function layers() {
  return store.backdrop.layers.map(({ name, role }, index) => {
    const options = Object.entries(ROLES).map(([value, label]) => new Option(label, value, false, value === role));
    const list = make("select", { id: `layer-${index}` }, ...options), swatch = make("span", { ariaHidden: "true" }, "■");
    list.onchange = () => act({ do: "layer", text: name, role: list.value });
    swatch.style.color = LAYER_TINTS[role] ?? "#0173b2";
    return make("div", { className: "field" }, make("label", { htmlFor: list.id }, name), list, swatch);
  });
}

async function site() {
  const { floor, floorKey } = store.scenario;
  const remove = floorKey.length > 1 && button("Delete floor", () => act({ do: "delete", key: floorKey }));
  return [...(store.backdrop.layers.length ? [heading("Layers"), ...layers()] : []), heading(floor ? `Floor ${floor}` : "Site", remove), await formFor(floorKey)];
}

async function model() {
  return [heading("Model"), await formFor(["model"]), heading("Run"), await formFor([], ["fire", "demand"]), heading("Measures"), await formFor(["measure"])];
}

function text() {
  const area = make("textarea", { id: "text", value: store.scenario.text, spellcheck: false, ariaLabel: "The scenario's text" });
  area.onchange = () => change("text", { text: area.value });
  return [make("p", { className: "quiet" }, "This is what Save writes. A change takes effect when you leave the box."), area];
}

/** @type {Record<string, () => Node[] | Promise<Node[]>>} */
const TABS = { People: people, Site: site, Fire: fire, Model: model, Study: studyTab, Text: text };
let tab = "People", newest = 0, shown = "";

/** @param {Key} key */
async function selection(key) {
  const shape = selectedShape(), entry = selectedEntry(), { groups, gates } = store.scenario;
  if (!shape && !entry) return null;
  const count = selectedShapes().length, title = count > 1 ? `${count} objects` : shape ? shapeTitle(shape) : entry ? entryTitle(entry) : "";
  const copy = Boolean(shape && shape.kind !== "outline") && button("Duplicate", duplicate, { title: "Ctrl+D" });
  const parts = /** @type {Node[]} */ ([heading(title, copy, button("Delete", deleteSelection))]);
  if (count > 1) return [...parts, make("p", { className: "quiet" }, "Drag one of them, or press the arrow keys, to move them all.")];
  if (shape?.name && shape.key.at(-1) === shape.name) {
    const name = make("input", { id: "name", value: shape.name });
    name.onchange = () => act({ do: "rename", key: shape.key, text: name.value });
    parts.push(make("div", { className: "field" }, make("label", { htmlFor: "name" }, "name"), name));
  }
  if (shape) parts.push(dimensionsOf(shape));
  const users = shape?.name ? [...groups, ...gates].filter((each) => each.areas.includes(shape.name)) : [];
  return [...parts, await formFor(shape?.key ?? entry?.key ?? key), ...users.map(entryButton)];
}

/** What is being typed stays, and so does the focus. */
async function drawPanel() {
  const turn = ++newest, own = store.selected && await selection(store.selected), parts = own ?? await TABS[tab]();
  if (turn !== newest) return;
  const before = document.activeElement, unfinished = before instanceof HTMLElement && "isTyped" in before.dataset;
  for (const each of byId("tabs").querySelectorAll("button")) each.ariaPressed = String(!own && each.textContent === tab);
  if (unfinished) return;
  byId("panel").replaceChildren(...parts);
  if (shown !== String(own ? store.selected : tab)) byId("panel").scrollTop = 0;
  shown = String(own ? store.selected : tab);
  const after = before?.id && !before.isConnected ? byId(before.id) : null;
  after?.focus();
  if (after instanceof HTMLInputElement) after.select();
  markProblems();
}

function listExits() {
  const exits = store.check?.built?.exits ?? [];
  byId("exits").hidden = !exits.length;
  byId("exit-list").replaceChildren(...exits.map((exit) => make("li", {}, exit.text)));
}

export function showPanel() {
  byId("tabs").append(...Object.keys(TABS).map((name) => button(name, () => { tab = name; select(null); })));
  const note = (/** @type {Event} */ event) => {
    const { target } = event;
    if (target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && event.type === "input")) target.dataset.isTyped = "";
    else if (target instanceof HTMLElement) delete target.dataset.isTyped;
  };
  byId("panel").oninput = byId("panel").onchange = note;
  on(["scenario", "selected"], drawPanel);
  on(["check"], markProblems);
  on(["check"], listExits);
}
