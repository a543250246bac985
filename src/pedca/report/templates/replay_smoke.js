/** @import { Replay, Smoke, View } from "./replay_types" */
import { eachPerson } from "./replay_crowd.js";
import { CLOSED } from "./replay_devices.js";
import { eachFloor, paint, pixelOf } from "./replay_pen.js";
import { paintTiles, tilePicture } from "./replay_tiles.js";

let isSmokeWanted = true;
/** Each floor keeps the picture of the frame that it showed last. @type {WeakMap<Smoke, { frame: number, picture: HTMLCanvasElement }[]>} */
const veils = new WeakMap();

/** @param {Replay} replay */
export const showsSmoke = (replay) => Boolean(replay.smoke) && isSmokeWanted;

/** The picture has a pixel for each tile. @param {Smoke} smoke @param {Int32Array} shades @param {number} floors @param {number} frame @param {number} floor */
function veilOf(smoke, shades, floors, frame, floor) {
  const kept = veils.get(smoke) ?? [], [width, height] = smoke.tiles;
  veils.set(smoke, kept);
  if (kept[floor]?.frame !== frame) {
    const first = (frame * floors + floor) * width * height, colours = smoke.opacities.map((opacity) => [...smoke.colour, 255 * opacity]);
    kept[floor] = { frame, picture: tilePicture(smoke, (tile) => colours[shades[first + tile]], kept[floor]?.picture) };
  }
  return kept[floor].picture;
}

/** A frame holds until the next, so that no smoke shows before it has come. It is -1 if none shows. @param {Replay} replay @param {number} time */
export const smokeFrame = ({ smoke }, time) => (smoke && isSmokeWanted ? smoke.times.findLastIndex((from) => from <= time + 1e-6) : -1);

/** @param {View} view @param {Replay} replay @param {number} time */
export function drawSmoke(view, replay, time) {
  const { smoke, crowd, floors } = replay, frame = smokeFrame(replay, time);
  if (smoke && frame >= 0) eachFloor(view, (floor) => paintTiles(view, floors[floor], smoke, veilOf(smoke, crowd.smoke, floors.length, frame, floor)));
}

/** @param {View} view @param {Replay} replay @param {number} time */
export function drawIncapacitated(view, replay, time) {
  if (!replay.incapacitated) return;
  const { pen } = view, { byPerson } = replay.incapacitated, crosses = new Path2D(), arm = Math.max(0.22 * view.scale, 4 * devicePixelRatio);
  eachPerson(replay, time, (x, y, floor, _group, _speed, _density, person, z) => {
    const at = byPerson[person] <= time + 1e-6 && pixelOf(view, floor, x, y, z);
    if (!at) return;
    const [left, top] = at;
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
export function styled(style, ...parts) {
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
