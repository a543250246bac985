// Smoke, layers and hills are pictures with a pixel for each tile.
/** @import { Floor, Tiling, View } from "./replay_types" */

/** @param {Tiling} tiling @param {(tile: number) => ArrayLike<number>} colourOf red, green, blue and opacity, up to 255 */
export function tilePicture({ tiles: [width, height] }, colourOf, picture = document.createElement("canvas")) {
  const pixels = new ImageData(width, height);
  for (let tile = 0; tile < width * height; tile++) pixels.data.set(colourOf(tile), 4 * tile);
  Object.assign(picture, { width, height }).getContext("2d")?.putImageData(pixels, 0, 0);
  return picture;
}

/** With the pen in the floor's metres. @param {View} view @param {Floor} floor @param {Tiling} tiling @param {HTMLCanvasElement} picture */
export function paintTiles({ pen }, floor, { corner, tiles, side }, picture, isSmooth = false) {
  pen.save();
  pen.clip(floor.walkable, "evenodd");
  pen.imageSmoothingEnabled = isSmooth;
  pen.drawImage(picture, ...corner, tiles[0] * side, tiles[1] * side);
  pen.restore();
}

/** @param {string} digits two hexadecimal digits for each channel */
export const channelsOf = (digits) => (digits.match(/\w\w/g) ?? []).map((pair) => Number.parseInt(pair, 16));
