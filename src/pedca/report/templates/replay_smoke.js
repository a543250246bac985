/** @import { Replay, Smoke, View } from "./replay_types" */
import { eachPerson } from "./replay_crowd.js";
import { CLOSED } from "./replay_devices.js";
import { across, down, eachFloor, paint } from "./replay_pen.js";

let isSmokeWanted = true;
/** Each floor keeps the picture of the frame that it showed last. @type {WeakMap<Smoke, { frame: number, picture: HTMLCanvasElement }[]>} */
const veils = new WeakMap();

/** @param {Replay} replay */
export const showsSmoke = (replay) => Boolean(replay.smoke) && isSmokeWanted;

/** The picture has a pixel for each tile. @param {Smoke} smoke @param {Int32Array} shades @param {number} floors @param {number} frame @param {number} floor */
function veilOf(smoke, shades, floors, frame, floor) {
  const kept = veils.get(smoke) ?? [], [width, height] = smoke.tiles;
  veils.set(smoke, kept);
  kept[floor] ??= { frame: -1, picture: Object.assign(document.createElement("canvas"), { width, height }) };
  if (kept[floor].frame !== frame) {
    const pixels = new ImageData(width, height), first = (frame * floors + floor) * width * height;
    const colours = smoke.opacities.map((opacity) => [...smoke.colour, 255 * opacity]);
    for (let tile = 0; tile < width * height; tile++) pixels.data.set(colours[shades[first + tile]], 4 * tile);
    kept[floor].picture.getContext("2d")?.putImageData(pixels, 0, 0);
    kept[floor].frame = frame;
  }
  return kept[floor].picture;
}

/** A frame holds until the next, so that no smoke shows before it has come. @param {View} view @param {Replay} replay @param {number} time */
export function drawSmoke(view, { smoke, crowd, floors }, time) {
  const { pen } = view, frame = smoke?.times.findLastIndex((from) => from <= time + 1e-6) ?? -1;
  if (!smoke || !isSmokeWanted || frame < 0) return;
  eachFloor(view, (floor) => {
    pen.save();
    pen.clip(floors[floor].walkable, "evenodd");
    pen.imageSmoothingEnabled = false;
    pen.drawImage(veilOf(smoke, crowd.smoke, floors.length, frame, floor), ...smoke.corner, smoke.tiles[0] * smoke.side, smoke.tiles[1] * smoke.side);
    pen.restore();
  });
}

/** @param {View} view @param {Replay} replay @param {number} time */
export function drawIncapacitated(view, replay, time) {
  if (!replay.incapacitated) return;
  const { pen } = view, { byPerson } = replay.incapacitated, crosses = new Path2D(), arm = Math.max(0.22 * view.scale, 4 * devicePixelRatio);
  eachPerson(replay, time, (x, y, floor, _group, _speed, _density, person) => {
    const corner = view.corners[floor];
    if (!corner || !(byPerson[person] <= time + 1e-6)) return;
    const left = across(view, corner[0] + x), top = down(view, corner[1] + y);
    for (const side of [-arm, arm]) {
      crosses.moveTo(left - arm, top - side);
      crosses.lineTo(left + arm, top + side);
    }
  });
  pen.lineWidth = arm;
  paint(view, crosses, null, "#fff");
  pen.lineWidth = arm / 2;
  paint(view, crosses, null, CLOSED);
}

/** @param {Partial<CSSStyleDeclaration>} style @param {(Node | string)[]} parts */
function styled(style, ...parts) {
  const span = document.createElement("span");
  Object.assign(span.style, style);
  span.append(...parts);
  return span;
}

/** The key holds the smoke's switch. It is empty without a fire. @param {Replay} replay @param {() => void} redraw */
export function fireKey({ smoke, incapacitated }, redraw) {
  const marks = incapacitated ? [styled({}, styled({ color: CLOSED, fontWeight: "bold" }, "✕"), " incapacitated")] : [];
  if (!smoke) return marks;
  const label = document.createElement("label"), box = Object.assign(document.createElement("input"), { type: "checkbox", id: "smoke", checked: isSmokeWanted });
  box.onchange = () => { isSmokeWanted = box.checked; redraw(); };
  label.append(box, " smoke, with a visibility of at most ");
  const bands = smoke.labels.map((text, index) => {
    const opacity = smoke.opacities[index + 1], borderLeft = index + 1 === smoke.firstUntenable ? `3px solid ${CLOSED}` : "";
    return styled({ padding: "0.1rem 0.45rem", background: `rgb(${smoke.colour.join(" ")} / ${opacity})`, color: opacity > 0.6 ? "#fff" : "#000", borderLeft }, text);
  });
  return [styled({}, label, styled({ whiteSpace: "nowrap" }, ...bands, " m")), ...marks];
}
