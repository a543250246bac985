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
const SITE_KEYS = "file|unit|crs|scale|colours|cell|height_unit|door_frame|escalators";
/** A file's name, such as `site.dxf`, is not a key. */
const KEY = new RegExp(String.raw`(?<![\w"./-])(?:site\.(?:${SITE_KEYS})\b|(?:(?:groups|gates)(?=\.\d)|(?:site|measure)\.\w+(?=\.\w))(?:\.[\w-]+)+)`, "g");

/** Advice for a file's author, and the same for the editor's user. @type {[RegExp, string][]} */
const ADVICE = [
  [/^\S*\.ya?ml(?::\d+)?: /gm, ""],
  [/"((?:groups|gates)\.\d[\w.]*)"/g, "$1"],
  [/Add helped_by\./, "Draw a crowd of helpers, and name it in this crowd's More settings, under “helped by”."],
  [/Add `groups` before you run it/, "Draw some with the tool Crowd (C)"],
  [/goal is missing\./, "$& Draw an exit with the tool Exit (E), or pick a goal in the crowd's form."],
  [/no stair leads from it to one\./, "$& Draw a stair with the tool Stairwell (S) or Flight (F)."],
  [/give its `at` and clear `width` under site\.doors/, "click on it with the tool Exit (E) or Door (D)"],
  [/a picture needs site\.scale: .*/, "the picture has no scale yet. Give it one with the tool Set scale (K)."],
  [/Add site\.stairs or site\.stairwells/, "Draw a stair with the tool Stairwell (S) or Flight (F)"],
  [/add it to site\.obstacles/, "cover it with the tool Obstacle (O)"],
  [/give (its|the floor's) outline as site\.walkable/, "draw $1 outline with the tool Floor outline (U)"],
  [/name it in site\.layers\.obstacles; and else in site\.layers\.ignored/, "make it a wall under Layers in the Site tab"],
  [/(?:in|with) site\.layers(?!\.\w)/, "under Layers in the Site tab"],
  [/site\.floors\.<name>\.level/, "each floor's level in the Site tab"],
];

/** @param {string} key such as `groups.1.count` */
function keyInWords(key) {
  const parts = key.split(".").filter((part) => part !== "site"), words = [];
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
