// What `replay_page.py` writes, and how it is looked at. Lengths are in metres from the site's south-west corner.
export type Point = [number, number];

export interface Gate {
  areas: string[];
  cycle?: { first_opening: number; period: number; open_for: number };
  timetable?: { changes: number[] };
}

export interface Floor<Path = Path2D> {
  name: string;
  walkable: Path;
  walls: Path;
  scenery: Path;
  areas: { name: string; role: string; path: Path; filled: boolean; at: Point }[];
  stairs: Point[][][];
  arrows: number[][];
  lifts: Record<string, number[]>;
}

export interface Findings {
  crushes: { x: number; y: number; floor: number; start: number }[];
  bottlenecks: { x: number; y: number; floor: number; name: string; width: number; flow: number; design_flow: number }[];
  loads?: { x: number; y: number; floor: number; load: number }[];
}

/** The shades are in the array `smoke`, by frame, floor, row and column. Shade 0 is clear air, and has no label. */
export interface Smoke {
  times: number[];
  corner: Point;
  side: number;
  tiles: Point;
  colour: number[];
  opacities: number[];
  labels: string[];
  firstUntenable: number;
}

interface Described extends Findings {
  smoke?: Smoke;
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
}

export type Label = { x: number; y: number; half: number };
