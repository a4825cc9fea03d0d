import type { Loudspeaker } from "../../ambisonics/geometry.js";
import type { SCALES } from "./palette.js";

/** A plot, said in the report's terms. All its strings are shown as plain text. */
export type Plot = FrequencyPlot | XyPlot | PolarPlot | BarPlot | HeatMap;

/** Arrays or typed arrays. Null, NaN and infinities leave a gap. */
export type Values = ArrayLike<number | null>;

export interface Axis {
  label: string;
  /** Shown after the label and after values under the pointer. */
  unit?: string;
  /** Otherwise it fits the trusted data and the guides. */
  range?: [number, number];
  /** The least that a fitted linear range spans, so that a flat curve looks flat. */
  minSpan?: number;
  /** The most that it spans, down from the highest value. */
  maxSpan?: number;
  log?: boolean;
  /** The distance between ticks, where round numbers are not the natural ones (90 for phase). */
  step?: number;
}

export interface Series {
  /** Series of one name share an entry in the legend. */
  name: string;
  /** Follows the name under the pointer. */
  detail?: string;
  /** The place of its speaker or setting in the rig, which gives it a colour and dashes. By default its place in the list. */
  channel?: number;
  /** From palette.ts, for what is not a channel. */
  colour?: string;
  /** `line` by default. Fits, ideals and baselines are `dashed`. */
  style?: "line" | "dashed" | "dotted" | "points" | "open-points" | "line-points";
}

export interface Curve extends Series {
  y: Values;
  /** Half the 95 % interval at each point: a band around a line, whiskers on points. */
  uncertainty?: Values;
  /** Shaded around the line instead: the range of whatever `y` is the mean of. */
  spread?: { min: Values; max: Values };
  /** These points are drawn faint and dotted, and do not stretch the axis. */
  untrusted?: ArrayLike<boolean>;
}

/** A line across the plot at `at`, or with `to` a shaded stretch. */
export interface Guide {
  axis: "x" | "y";
  at: number;
  to?: number;
  label?: string;
  /** Only this far along the other axis. */
  over?: [from: number, to: number];
  /** `limit` is red, `allowed` green; `mark`, the default, is grey. */
  role?: "limit" | "allowed" | "mark";
}

interface Panel {
  /** Tells apart plots that share a figure. */
  title?: string;
  /** When all of a figure's plots are narrow, as polars are, three fit side by side rather than two. */
  narrow?: boolean;
}

/** Curves over a logarithmic axis in Hz. */
export interface FrequencyPlot extends Panel {
  kind: "frequency";
  frequenciesHz: ArrayLike<number>;
  y: Axis;
  /** A curve with its own `x` is on those frequencies. */
  series: (Curve & { x?: ArrayLike<number> })[];
  guides?: Guide[];
}

export interface XyPlot extends Panel {
  kind: "xy";
  x: Axis;
  y: Axis;
  /** One unit is as long on both axes, as on a map. */
  square?: boolean;
  /** `labels` are written beside the points. */
  series: (Curve & { x: ArrayLike<number>; labels?: string[] })[];
  guides?: Guide[];
}

/**
 * `horizontal`: from above, front at the top, left on the left; angles are azimuths. `median`: from the
 * right-hand side, angles rising from the front. `frontal`: from behind, angles rising from the left.
 */
export type Plane = "horizontal" | "median" | "frontal";

export interface PolarPlot extends Panel {
  kind: "polar";
  /** `horizontal` by default. */
  plane?: Plane;
  /** From 0 to 1 or the largest radius, unless it has a range. */
  radius: Axis;
  /** No radial scale, for a plan in which only angles count. */
  bare?: boolean;
  series: PolarCurve[];
  /** Those near the plane are marked on the rim. */
  speakers?: readonly Loudspeaker[];
}

export interface PolarCurve extends Series {
  anglesDeg: ArrayLike<number>;
  radii: Values;
  /** For a vector's length: where it points. Every 30° or so, an arc then leads to a dot in that direction. */
  pointingDeg?: Values;
  /** Lines return to their first point unless this is set. */
  open?: boolean;
}

export interface BarPlot extends Panel {
  kind: "bars";
  categories: string[];
  y: Axis;
  /** `colours` gives each bar its own. */
  series: (Omit<Curve, "untrusted" | "style"> & { colours?: string[] })[];
  /** On the `y` axis. */
  guides?: Guide[];
}

export interface HeatMap extends Panel {
  kind: "heatmap";
  /** Numbers, or names. Named rows run downwards. A `range` from high to low reverses a numeric axis. */
  x: Axis & { values: ArrayLike<number> | string[] };
  y: Axis & { values: ArrayLike<number> | string[] };
  /** `values[row][column]`, a row for each y. With `decimals`, cells show their values where there is room. */
  z: Axis & { values: Values[]; decimals?: number };
  scale: keyof typeof SCALES;
  /** One unit is as long on both axes, as on a map. */
  square?: boolean;
  /** Speakers, say. */
  markers?: { x: number; y: number; name: string }[];
  /** Dashed circles about the origin. */
  circles?: number[];
}

/** What a static figure hands to the page's script: the plots for each choice of its selector. */
export interface FigureData {
  selector: string;
  variants: { label: string; plots: Plot[] }[];
}
