// The side panel: what is selected; or else the people, the site, the model, or the file's text.
/** @import { Entry, Key } from "./types" */
import { button, byId, make } from "./dom.js";
import { formFor, markProblems } from "./forms.js";
import { LAYER_TINTS } from "./plan.js";
import { act, change, deleteSelected, on, select, selectedEntry, selectedShape, store } from "./store.js";

/** @type {Record<string, string>} */
const KINDS = { outline: "Floor outline", wall: "Wall", cleared: "Cleared", area: "Area", door: "Door", stairwell: "Stairwell", lift: "Lift", line: "Measuring line", measured: "Measured area" };
const ROLES = { obstacles: "wall", ignored: "ignored", doors: "doors", windows: "windows", stairs: "stairs", exits: "exits", starts: "starts", walkable: "floor" };

/** @param {string} title @param {(Node | false)[]} buttons */
const heading = (title, ...buttons) => make("div", { className: "row" }, make("h2", {}, title), ...buttons);
/** @param {Entry} entry */
const entryButton = ({ key, name, summary }) => make("button", { className: "entry", onclick: () => select(key) }, make("b", {}, name), " ", make("span", { className: "quiet" }, summary));

function people() {
  const { groups, gates } = store.scenario;
  return [
    heading("Groups", button("Add group", () => act({ do: "add", kind: "group" }))), ...groups.map(entryButton),
    heading("Gates", button("Add gate", () => act({ do: "add", kind: "gate" }))), ...gates.map(entryButton),
  ];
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
  return [heading("Model"), await formFor(["model"]), heading("Run"), await formFor([]), heading("Measures"), await formFor(["measure"])];
}

function text() {
  const area = make("textarea", { id: "text", value: store.scenario.text, spellcheck: false, ariaLabel: "The scenario's text" });
  area.onchange = () => change("text", { text: area.value });
  return [make("p", { className: "quiet" }, "This is what Save writes. A change takes effect when you leave the box."), area];
}

/** @type {Record<string, () => Node[] | Promise<Node[]>>} */
const TABS = { People: people, Site: site, Model: model, Text: text };
let tab = "People", newest = 0, shown = "";

/** @param {Key} key */
async function selection(key) {
  const shape = selectedShape(), entry = selectedEntry(), { groups, gates } = store.scenario;
  if (!shape && !entry) return null;
  const title = shape ? KINDS[shape.kind] : `${key[0] === "groups" ? "Group" : "Gate"} ${entry?.name}`;
  const parts = /** @type {Node[]} */ ([heading(title, button("Delete", deleteSelected))]);
  if (shape?.name) {
    const name = make("input", { id: "name", value: shape.name });
    name.onchange = () => act({ do: "rename", key: shape.key, text: name.value });
    parts.push(make("div", { className: "field" }, make("label", { htmlFor: "name" }, "name"), name));
  }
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
