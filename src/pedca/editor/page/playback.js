// Seed 0 on the plan, by the replay's own drawing code; with the crushes and bottlenecks of all the seeds.
// The names on the plan are gathered here too, since a run adds to them.
/** @import { Label, Replay, View } from "../../report/templates/replay_types" */
import { shutAreas, statusAt, unpackReplay } from "../../report/templates/replay_crowd.js";
import { drawFindings, drawRun } from "../../report/templates/replay_drawing.js";
import { RANKS } from "../../report/templates/replay_labels.js";
import { pixelOf } from "../../report/templates/replay_pen.js";
import { floorLabels } from "../../report/templates/replay_site.js";
import { stage, viewFor } from "./camera.js";
import { byId } from "./dom.js";
import { showFireKey } from "./fire.js";
import { between, boundsOf } from "./geometry.js";
import { setNames } from "./labels.js";
import { ask, on, store } from "./store.js";

const PLAYS_IN = 20;  // seconds, unless that would be slower than life
const player = { replay: /** @type {Replay | null} */ (null), keyed: /** @type {Replay | null} */ (null), number: 0, time: 0 };
const layer = new Konva.Layer({ listening: false });
const freshRuns = () => (store.results.current?.isStale === false ? store.results.current : null);
const shownReplay = () => (freshRuns()?.number === player.number ? player.replay : null);

/** The names of the floor's areas and lines. An exit's has its clear width. @param {View} view @param {Set<string>} shut */
function planLabels(view, shut) {
  const built = store.check?.built, widths = new Map(built?.exits.map(({ name, width }) => [name, `${name}, ${width.toFixed(2)} m`]));
  const areas = built?.areas.map((area) => ({ ...area, name: widths.get(area.name) ?? area.name, isShut: area.isShut || shut.has(area.name) })) ?? [];
  const lines = store.scenario.shapes.filter((shape) => shape.name && shape.kind === "line").flatMap(({ name, points }) => {
    const at = pixelOf(view, 0, ...between(...boundsOf(points)));
    return at ? [{ text: name, at, rank: RANKS.used, tint: "#a02c6e" }] : [];
  });
  return [...floorLabels(view, { areas, flights: built?.flights ?? [] }, 0), ...lines];
}

/** @param {CanvasRenderingContext2D} pen */
function draw(pen) {
  const runs = freshRuns(), replay = shownReplay(), { origin, floor } = store.scenario;
  pen.resetTransform();
  /** @type {Label[]} */
  const labels = planLabels(viewFor(pen, [[0, 0]]), replay ? shutAreas(replay, player.time) : new Set());
  if (replay) {
    const corners = replay.floors.map(({ name }) => (name === floor ? [replay.origin[0] - origin[0], replay.origin[1] - origin[1]] : null));
    drawRun(viewFor(pen, /** @type {([number, number] | null)[]} */ (corners)), replay, player.time, "group", labels);
  }
  /** @template {{ floor: string | null }} Found @param {Found[]} found */
  const here = (found) => found.filter((each) => (each.floor ?? "") === floor).map((each) => ({ ...each, floor: 0 }));
  const view = viewFor(pen, [[-origin[0], -origin[1]]]);
  if (runs) drawFindings(view, { crushes: here(runs.crushes), bottlenecks: here(runs.bottlenecks.map((each) => ({ ...each, name: "bottleneck" }))) }, Infinity, labels);
  setNames(labels);
}

/** @param {number} time */
function seek(time) {
  if (!player.replay) return;
  player.time = byId("time").valueAsNumber = Math.min(time, player.replay.end);
  byId("clock").textContent = statusAt(player.replay, player.time);
  if (player.time === player.replay.end) setPlaying(false);
  layer.batchDraw();
}

const animation = new Konva.Animation((frame) => {
  seek(player.time + Math.min(frame.timeDiff / 1000, 0.25) * Math.max((player.replay?.end ?? 0) / PLAYS_IN, 1));
});

/** @param {boolean} isPlaying */
function setPlaying(isPlaying) {
  if (isPlaying && player.time === player.replay?.end) player.time = 0;
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  if (isPlaying) animation.start(); else animation.stop();
}

async function takeResults() {
  const runs = freshRuns();
  if (runs?.hasReplay && runs.number !== player.number) {
    Object.assign(player, { number: runs.number, replay: null });
    const { replay } = await ask("replay"), unpacked = replay && await unpackReplay(replay);
    if (unpacked && player.number === runs.number) {
      player.replay = unpacked;
      byId("time").max = String(unpacked.end);
      seek(0);
      setPlaying(true);
    }
  }
  byId("player").hidden = !shownReplay();
  if (!shownReplay()) setPlaying(false);
  if (player.keyed !== shownReplay()) showFireKey(shownReplay(), () => layer.batchDraw());
  player.keyed = shownReplay();
  layer.batchDraw();
}

export function showPlayback() {
  stage.add(layer.add(new Konva.Shape({ sceneFunc: (context) => store.scenario && draw(context._context) })));
  byId("play").onclick = () => setPlaying(!animation.isRunning());
  byId("time").oninput = () => seek(byId("time").valueAsNumber);
  on(["results"], takeResults);
  on(["camera", "scenario", "check"], () => layer.batchDraw());
}
