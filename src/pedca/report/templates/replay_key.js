// The key under the replay.
/** @import { Replay } from "./replay_types" */
import { CLOSED, DEVICE, OPEN } from "./replay_devices.js";
import { bottleneckName, QUEUE } from "./replay_drawing.js";
import { coloursOf, layersOf } from "./replay_layers.js";
import { fireKey, styled } from "./replay_smoke.js";

const MOST_GROUPS = 10;
/** @param {string} background */
const swatch = (background, width = "0.8rem") => Object.assign(document.createElement("i"), { style: `background: ${background}; width: ${width}` });
/** @param {unknown} isShown @param {(Node | string)[]} parts */
const entry = (isShown, ...parts) => (isShown ? [styled({}, ...parts)] : []);
const ringSwatch = (/** @type {string} */ tint) => swatch(`#fff; box-sizing: border-box; border: 2px solid ${tint}`);
const rampSwatch = (/** @type {string[]} */ colours) => swatch(`linear-gradient(90deg, ${colours})`, "6rem");
const rgb = (/** @type {number[]} */ channels) => `rgb(${channels.join(" ")})`;

/** @param {Replay} replay @param {string} colouring */
function peopleKey({ ramps, groups, palette }, colouring) {
  const ramp = ramps[colouring], more = groups.length - MOST_GROUPS;
  if (ramp) return entry(true, `${ramp.label}: 0`, rampSwatch(ramp.colours), `${ramp.most} or more`);
  return [...groups.slice(0, MOST_GROUPS).flatMap((name, index) => entry(true, swatch(palette[index]), name)), ...entry(more > 0, `and ${more} more groups`)];
}

/** @param {Replay} replay @param {string} name */
function layerKey(replay, name) {
  const layer = layersOf(replay)[name];
  if (!layer) return [];
  const colours = coloursOf(layer).map(rgb), [low, high] = layer.ends ?? [];
  return entry(true, `${layer.meaning}: `, ...(layer.letters?.flatMap((letter, index) => [swatch(colours[index]), letter]) ?? [low ?? "", rampSwatch(colours), high ?? ""]));
}

/** @param {Replay} replay */
function findingsKey({ bottlenecks, crushes, loads = [] }) {
  const flows = bottlenecks.map((each, index) => `${bottleneckName(each, index)} ${each.flow.toFixed(2)} (${each.design_flow.toFixed(2)})`);
  return [
    ...entry(crushes.length, ringSwatch(CLOSED), "crush"),
    ...entry(loads.length, styled({ color: CLOSED }, "▲"), ` the run's greatest load on one body: the full push of ${loads[0]?.load.toFixed(1)} people`),
    ...entry(flows.length, styled({ color: QUEUE }, "◆"), ` bottleneck, where people lost most time in the run. People a second under a queue (design flow): ${flows.join(", ")}`),
  ];
}

/** @param {Replay} replay @param {{ colouring: string, layer: string, showsFindings: boolean }} choices @param {() => void} redraw */
export function keyOf(replay, { colouring, layer, showsFindings }, redraw) {
  const { relief, gates, floors } = replay, metres = (/** @type {number} */ height) => `${+height.toFixed(1)} m`;
  return [
    ...peopleKey(replay, colouring),
    ...entry(replay.crowd.wheelchair.includes(1), ringSwatch("#222"), "wheelchair, chair or bed"),
    ...entry(gates.length, swatch(OPEN, "1.4rem"), "gate open"),
    ...entry(gates.length || floors.some((floor) => floor.hasShutOpenings), swatch(CLOSED, "1.4rem"), "shut"),
    ...entry(replay.lifts.length, swatch(`${DEVICE}; border-radius: 0`), "a lift's car, with its load"),
    ...(relief ? entry(true, `height: ${metres(relief.range[0])}`, rampSwatch(relief.ends.map(rgb)), `${metres(relief.range[1])}, with a contour every ${+relief.interval.toPrecision(1)} m`) : []),
    ...fireKey(replay, redraw),
    ...layerKey(replay, layer),
    ...findingsKey(showsFindings ? replay : { ...replay, bottlenecks: [], loads: [] }),
  ];
}
