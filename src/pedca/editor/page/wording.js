// The plan's words for what a scenario file calls by its keys.
/** @import { Entry, Shape } from "./types" */

/** @type {Record<string, string>} */
export const KINDS = {
  door: "Door", area: "Area", seating: "Seating", stairwell: "Stairwell", flight: "Flight", escalator: "Escalator", lift: "Lift",
  line: "Measuring line", measured: "Measured area", wall: "Wall", cleared: "Cleared walls", outline: "Floor outline",
};
/** @type {Record<string, string>} */
const LISTS = { groups: "Crowd", gates: "Gate", via: "stop", obstacles: "Wall", cleared: "Cleared walls", stairs: "Flight" };
/** @type {Record<string, string>} */
const NAMED = { doors: "Door", areas: "Area", seating: "Seating", stairwells: "Stairwell", lifts: "Lift", floors: "Floor", lines: "Measuring line" };
const KEY = /(?<![\w"./-])(?:site|groups|gates|measure)(?:\.[\w-]+|\[\d+\])+/g;

/** Advice for a file's author, and the same for the editor's user. @type {[RegExp, string][]} */
const ADVICE = [
  [/Add `groups` before you run it/, "Draw some with the tool Crowd (C)"],
  [/give its `at` and clear `width` under site\.doors/, "click on it with the tool Exit (E) or Door (D)"],
  [/(?:under|in|with) `?site\.doors`?(?![.\w]\w)/, "with the tool Exit (E) or Door (D)"],
  [/(?:under|in|with) `?site\.cleared`?/, "with the tool Clear walls (X)"],
  [/(?:under|in|with) `?site\.areas`?(?![.\w]\w)/, "with the tool Area (A)"],
  [/(?:under|in|with) `?site\.layers[.\w]*\w`?|(?:under|in|with) `?site\.layers`?/, "under Layers in the Site tab"],
];

/** @param {string} key such as `groups.1.count` */
function keyInWords(key) {
  const parts = key.split(/[.[\]]+/).filter((part) => part && part !== "site"), words = [];
  while (parts.length) {
    const part = parts.shift() ?? "";
    if (part in LISTS && /^\d+$/.test(parts[0])) words.push(`${LISTS[part]} ${Number(parts.shift()) + 1}`);
    else if (part in NAMED && parts.length) words.push(`${NAMED[part]} ${parts.shift()}`);
    else words.push(part.replaceAll("_", " "));
  }
  return /^site\.\w+$/.test(key) ? `“${words[0]}” in the Site tab` : words.join(", ");
}

/** @param {string} message */
export const inPlanWords = (message) => ADVICE.reduce((text, [written, drawn]) => text.replace(written, drawn), message).replace(KEY, keyInWords);

/** @param {Shape} shape */
export function shapeTitle({ kind, key, offsets }) {
  const number = typeof key.at(-1) === "number" && (kind === "wall" || kind === "cleared") ? ` ${Number(key.at(-1)) + 1}` : "";
  return offsets.length ? `Row of ${offsets.length + 1} ${KINDS[kind].toLowerCase()}s` : KINDS[kind] + number;
}

/** @param {Entry} entry */
export const entryTitle = ({ key }) => `${LISTS[key[0]]} ${Number(key[1]) + 1}`;
