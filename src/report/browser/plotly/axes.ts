import { COLOURS } from "../../kit/palette.js";
import type { Axis, Guide } from "../../kit/plot.js";
import {
  type Attributes,
  AXIS_COLOUR,
  extent,
  GRID_COLOUR,
  plain,
  shortened,
  titleOf,
  translucent,
} from "./common.js";

function axisFrame(axis: Axis): Attributes {
  return {
    title: { text: titleOf(axis), standoff: 6, font: { size: 11.5 } },
    gridcolor: GRID_COLOUR,
    linecolor: AXIS_COLOUR,
    showline: true,
    mirror: true,
    zeroline: false,
    automargin: true,
    ticks: "outside",
    ticklen: 3,
    tickcolor: AXIS_COLOUR,
  };
}

/** 1, 2 and 5 in each decade where there is room, written as engineers do: 20, 500, 2k. */
function logTicks(low: number, high: number, lengthPx: number): Attributes {
  const tickvals: number[] = [];
  const multiples = lengthPx / (high - low) > 95 ? [1, 2, 5] : [1];
  for (let decade = Math.floor(low); decade <= high; decade++) {
    tickvals.push(...multiples.map((multiple) => Number(`${multiple}e${decade}`)));
  }
  return {
    tickvals,
    ticktext: tickvals.map((value) => (value >= 1000 ? `${value / 1000}k` : `${value}`)),
    minor: { showgrid: true, dtick: "D1", gridcolor: "#f1f3f6" },
  };
}

/** In Plotly's terms, where a logarithmic axis counts decades. */
function fittedRange(axis: Axis, data: number[][], padding: number): [number, number] {
  const scaled = axis.log ? data.map((list) => list.filter((value) => value > 0).map(Math.log10)) : data;
  const [lowest, high] = extent(scaled) ?? [0, 1];
  const low = Math.max(lowest, high - (axis.maxSpan ?? Infinity));
  const least = axis.log ? 1 : (axis.minSpan ?? 0);
  const span = Math.max((high - low) * (1 + 2 * padding), least) || Math.abs(high) || 1;
  const start = (low + high - span) / 2;
  // A quantity that is never negative gets no negative stretch of axis to speak of.
  const from = !axis.log && low >= 0 ? Math.max(start, -padding * span) : start;
  return [from, from + span];
}

export function numberAxis(axis: Axis, data: number[][], lengthPx: number, padding: number): Attributes {
  const given = axis.log ? axis.range?.map(Math.log10) : axis.range;
  const range = given ?? fittedRange(axis, data, padding);
  const span = Math.abs(range[1] - range[0]);
  const step =
    axis.step ?? (axis.unit === "°" && span > 150 ? [45, 90, 180].find((deg) => span < 7 * deg) : undefined);
  return {
    ...axisFrame(axis),
    type: axis.log ? "log" : "linear",
    range: [...range],
    ...(axis.log ? logTicks(range[0], range[1], lengthPx) : { exponentformat: "none" }),
    ...(step && { tick0: 0, dtick: step }),
  };
}

/** In characters; longer names are shortened. */
export const NAME_LENGTH = 14;

/** Names stand at 0, 1, 2…, so that Plotly takes none for a number or a date, and merges no twins. */
export function nameAxis(axis: Axis, names: string[], lengthPx: number): Attributes {
  const every = Math.ceil((names.length * 12) / lengthPx);
  const tickvals = names.map((_, i) => i).filter((i) => i % every === 0);
  return {
    ...axisFrame(axis),
    type: "linear",
    range: [-0.5, names.length - 0.5],
    showgrid: false,
    tickvals,
    ticktext: tickvals.map((i) => shortened(names[i], NAME_LENGTH)),
  };
}

export const guideValues = (guides: Guide[], axis: Guide["axis"]): number[] =>
  guides.filter((guide) => guide.axis === axis).flatMap(({ at, to }) => [at, to ?? at]);

const GUIDE_COLOURS = { limit: COLOURS.fail, allowed: COLOURS.pass, mark: COLOURS.reference };

export function guideShape({ axis, at, to, over, label, role = "mark" }: Guide): Attributes {
  const color = GUIDE_COLOURS[role];
  const across = axis === "x" ? "y" : "x";
  const isLine = to === undefined;
  return {
    type: isLine ? "line" : "rect",
    layer: isLine ? "above" : "below",
    [`${axis}ref`]: axis,
    [`${axis}0`]: at,
    [`${axis}1`]: to ?? at,
    [`${across}ref`]: over ? across : "paper",
    [`${across}0`]: over?.[0] ?? 0,
    [`${across}1`]: over?.[1] ?? 1,
    line: { color, width: isLine ? 1 : 0, dash: "4px,3px" },
    fillcolor: translucent(color, 0.12),
    label: {
      text: plain(label ?? ""),
      font: { size: 10, color },
      textangle: 0,
      ...(isLine
        ? {
            textposition: "end",
            xanchor: axis === "x" ? "left" : "right",
            yanchor: axis === "x" ? "top" : "bottom",
          }
        : { textposition: axis === "x" ? "top center" : "top left" }),
    },
  };
}
