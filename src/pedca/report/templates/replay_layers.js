// The layers under the people: the hills, the density of the moment, and the maps of the whole run.
/** @import { Floor, Layer, Relief, Replay, Tiling, View } from "./replay_types" */
import { eachPerson, frameAt } from "./replay_crowd.js";
import { eachFloor, paint } from "./replay_pen.js";
import { channelsOf, paintTiles, tilePicture } from "./replay_tiles.js";

export const MOMENTARY = "density";
const LAYER_OPACITY = 190;
/** These are ColorBrewer's yellows to reds, which stay apart from the blues of the first group and the greys of smoke. */
const LEVEL_COLOURS = ["#ffffb2", "#fed976", "#feb24c", "#fd8d3c", "#f03b20", "#99001f"];
/** Each floor keeps the picture that it showed last. @type {{ key: string, picture: HTMLCanvasElement }[]} */
const layerPictures = [];

/** @param {Replay} replay @returns {Record<string, Layer>} */
export function layersOf({ layers, ramps }) {
  const meaning = "This moment: people/m² within 1 m of a person, which reads low beside a wall";
  return layers ? { [MOMENTARY]: { title: "density now", meaning, ends: ["0", `${ramps.density.most} or more`] }, ...layers } : {};
}

/** The colours of shade 1 and up, as red, green and blue. @param {Layer} layer */
export function coloursOf(layer) {
  const stops = LEVEL_COLOURS.map(channelsOf), count = layer.letters?.length ?? 16;
  return Array.from({ length: count }, (_, shade) => {
    const place = shade * (stops.length - 1) / (count - 1), low = Math.min(Math.floor(place), stops.length - 2);
    return stops[low].map((channel, index) => Math.round(channel + (place - low) * (stops[low + 1][index] - channel)));
  });
}

/** A tile takes the greatest density round anyone in it. @param {Replay} replay @param {Tiling} tiling @param {number} floor @param {number} frame @param {number} count */
function momentaryShades(replay, { corner, side, tiles: [width, height] }, floor, frame, count) {
  const shades = new Uint8Array(width * height);
  eachPerson(replay, frame * replay.seconds, (x, y, own, _group, _speed, density) => {
    const column = Math.floor((x - corner[0]) / side), tile = Math.floor((y - corner[1]) / side) * width + column;
    if (own === floor && column >= 0 && column < width) shades[tile] = Math.max(shades[tile], Math.min(Math.ceil(density / replay.ramps.density.most * count), count));
  });
  return shades;
}

/** @param {View} view @param {Replay} replay @param {number} time @param {string} name */
export function drawLayer(view, replay, time, name) {
  const { tiling } = replay, layer = layersOf(replay)[name], frame = name === MOMENTARY ? frameAt(replay, time) : -1, key = `${name} ${frame}`;
  if (!layer || !tiling) return;
  eachFloor(view, (floor) => {
    if (layerPictures[floor]?.key !== key) {
      const colours = [[0, 0, 0, 0], ...coloursOf(layer).map((colour) => [...colour, LAYER_OPACITY])];
      const shades = frame < 0 ? replay.crowd[`${name}Layer`].subarray(floor * tiling.tiles[0] * tiling.tiles[1]) : momentaryShades(replay, tiling, floor, frame, colours.length - 1);
      layerPictures[floor] = { key, picture: tilePicture(tiling, (tile) => colours[shades[tile]], layerPictures[floor]?.picture) };
    }
    paintTiles(view, replay.floors[floor], tiling, layerPictures[floor].picture);
    paint(view, replay.floors[floor].walls, null, "#222");
  });
}

/** @param {Relief} relief @returns {(view: View, floor: Floor) => void} */
export function reliefPainter(relief) {
  const picture = tilePicture(relief, (tile) => [...channelsOf(relief.colours.slice(6 * tile, 6 * tile + 6)), 255]), contours = new Path2D(relief.contours);
  return (view, floor) => {
    paintTiles(view, floor, relief, picture, true);
    paint(view, contours, null, "#7a654577");
  };
}
