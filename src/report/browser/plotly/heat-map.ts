import { clamp } from "../../../dsp/statistics.js";
import { COLOURS, SCALES } from "../../kit/palette.js";
import type { HeatMap } from "../../kit/plot.js";
import { nameAxis, numberAxis } from "./axes.js";
import {
  type Attributes,
  AXIS_COLOUR,
  type Chart,
  extent,
  numbers,
  plain,
  readout,
  speakerMarks,
  titleOf,
} from "./common.js";

type MapAxis = HeatMap["x"];

const MARGIN = { l: 50, r: 66, t: 10, b: 42 };

const namesOf = ({ values }: MapAxis): string[] | undefined =>
  typeof values[0] === "string" ? (values as string[]) : undefined;

const positionsOf = (axis: MapAxis): number[] =>
  namesOf(axis)?.map((_, i) => i) ?? numbers(axis.values as ArrayLike<number>);

function spanOf(axis: MapAxis): number {
  const [from, to] = axis.range ?? extent([positionsOf(axis)]) ?? [0, 1];
  return Math.abs(to - from) + (namesOf(axis) ? 1 : 0);
}

function mapAxis(axis: MapAxis, lengthPx: number): Attributes {
  const names = namesOf(axis);
  const frame = names ? nameAxis(axis, names, lengthPx) : numberAxis(axis, [positionsOf(axis)], lengthPx, 0);
  return { ...frame, showgrid: false, constrain: "domain" };
}

function heightOf(plot: HeatMap, innerWidthPx: number): number {
  const rows = namesOf(plot.y)?.length;
  if (rows) return clamp(rows * 28, 160, 640) + 30;
  return plot.square ? Math.min((innerWidthPx * spanOf(plot.y)) / spanOf(plot.x), 400) : 260;
}

function colourRange({ z, scale }: HeatMap, values: number[][]): [number, number] {
  if (z.range) return z.range;
  const [low, high] = extent(values) ?? [0, 1];
  const half = Math.max(-low, high, (z.minSpan ?? 0) / 2);
  if (scale === "signed") return [-half, half];
  const spare = Math.max(0, (z.minSpan ?? 0) - (high - low));
  return scale === "error" ? [low, high + spare] : [low - spare / 2, high + spare / 2];
}

function hoverOf({ x, y, z }: HeatMap): Attributes {
  const [columns, rows] = [namesOf(x), namesOf(y)];
  const line = (axis: MapAxis, value: string): string => `${plain(axis.label)} ${value}<br>`;
  const table = (cell: (row: number, column: number) => string): string[][] =>
    z.values.map((cells, row) => Array.from(cells, (_, column) => plain(cell(row, column))));
  return {
    ...(columns && { text: table((_, column) => columns[column]) }),
    ...(rows && { hovertext: table((row) => rows[row]) }),
    hovertemplate:
      line(x, columns ? "%{text}" : readout("x", x)) +
      line(y, rows ? "%{hovertext}" : readout("y", y)) +
      `${plain(z.label)} ${readout("z", z)}<extra></extra>`,
  };
}

export function heatMapChart(plot: HeatMap, widthPx: number): Chart {
  const { x, y, z, markers = [], circles = [] } = plot;
  const innerWidth = widthPx - MARGIN.l - MARGIN.r;
  const innerHeight = heightOf(plot, innerWidth);
  const values = z.values.map(numbers);
  const [zmin, zmax] = colourRange(plot, values);
  const colours = SCALES[plot.scale];
  const rows = namesOf(y);
  const roomy = innerWidth / x.values.length > 44 && innerHeight / y.values.length > 16;
  return {
    traces: [
      {
        type: "heatmap",
        x: positionsOf(x),
        y: positionsOf(y),
        z: values,
        zmin,
        zmax,
        hoverongaps: false,
        colorscale: colours.map((colour, i) => [i / (colours.length - 1), colour]),
        colorbar: {
          title: { text: titleOf(z), side: "right" },
          thickness: 10,
          outlinewidth: 0,
          xpad: 4,
          ypad: 0,
        },
        ...(rows && namesOf(x) && { xgap: 1, ygap: 1 }),
        ...(z.decimals !== undefined &&
          roomy && { texttemplate: `%{z:.${z.decimals}f}`, textfont: { size: 11 } }),
        ...hoverOf(plot),
      },
      {
        ...speakerMarks(
          markers.map(({ name }) => name),
          false,
        ),
        x: markers.map((marker) => marker.x),
        y: markers.map((marker) => marker.y),
        cliponaxis: true,
      },
    ],
    layout: {
      height: Math.round(innerHeight) + MARGIN.t + MARGIN.b,
      margin: { ...MARGIN },
      // On a map, white would pass for no error.
      ...(plot.square && !rows && { plot_bgcolor: AXIS_COLOUR }),
      xaxis: mapAxis(x, innerWidth),
      yaxis: {
        ...mapAxis(y, innerHeight),
        ...(rows && { range: [rows.length - 0.5, -0.5] }),
        ...(plot.square && { scaleanchor: "x" }),
      },
      shapes: circles.map((radius) => ({
        type: "circle",
        x0: -radius,
        x1: radius,
        y0: -radius,
        y1: radius,
        line: { color: COLOURS.pressure, width: 1.2, dash: "4px,3px" },
      })),
    },
  };
}
