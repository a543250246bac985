// The scenario lives on the server, so a reload loses nothing. This is the page's copy, and its way to change it.
/** @import { Action, Backdrop, Check, Key, Results, Scenario } from "./types" */
import { confirmAction } from "./confirming.js";
import { notify } from "./dom.js";
import { clearTyping, currentTyping, hasRefusedText, hasRefusedTyping, settleTyping } from "./typing.js";

export const store = {
  scenario: /** @type {Scenario} */ (/** @type {unknown} */ (null)),
  backdrop: /** @type {Backdrop} */ ({ ground: [], layers: [], picture: null }),
  /** Null while the scenario is newer than its last check. */
  check: /** @type {Check | null} */ (null),
  results: /** @type {Results} */ ({ compiling: null, current: null, previous: null, difference: null }),
  selected: /** @type {Key | null} */ (null),
};

/** @typedef {"scenario" | "backdrop" | "check" | "results" | "selected" | "camera" | "settled"} Topic */
const events = new EventTarget();
/** @param {Topic} topic */
export const announce = (topic) => events.dispatchEvent(new Event(topic));
/** @param {Topic[]} topics @param {() => unknown} listener */
export function on(topics, listener) {
  for (const topic of topics) events.addEventListener(topic, () => listener());
}

/** Whether the first is the second, or lies under it. @param {Key | null} key @param {Key | null} above */
export const isUnder = (key, above) => Boolean(key && above?.length && above.every((part, index) => part === key[index]));
export const selectedShape = () => store.scenario.shapes.find((shape) => isUnder(store.selected, shape.key));
export const selectedEntry = () => [...store.scenario.groups, ...store.scenario.gates].find((entry) => isUnder(store.selected, entry.key));

let selections = 0;

/** @param {Key | null} key */
export function select(key) {
  selections++;
  store.selected = key?.length ? key : null;
  announce("selected");
}

let floor = sessionStorage.getItem("floor");

/** @param {string} path @param {object} body @returns {Promise<any>} With `error` if it failed, which is shown. */
async function post(path, body) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ floor, ...body }) };
  const reply = await fetch(path, request).then((response) => response.json()).catch(() => ({
    error: "The editor does not answer. If it was stopped, start `pedca edit` again: it will offer any unsaved work.",
  }));
  if (reply.error && !reply.hasChangedOnDisk) notify(reply.error);
  return reply;
}

/** @param {string} name @param {object} [body] */
export const ask = (name, body = {}) => post(`ask/${name}`, body);

let isChecking = false;

/** One at a time, since a large plan takes seconds. */
async function check() {
  if (isChecking) return;
  isChecking = true;
  let reply, asked;
  do {
    asked = store.scenario;
    reply = await ask("check");
  } while (asked !== store.scenario);
  isChecking = false;
  if (reply.error) return;
  store.check = reply;
  announce("check");
}

/** @param {Scenario} scenario */
async function show(scenario) {
  const before = store.scenario;
  floor = scenario.floor;
  sessionStorage.setItem("floor", floor);
  const backdrop = scenario.backdrop === before?.backdrop ? null : await ask("backdrop");
  const isSame = !backdrop && before.revision === scenario.revision && before.filesStamp === scenario.filesStamp;
  scenario.isUnsaved ||= hasRefusedTyping();
  Object.assign(store, { scenario, check: isSame ? store.check : null });
  if (backdrop && !backdrop.error) {
    store.backdrop = backdrop;
    announce("backdrop");
  }
  announce("scenario");
  check();
}

let queue = Promise.resolve();

/** In the order of the user's doing. @template Result @param {() => Promise<Result>} task */
export function inTurn(task) {
  const done = queue.then(task);
  queue = done.then(() => {}, () => {});
  return done;
}

/** @param {string | null} name */
export const showFloor = (name = floor) => inTurn(async () => {
  floor = name;
  const scenario = await ask("state");
  if (!scenario.error) await show(scenario);
});

/** Whether the scenario is all that the user has typed. Call it in turn. @param {string} outcome What to say if not. */
export async function isTypingSettled(outcome) {
  if (!hasRefusedTyping()) return true;
  if (!await clearTyping(outcome)) return false;
  const scenario = await ask("state");
  if (!scenario.error) await show(scenario);
  return true;
}

const CANCELLED = { error: "Cancelled." };

/** An action that changes more than it names is first put to the user. @param {string} name @param {{ action?: Action }} body */
async function postChange(name, body) {
  const request = { revision: store.scenario.revision, ...body }, reply = await post(`change/${name}`, request);
  if (!reply.consequences || !body.action) return reply;
  if (await confirmAction(body.action, reply.consequences)) return post(`change/${name}`, { ...request, confirmed: true });
  return { ...CANCELLED, isCancelled: true, state: reply.state };
}

/** @param {string} name @param {{ action?: Action, text?: string, confirmed?: boolean }} [body] */
export function change(name, body = {}) {
  const before = selections, typing = currentTyping();
  return inTurn(async () => {
    const needsTyping = name === "save" || (name !== "text" && hasRefusedText());
    if (needsTyping && !await isTypingSettled(name === "save" ? "Nothing was saved" : "Nothing was changed")) return CANCELLED;
    notify("");
    const reply = await postChange(name, body);
    if (typing) settleTyping(typing, reply.isCancelled ? undefined : reply.error);
    // A slow reply must not take the user away from what they have chosen since.
    if (reply.selected?.length && selections === before) store.selected = reply.selected;
    if (reply.state) await show(reply.state);
    return reply;
  });
}

/** @param {Action} action */
export const act = (action) => change("act", { action });

export async function deleteSelected() {
  const key = (selectedShape() ?? selectedEntry())?.key;
  if (!key) return;
  select(null);
  await act({ do: "delete", key });
}
