// The documents in the page, and what the scripts make of them. The scripts share one global scope.

type Vec = [number, number];
type Named<T> = Record<string, T>;
/** The result document writes null for a number that is not finite. */
type Value = number | null;

interface Trajectory {
  t: number[];
  state: Named<Value[]>;
  aux?: Named<Value[]>;
}

interface Solution {
  parameters: Named<Value>;
  state: Named<Value>;
  aux?: Named<Value>;
  min?: Named<Value>;
  max?: Named<Value>;
  coefficients?: Named<Value>;
  winding?: Named<Value>;
  unstable?: Value;
  mode?: number | number[];
  second_mode?: number | number[];
  omega?: Value;
  speed?: Value;
  l1?: Value;
  essential?: Value;
  criticality?: string | null;
  period?: Value;
  roots?: Vec[];
  multipliers?: Vec[];
  trivial_multiplier?: Value;
  profile?: Trajectory | null;
}

interface Point extends Solution {
  id: number;
  kind: string;
  branch?: number;
  characteristic?: string;
  threshold?: boolean;
}

/** Its other members are those of a Solution, as columns. */
interface Branch {
  id: number;
  kind: string;
  ends: string[];
  mode?: number | number[];
  unstable: Value[];
  roots?: Vec[][];
}

interface Region {
  label: string;
  sample: Named<number>;
  equilibria: Solution[];
  cycles?: Solution[];
  boundary: Named<number[]>;
  holes: Named<number[]>[];
}

interface Attractor {
  parameters: Named<number>;
  kind: string;
  branch?: number;
  min: Named<Value>;
  max: Named<Value>;
  lyapunov_error?: Value;
  peaks?: Named<Value[]>;
}

interface Result {
  command: string;
  model: { source: string; form?: string; states: string[]; aux: string[]; parameters: Named<number> };
  ranges: { name: string; low: number; high: number; logarithmic: boolean }[];
  branches: Branch[];
  points: Point[];
  regions?: Region[];
  attractors?: Attractor[];
  trajectory?: Trajectory;
  notes: string[];
  warnings: string[];
}

interface Scale {
  low: number;
  high: number;
  logarithmic?: boolean;
}

interface Stroke {
  colour: string;
  width: number;
  dashes?: string;
}

interface Glyph {
  path: string;
  colour: string;
  filled: boolean;
}

/** A stretch of the horizontal axis, named in a strip above the plot. */
interface Band {
  low: number;
  high: number;
  colour: string;
  name: string;
  key: string;
}

/** The real part of one root, from the row `first` of its branch on. */
interface RootStrand {
  first: number;
  heights: Value[];
}

/** The look of the SVG figures, so that the script decides none of it again. */
interface View {
  /** Names as they are printed, where that differs. */
  symbols: [string, string][];
  /** What the vertical axis offers. A scale is given where the figures have chosen one. */
  quantities: {
    name: string;
    label: string;
    scale?: Scale;
    /** The attractors that it shows, as indices: by the peaks of `state`, or else by their exponents. */
    dots?: { stroke: Stroke; key: string; layer: number; members: number[] }[];
    state?: string;
    /** It is an orbit diagram, in which the branches recede. */
    recedes?: boolean;
    /** For each branch, if it shows the real parts of the roots. */
    strands?: RootStrand[][];
  }[];
  /** For each branch. */
  stretches: {
    first: number;
    last: number;
    stroke: Stroke;
    receding?: Stroke;
    key: string;
    layer: number;
    cased: boolean;
  }[][];
  /** For each point. */
  markers: {
    glyph: Glyph;
    label: string;
    key: string;
    name: string;
    counts: boolean;
    minor: boolean;
    prominent?: boolean;
    /** The axes on which its roots are shown. */
    spectrum?: Scale[];
  }[];
  /** More markers in view than this, of those that count, are a crowd. */
  crowd: number;
  crises: { points: Vec[]; stroke: Stroke; key: string; layer: number }[];
  shades: { label: string; colour: string; key: string }[];
  /** For each attractor. */
  attractors: { name: string; exponent: Value }[];
  bands: Band[];
  series: Stroke[];
}

/** Whole numbers on a grid, from its lowest row: each number, then how often it is repeated in its row. */
interface Runs {
  columns: number;
  runs: number[];
}

/** Its numbers are indices into `inks`. It fills the scales of its scene. */
interface Raster extends Runs {
  rows: number;
  inks: { colour: string; key: string }[];
  /** What the inks without a key stand for. */
  bar?: { label: string; scale: Scale };
}

interface SweepChart {
  x: { label: string; scale: Scale };
  y: { label: string; scale: Scale };
  raster?: Omit<Raster, "rows">;
  lines: { points: Vec[]; stroke: Stroke; key: string }[];
}

interface SweepCell {
  /** Its parameters. */
  at: number[];
  outcome: number;
  /** For each equilibrium, as `values` of the sweep names them. */
  rows: Value[][];
  status?: string;
}

interface Sweep {
  charts: SweepChart[];
  /** The group and the name of each value in a row. */
  values: [string, string][];
  /** A sample of the `size` cells, with at least one of each outcome. */
  cells: SweepCell[];
  size: number;
  outcomes: string[];
  /** The outcome of each cell in the charts. */
  map: Runs;
}

/** The four control points of a cubic Bézier curve. */
type Arc = Vec[];
type Chord = { length: number; direction: number[] };
/** `vertex` is the index of a line's point, with a fraction between two of them. */
type Trace = { at: Vec; vertex: number }[];

/** What the user points at. */
type Target =
  | { point: Point }
  | { branch: Branch; row: number }
  | { region: Region }
  | { attractor: number; at: Vec }
  | { instant: number }
  | { root: Vec }
  | { cell: SweepCell };

interface SceneLine {
  points: Vec[];
  stroke: Stroke;
  key?: string;
  cased?: boolean;
  /** By default, smooth. */
  join?: "straight" | "dots";
  /** The first and the last point to draw, if not all. */
  span?: number[];
  target?: (vertex: number) => Target;
}

interface SceneMarker {
  at: Vec;
  glyph: Glyph;
  label?: string;
  key?: string;
  /** Whether it counts towards a crowd, and whether it then recedes. */
  counts?: boolean;
  minor?: boolean;
  target?: Target;
}

interface SceneArea {
  rings: Vec[][];
  colour: string;
  key: string;
  target: Target;
}

interface SceneAxis {
  label: string;
  /** By default, one that holds the data. */
  scale?: Scale;
  zeroLine?: boolean;
}

interface Scene {
  x: SceneAxis;
  y: SceneAxis;
  lines: SceneLine[];
  markers?: SceneMarker[];
  areas?: SceneArea[];
  bands?: Band[];
  raster?: Raster;
  equalScales?: boolean;
  /** What lies at these fractions of the home view, where nothing else does. */
  targetAt?: (fractions: Vec) => Target | undefined;
  /** Where a target lies. */
  locate?: (target: Target) => Vec[];
}
