// What the server sends. Points are in metres, from the floor's `origin`.
import type KonvaLibrary from "konva";
import type { Floor, Point } from "../../report/templates/replay_types";

declare global {
  const Konva: typeof KonvaLibrary;
}

export type { Point };
export type Key = (string | number)[];

export interface Shape {
  kind: string;
  key: Key;
  name: string;
  form: string;
  points: Point[];
  /** How many of the points make each line, and whether it is closed. */
  runs: [number, boolean][];
  size: number;
  /** The further members of a row lie this far from the first. */
  offsets: Point[];
  isDownward: boolean;
}

export interface Entry { key: Key; name: string; summary: string; areas: string[] }

export interface Scenario {
  revision: number;
  file: string;
  text: string;
  isUnsaved: boolean;
  canUndo: boolean;
  canRedo: boolean;
  hasEdits: boolean;
  draft: { written: number; isOutdated: boolean } | null;
  /** Null while the file is as it was loaded or saved. Otherwise its digest, which is empty if it is gone. */
  changeOnDisk: string | null;
  filesStamp: string;
  floors: string[];
  floor: string;
  floorKey: Key;
  origin: Point;
  backdrop: string;
  shapes: Shape[];
  fileExits: { name: string; line: number[] }[];
  areas: string[];
  groups: Entry[];
  gates: Entry[];
}

/** Lines are x and y in turn. */
export interface Backdrop {
  ground: number[][];
  layers: { name: string; role: string; lines: number[][] }[];
  picture: { bounds: number[]; hasScale: boolean } | null;
}

export interface Problem { text: string; line: number | null; key: Key; isError: boolean; points: Point[] }

export interface Check {
  problems: Problem[];
  built: (Floor<string> & { doorways: Record<string, Point[]>; bounds: Point[]; exits: Exit[]; shut: Point[][] }) | null;
}

export interface Exit { name: string; width: number; text: string }

export interface Action { do: string; kind?: string; key?: Key; points?: Point[]; is_box?: boolean; size?: number; text?: string; role?: string; parts?: Action[] }

export interface Field {
  key: Key;
  label: string;
  help: string;
  unit: string;
  kind: string;
  text: string;
  default: string;
  choices: string[];
  examples: string[];
  isRequired: boolean;
  isLocked: boolean;
  fields?: Field[];
}

export interface Runs {
  number: number;
  state: string;
  failure: string;
  seeds: number;
  hasReplay: boolean;
  isStale: boolean;
  times: (number | null)[];
  crushed: boolean[];
  mean: number | null;
  meanText: string | null;
  high: number | null;
  warnings: string[];
  fire: { lines: [string, string][]; fails: boolean; incapacitates: boolean; warnings: string[] } | null;
  crushes: { x: number; y: number; floor: string | null; start: number }[];
  bottlenecks: { x: number; y: number; floor: string | null; name: string; share: number; width: number; flow: number; design_flow: number }[];
}

export interface Study { file: string; state: string; seconds: number; answer: string[]; messages: string[]; reports: string[]; isStale: boolean }

export interface Results {
  compiling: { done: number; functions: number; seconds: number } | null;
  current: Runs | null;
  previous: Runs | null;
  difference: string | null;
}
