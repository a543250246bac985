// The building in 3D, by three.js. Each floor is painted by the flat view's code, so that both views show the same.
/** @import * as Three from "three" */
/** @import { Deck, Flight, Point, Replay, Solids, View } from "./replay_types" */
import { eachPerson, inflate } from "./replay_crowd.js";
import { DEVICE } from "./replay_devices.js";
import { colourIndex, coloursFor } from "./replay_drawing.js";
import { channelsOf } from "./replay_tiles.js";

const PERSON_HEIGHT = 1.7, WALL_HEIGHT = 0.9, RISER = 0.18;  // These are metres. Walls are cut low, to show the people.
const TEXTURE_SIDE = 2048, ALL_TEXTURES_SIDE = 2600;  // pixels
/** @type {typeof Three} */
let three;

/** The library is unpacked only when it is first wanted. @param {Solids} solids */
async function loadLibrary(solids) {
  document.head.append(Object.assign(document.createElement("script"), { textContent: new TextDecoder().decode(await inflate(solids.library)) }));
  three = Reflect.get(window, "THREE");
  three.ColorManagement.enabled = false;  // Nothing is lit, so converting colours would only cost time.
}

/** @param {number[][]} corners */
const geometryOf = (corners) => new three.BufferGeometry().setAttribute("position", new three.BufferAttribute(new Float32Array(corners.flat()), 3));
/** @param {number[][]} ends @param {string} color */
const linesOf = (ends, color) => new three.LineSegments(geometryOf(ends), new three.LineBasicMaterial({ color }));

/** @param {number[][][]} quadrilaterals @param {string} color */
function facesOf(quadrilaterals, color) {
  const triangles = quadrilaterals.flatMap(([first, second, third, fourth]) => [first, second, third, first, third, fourth]);
  return new three.Mesh(geometryOf(triangles), new three.MeshBasicMaterial({ color, side: three.DoubleSide }));
}

/** @param {Deck} deck @param {number} level @param {Three.Texture} map */
function deckParts({ polygons, walls }, level, map) {
  const shapes = polygons.map((rings) => {
    const [outline, ...holes] = rings.map((ring) => ring.map((corner) => new three.Vector2(...corner)));
    return Object.assign(new three.Shape(outline), { holes: holes.map((hole) => new three.Path(hole)) });
  });
  const slab = new three.Mesh(new three.ShapeGeometry(shapes).translate(0, 0, level), new three.MeshBasicMaterial({ map, side: three.DoubleSide }));
  const top = level + WALL_HEIGHT, faces = walls.map(([start, end]) => [[...start, level], [...end, level], [...end, top], [...start, top]]);
  const sides = facesOf(faces, "#7d8791");
  Object.assign(sides.material, { transparent: true, opacity: 0.35, depthWrite: false, forceSinglePass: true });
  return [slab, sides, linesOf(faces.flatMap((face) => face.slice(2)), "#4a5058")];
}

/** @param {Flight} flight @param {number} stretch */
function flightParts({ edges: [bottom, top], levels, isEscalator }, stretch) {
  const count = Math.max(2, Math.round((levels[1] - levels[0]) / RISER));
  const edgeAt = (/** @type {number} */ step) => [0, 1].map((side) => [
    ...bottom[side].map((low, axis) => low + (top[side][axis] - low) * step / count), stretch * (levels[0] + (levels[1] - levels[0]) * step / count),
  ]);
  const [low, high] = [edgeAt(0), edgeAt(count)], slope = facesOf([[low[0], low[1], high[1], high[0]]], isEscalator ? "#d9cdf0" : "#e8d9bd");
  Object.assign(slope.material, { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 });
  const treads = Array.from({ length: count + 1 }, (_, step) => edgeAt(step)).flat();
  return [slope, linesOf([...treads, low[0], high[0], low[1], high[1]], isEscalator ? DEVICE : "#8a7555")];
}

/** A person is a figure that faces the viewer, since a solid for each would be too slow without a graphics card. */
const FIGURE = {
  vertexShader: `uniform float size; attribute vec3 tint; flat varying vec3 own;
    void main() { own = tint; gl_PointSize = size; gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }`,
  fragmentShader: `flat varying vec3 own;
    void main() {
      vec2 at = gl_PointCoord - vec2(0.5, 0.12);
      float inside = at.y < 0.12 ? 0.12 - length(at) : 0.17 - 0.1 * at.y - abs(at.x);
      if (inside < 0.0) discard;
      gl_FragColor = vec4(inside < 0.03 ? 0.6 * own : own, 1.0);
    }`,
};

export class SolidView {
  /** The view turns by `yaw` round the vertical and looks down by `pitch`. Heights are multiplied by `stretch`. */
  orbit = { yaw: -0.45, pitch: 0.5, stretch: 1, floor: -1, target: [0, 0, 0] };
  builtFor = "";
  paintedFor = "";

  /** This is null if the browser has no WebGL. @param {Replay} replay @param {Solids} solids */
  static async open(replay, solids) {
    const surface = document.createElement("canvas"), context = surface.getContext("webgl2", { antialias: false, alpha: false });
    if (!context) return null;
    await loadLibrary(solids);
    return new SolidView(replay, solids, new three.WebGLRenderer({ canvas: surface, context }));
  }

  /** @param {Replay} replay @param {Solids} solids @param {Three.WebGLRenderer} renderer */
  constructor(replay, solids, renderer) {
    const longest = Math.max(...replay.size), count = replay.crowd.count.length;
    this.replay = replay;
    this.solids = solids;
    this.renderer = Object.assign(renderer, { outputColorSpace: three.LinearSRGBColorSpace });
    this.camera = new three.OrthographicCamera();
    this.camera.up.set(0, 0, 1);
    this.pixelsPerMetre = Math.min(TEXTURE_SIDE / longest, ALL_TEXTURES_SIDE / Math.sqrt(replay.floors.length * replay.size[0] * replay.size[1]), 30);
    this.textures = replay.floors.map(() => {
      const [width, height] = replay.size.map((metres) => Math.ceil(metres * this.pixelsPerMetre));
      const texture = new three.CanvasTexture(Object.assign(document.createElement("canvas"), { width, height }));
      texture.repeat.set(this.pixelsPerMetre / width, this.pixelsPerMetre / height);
      return Object.assign(texture, { generateMipmaps: false, minFilter: three.LinearFilter });
    });
    this.places = new three.BufferAttribute(new Float32Array(3 * count), 3);
    this.tints = new three.BufferAttribute(new Float32Array(3 * count), 3);
    const material = new three.ShaderMaterial({ ...FIGURE, uniforms: { size: { value: 1 } } });
    this.people = new three.Points(new three.BufferGeometry().setAttribute("position", this.places).setAttribute("tint", this.tints), material);
    this.people.frustumCulled = false;
    this.building = new three.Group();
    this.scene = new three.Scene().add(this.building, this.people);
    this.scene.background = new three.Color("#e4e4e4");
  }

  /** @param {number} floor */
  shows(floor) {
    return this.orbit.floor < 0 || this.orbit.floor === floor;
  }

  /** The directions to the right of the picture, to its top, and toward the viewer. */
  axes() {
    const { yaw, pitch } = this.orbit, [sine, cosine] = [Math.sin(yaw), Math.cos(yaw)];
    return [[cosine, sine, 0], [-sine * Math.sin(pitch), cosine * Math.sin(pitch), Math.cos(pitch)], [sine * Math.cos(pitch), -cosine * Math.cos(pitch), Math.sin(pitch)]];
  }

  /** The metres right of and above the picture's middle. @param {number[]} point with its height stretched @returns {Point} */
  offsetOf(point, [right, up] = this.axes()) {
    const along = (/** @type {number[]} */ axis) => axis.reduce((sum, share, index) => sum + share * (point[index] - this.orbit.target[index]), 0);
    return [along(right), along(up)];
  }

  /** The view for labels and marks, which are drawn on the flat canvas over this one. @param {View} flat @returns {View} */
  over(flat) {
    const { width, height } = flat.pen.canvas, axes = this.axes();
    return { ...flat, project: (floor, x, y, z = this.levelAt(floor, x, y), above = 0) => {
      if (!this.shows(floor)) return null;
      const [right, up] = this.offsetOf([x, y, z * this.orbit.stretch + above], axes);
      return [width / 2 + right * flat.scale, height / 2 - up * flat.scale];
    } };
  }

  /** The level of the landing at a place, or else that of its floor. @param {number} floor @param {number} x @param {number} y */
  levelAt(floor, x, y) {
    const isNear = (/** @type {Point[][]} */ [outline]) => [x, y].every((value, axis) => outline.some((corner) => corner[axis] < value + 0.3) && outline.some((corner) => corner[axis] > value - 0.3));
    const level = this.solids.levels[floor];
    return this.solids.decks[floor].find((deck) => deck.level !== level && deck.polygons.some(isNear))?.level ?? level;
  }

  /** The pixels of a floor's outlines, which are none if it is not shown. @param {View} view @param {number} floor */
  outlinesOf(view, floor) {
    const level = this.solids.levels[floor], decks = this.shows(floor) ? this.solids.decks[floor].filter((deck) => deck.level === level) : [];
    return decks.flatMap((deck) => deck.polygons.map(([outline]) => outline.map((corner) => /** @type {Point} */ (view.project?.(floor, ...corner, level)))));
  }

  /** A floor's name points at the corner that is farthest to the right. @param {View} view @param {number} floor */
  cornerOf(view, floor) {
    return this.outlinesOf(view, floor).flat().reduce((best, corner) => (corner[0] > best[0] ? corner : best), [-1, -1]);
  }

  /** This returns a test of whether a higher floor hides a pixel of this one. @param {View} view @param {number} floor */
  coverOf(view, floor) {
    const above = this.solids.levels.flatMap((level, other) => (level > this.solids.levels[floor] ? this.outlinesOf(view, other) : []));
    const cover = new Path2D(above.map((outline) => `M${outline.join("L")}Z`).join(""));
    return (/** @type {Point} */ pixel) => view.pen.isPointInPath(cover, ...pixel);
  }

  /** Move the view by these metres of the picture. @param {number} right @param {number} up */
  shift(right, up) {
    const axes = this.axes();
    this.orbit.target = this.orbit.target.map((value, index) => value + right * axes[0][index] + up * axes[1][index]);
  }

  /** @param {number} round @param {number} lower radians */
  turn(round, lower) {
    this.orbit.yaw -= round;
    this.orbit.pitch = Math.min(Math.max(this.orbit.pitch + lower, 0.02), 1.5);
  }

  /** Centre what is shown, and return the scale at which it fits. @param {number} width @param {number} height */
  fit(width, height) {
    const corners = this.replay.floors.flatMap(({ extent: [low, high] }, floor) => (this.shows(floor) ? this.solids.decks[floor] : [])
      .flatMap(({ level }) => [low, high, [low[0], high[1]], [high[0], low[1]]].map((corner) => [...corner, level * this.orbit.stretch])));
    for (const { edges, levels, floors } of this.solids.flights) {
      if (floors.some((floor) => this.shows(floor))) corners.push(...edges.map(([end], index) => [...end, levels[index] * this.orbit.stretch]));
    }
    const rangeOf = (/** @type {number[][]} */ points, /** @type {number} */ axis) => [Math.min, Math.max].map((pick) => pick(...points.map((point) => point[axis])));
    const middleOf = (/** @type {number[]} */ [low, high]) => (low + high) / 2;
    this.orbit.target = [0, 1, 2].map((axis) => middleOf(rangeOf(corners, axis)));
    const offsets = corners.map((corner) => this.offsetOf(corner)), [wide, high] = [0, 1].map((axis) => rangeOf(offsets, axis));
    this.shift(middleOf(wide), middleOf(high) + PERSON_HEIGHT / 2);
    return 0.94 * Math.min(width / (wide[1] - wide[0]), height / (high[1] - high[0] + PERSON_HEIGHT));
  }

  build() {
    const { solids, replay } = this, { stretch } = this.orbit;
    for (const part of /** @type {Three.Mesh<Three.BufferGeometry, Three.Material>[]} */ (this.building.children)) {
      part.geometry.dispose();
      part.material.dispose();
    }
    const decks = solids.decks.flatMap((own, floor) => (this.shows(floor) ? own : []).flatMap((deck) => deckParts(deck, deck.level * stretch, this.textures[floor])));
    const flights = solids.flights.filter((flight) => flight.floors.some((floor) => this.shows(floor))).flatMap((flight) => flightParts(flight, stretch));
    const shafts = replay.lifts.flatMap((name) => {
      const stops = replay.floors.flatMap((floor) => (floor.lifts[name] ? [floor.lifts[name]] : []));
      return [[-0.5, -0.5], [-0.5, 0.5], [0.5, 0.5], [0.5, -0.5]].flatMap(([east, north]) => [stops[0], stops[stops.length - 1]].map(([x, y, level]) => [x + east, y + north, level * stretch]));
    });
    this.building.clear().add(...decks, ...flights, linesOf(this.orbit.floor < 0 ? shafts : [], DEVICE));
  }

  /** @param {(view: View) => void} paintGround */
  paint(paintGround) {
    this.textures.forEach((texture, floor) => {
      if (!this.shows(floor)) return;
      const { width, height } = texture.image, scale = this.pixelsPerMetre, pen = /** @type {CanvasRenderingContext2D} */ (texture.image.getContext("2d"));
      paintGround({ pen, scale, x: width / 2 / scale, y: height / 2 / scale, corners: this.textures.map((_, index) => (index === floor ? [0, 0] : null)) });
      texture.needsUpdate = true;
    });
  }

  /** @param {number} time @param {string} colouring */
  placePeople(time, colouring) {
    const { replay, places, tints } = this, toward = this.axes()[2];
    const colours = coloursFor(replay, colouring).map((tint) => channelsOf(tint).map((channel) => channel / 255));
    let count = 0;
    eachPerson(replay, time, (x, y, floor, group, speed, density, _person, z) => {
      if (!this.shows(floor)) return;
      const [red, green, blue] = colours[colourIndex(replay, colouring, group, speed, density)];
      // A figure has one depth, so it comes forward by a metre to keep its feet out of the floor.
      places.setXYZ(count, x + toward[0], y + toward[1], z * this.orbit.stretch + PERSON_HEIGHT / 2 + toward[2]);
      tints.setXYZ(count++, red, green, blue);
    });
    this.people.geometry.setDrawRange(0, count);
    places.needsUpdate = tints.needsUpdate = true;
  }

  /** The floors are painted again only when `ground` changes. @param {View} flat @param {number} time @param {string} colouring @param {string} ground @param {(view: View) => void} paintGround */
  draw({ pen: { canvas: { width, height } }, scale }, time, colouring, ground, paintGround) {
    const { camera, renderer, orbit } = this, built = `${orbit.stretch} ${orbit.floor}`, { levels } = this.solids;
    if (this.builtFor !== built) this.build();
    if (this.paintedFor !== `${orbit.floor} ${ground}`) this.paint(paintGround);
    Object.assign(this, { builtFor: built, paintedFor: `${orbit.floor} ${ground}` });
    if (renderer.domElement.width !== width || renderer.domElement.height !== height) renderer.setSize(width, height, false);
    const depth = 4 * Math.hypot(...this.replay.size, orbit.stretch * (Math.max(...levels) - Math.min(...levels))), target = new three.Vector3(...orbit.target);
    Object.assign(camera, { left: -width / 2 / scale, right: width / 2 / scale, top: height / 2 / scale, bottom: -height / 2 / scale, near: -depth, far: depth });
    camera.position.copy(target).add(new three.Vector3(...this.axes()[2]));
    camera.lookAt(target);
    camera.updateProjectionMatrix();
    this.people.material.uniforms.size.value = Math.max(PERSON_HEIGHT * scale * Math.max(Math.cos(orbit.pitch), 0.6), 6 * devicePixelRatio);
    this.placePeople(time, colouring);
    renderer.render(this.scene, camera);
  }
}
