// What the fire does in the runs, and the key to its smoke.
/** @import { Replay } from "../../report/templates/replay_types" */
/** @import { Runs } from "./types" */
import { fireKey } from "../../report/templates/replay_smoke.js";
import { byId, make } from "./dom.js";

/** @param {Runs} runs */
export function fireResults({ fire }) {
  if (!fire) return [];
  const lines = fire.lines.map(([label, text]) => make("p", {}, make("b", {}, `${label}: `), text));
  return [make("div", { id: "fire", className: fire.fails ? "error" : "" }, ...lines), ...fire.warnings.map((text) => make("p", { className: "warning" }, text))];
}

/** @param {Replay | null} replay @param {() => void} redraw */
export function showFireKey(replay, redraw) {
  const parts = replay ? fireKey(replay, redraw) : [];
  byId("fire-key").replaceChildren(...parts);
  byId("fire-key").hidden = !parts.length;
}
