// What `replay/page.py` writes, and how it is looked at. Lengths are in metres from the site's south-west corner.
export type Point = [number, number];

export interface Gate {
  areas: string[];
  cycle?: { first_opening: number; period: number; open_for: number };
  timetable?: { changes: number[] };
}

export interface Area<Path = Path2D> {
  name: string;
  role: string;
  path: Path;
  /** This is the line across the area's door, and is empty if it has none. */
  door: Path;
  filled: boolean;
  isPassage: boolean;
  /** Its gate never opens. */
  isShut: boolean;
  at: Point;
  size: Point;
}

export interface Floor<Path = Path2D> {
  name: string;
  walkable: Path;
  walls: Path;
  scenery: Path;
  shutOpenings: Path;
  hasShutOpenings?: boolean;
  extent: Point[];
  areas: Area<Path>[];
  flights: { name: string; isEscalator: boolean; at: Point; size: Point; level?: number }[];
  stairs: Point[][][];
  arrows: number[][];
  lifts: Record<string, number[]>;
}

export interface Findings {
  crushes: { x: number; y: number; floor: number; start: number }[];
  bottlenecks: { x: number; y: number; floor: number; name: string; width: number; flow: number; design_flow: number; level?: number }[];
  loads?: { x: number; y: number; floor: number; load: number }[];
}

export interface Tiling {
  corner: Point;
  side: number;
  tiles: Point;
}

/** The shades are in the array `<name>Layer`, by floor, row and column. The key shows either `ends` or `letters`. */
export interface Layer {
  title: string;
  meaning: string;
  ends?: string[];
  letters?: string[];
}

/** `colours` has six hexadecimal digits for each tile. `ends` are the colours of the lowest and the highest ground. */
export interface Relief extends Tiling {
  colours: string;
  contours: string;
  ends: number[][];
  range: number[];
  interval: number;
}

/** A deck is a floor or a landing. Each of its polygons has an outline, and then its holes. */
export type Deck = { level: number; polygons: Point[][][]; walls: Point[][] };
export type Flight = { edges: Point[][]; levels: number[]; isEscalator: boolean; floors: number[] };
export type Solids = { levels: number[]; decks: Deck[][]; flights: Flight[]; library: string };

/** The shades are in the array `smoke`, by frame, floor, row and column. Shade 0 is clear air, and has no label. */
export interface Smoke extends Tiling {
  times: number[];
  colour: number[];
  opacities: number[];
  labels: string[];
  firstUntenable: number;
}

interface Described extends Findings {
  smoke?: Smoke;
  tiling?: Tiling;
  layers?: Record<string, Layer>;
  relief?: Relief;
  solids?: Solids;
  goals?: string[];
  /** `times` are those of everyone, and `byPerson` those of the people who are shown. */
  incapacitated?: { times: number[]; byPerson: Record<number, number> };
  origin: Point;
  size: Point;
  gates: Gate[];
  queues: string[];
  kinds: string[];
  lifts: string[];
  groups: string[];
  palette: string[];
  ramps: Record<string, { colours: string[]; most: number; label: string }>;
  grain: number;
  densityGrain: number;
  seconds: number;
  end: number;
  people: number;
  arrived: number;
  radius: number;
}

export interface PackedReplay extends Described {
  arrays: Record<string, string>;
  floors: Floor<string>[];
}

export interface Replay extends Described {
  crowd: Record<string, Int32Array>;
  floors: Floor[];
}

/** `x` and `y` are the metres at the middle of the canvas, and `corners` the place of each floor that is shown. */
export interface View {
  pen: CanvasRenderingContext2D;
  x: number;
  y: number;
  scale: number;
  corners: (Point | null)[];
  /** A view in 3D has this in place of its corners. */
  project?: (floor: number, x: number, y: number, z?: number, above?: number) => Point | null;
}

/** These are the left, top, right and bottom, in pixels. */
export type Box = [number, number, number, number];

/** In pixels. A label lies on a thing whose `size` holds it, unless it `standsBeside` the thing to leave it in sight. */
export type Label = { text: string; at: Point; rank: number; tint?: string; size?: Point; standsBeside?: boolean };
