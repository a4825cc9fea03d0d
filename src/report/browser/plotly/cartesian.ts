import { clamp } from "../../../dsp/statistics.js";
import type { Axis, BarPlot, Curve, FrequencyPlot, Values, XyPlot } from "../../kit/plot.js";
import { guideShape, guideValues, NAME_LENGTH, nameAxis, numberAxis } from "./axes.js";
import {
  type Attributes,
  type Chart,
  colourOf,
  numbers,
  plain,
  readout,
  shortened,
  strokeOf,
  type Trace,
  translucent,
} from "./common.js";

const FREQUENCY: Axis = { label: "Frequency", unit: "Hz", log: true };
const MARGIN = { l: 54, r: 14, t: 10, b: 42 };
const CHARACTER_PX = 7;

const heightFor = (widthPx: number): number => Math.round(clamp(widthPx * 0.7, 220, 300));

const trustedValues = ({ y, untrusted }: Pick<Curve, "y" | "untrusted">): number[] =>
  numbers(y).map((value, i) => (untrusted?.[i] ? NaN : value));

const whiskers = (uncertainty: Values | undefined, color: string): Attributes =>
  uncertainty
    ? { error_y: { type: "data", array: numbers(uncertainty), color, thickness: 1, width: 3 } }
    : {};

/** The lower and upper edges of what is shaded around a line, with gaps where it is not trusted. */
function bandOf(curve: Curve): [low: number[], high: number[]] | undefined {
  const { spread, uncertainty, untrusted } = curve;
  if (spread)
    return [trustedValues({ y: spread.min, untrusted }), trustedValues({ y: spread.max, untrusted })];
  if (!uncertainty || curve.style?.endsWith("points")) return undefined;
  const [y, half] = [trustedValues(curve), numbers(uncertainty)];
  return [y.map((value, i) => value - half[i]), y.map((value, i) => value + half[i])];
}

/** One closed outline for each unbroken stretch of a band. */
function outlineOf(x: number[], low: number[], high: number[]): { x: number[]; y: number[] } {
  const outline = { x: [] as number[], y: [] as number[] };
  let stretch: number[] = [];
  for (let i = 0; i <= x.length; i++) {
    if (Number.isFinite(low[i] + high[i])) {
      stretch.push(i);
    } else if (stretch.length > 0) {
      const back = [...stretch].reverse();
      outline.x.push(...stretch.map((k) => x[k]), ...back.map((k) => x[k]), NaN);
      outline.y.push(...stretch.map((k) => high[k]), ...back.map((k) => low[k]), NaN);
      stretch = [];
    }
  }
  return outline;
}

/** Towards the middle of the plot, so that no label is cut, and on the side that a monotonic curve leaves free. */
function labelPositions(x: number[], y: number[]): string[] {
  const [least, most] = [Math.min(...x), Math.max(...x)];
  const rises = y[x.indexOf(most)] > y[x.indexOf(least)];
  const [left, right] = rises ? ["bottom right", "top left"] : ["top right", "bottom left"];
  return x.map((at) => (at <= (least + most) / 2 ? left : right));
}

function curveTraces(
  curve: Curve & { labels?: string[] },
  index: number,
  x: number[],
  hover: string,
): Trace[] {
  const { uncertainty, untrusted, labels } = curve;
  const color = colourOf(curve, index);
  const stroke = strokeOf(curve, index);
  const hasPoints = stroke.mode !== "lines";
  const y = trustedValues(curve);
  const traces: Trace[] = [];
  const band = bandOf(curve);
  if (band) {
    const outline = outlineOf(x, ...band);
    const fill = { fill: "toself", fillcolor: translucent(color, 0.18) };
    traces.push({ seriesIndex: index, mode: "none", hoverinfo: "skip", ...fill, ...outline });
  }
  if (untrusted && Array.from(untrusted).includes(true)) {
    // Its neighbours are drawn too, so that the faint stretch joins the trusted one.
    const isFaint = (i: number): boolean => untrusted[i - 1] || untrusted[i] || untrusted[i + 1];
    traces.push({
      ...stroke,
      x,
      y: numbers(curve.y).map((value, i) => (isFaint(i) ? value : NaN)),
      opacity: 0.55,
      line: { color, width: 1.2, dash: "2px,2px" },
      hovertemplate: `${hover}<br>not to be trusted`,
    });
  }
  traces.push({
    ...stroke,
    x,
    y,
    hovertemplate: hover,
    ...(hasPoints && whiskers(uncertainty, color)),
    ...(labels && {
      mode: `${String(stroke.mode)}+text`,
      text: labels.map((label) => shortened(label, 18)),
      textposition: labelPositions(x, y),
      cliponaxis: false,
      hovertext: labels.map(plain),
      hovertemplate: `%{hovertext}<br>${hover}`,
    }),
  });
  return traces;
}

export function curveChart(plot: FrequencyPlot | XyPlot, widthPx: number): Chart {
  const { series, guides = [] } = plot;
  const xAxis = plot.kind === "xy" ? plot.x : FREQUENCY;
  const xs = series.map(({ x }) => numbers(x ?? (plot.kind === "frequency" ? plot.frequenciesHz : [])));
  const trusted = series.flatMap((curve) => (curve.spread && bandOf(curve)) ?? [trustedValues(curve)]);
  const ys = trusted.some((y) => y.some(Number.isFinite)) ? trusted : series.map(({ y }) => numbers(y));
  const hover = `${readout("x", xAxis)}<br>${readout("y", plot.y)}`;
  const square = plot.kind === "xy" && plot.square;
  const height = square ? Math.min(widthPx, 380) : heightFor(widthPx);
  const hasPoints = plot.kind === "xy" && series.some(({ style }) => style?.endsWith("points"));
  const xData = plot.kind === "xy" ? [...xs, guideValues(guides, "x")] : xs;
  return {
    traces: series.flatMap((curve, i) => curveTraces(curve, i, xs[i], hover)),
    layout: {
      height,
      margin: { ...MARGIN },
      xaxis: numberAxis(xAxis, xData, widthPx - MARGIN.l - MARGIN.r, hasPoints ? 0.06 : 0),
      yaxis: {
        ...numberAxis(plot.y, [...ys, guideValues(guides, "y")], height, hasPoints ? 0.12 : 0.07),
        ...(square && { scaleanchor: "x" }),
      },
      shapes: guides.map(guideShape),
    },
  };
}

export function barChart({ categories, series, y, guides = [] }: BarPlot, widthPx: number): Chart {
  const height = heightFor(widthPx);
  const values = series.map((bars) => numbers(bars.y));
  const lengthPx = widthPx - MARGIN.l - MARGIN.r;
  // Plotly drops a level name that would overhang the plot's edge.
  const crowded = categories.some(
    (name) => Math.min(name.length, NAME_LENGTH) * CHARACTER_PX > lengthPx / categories.length,
  );
  return {
    traces: series.map((bars, i) => ({
      seriesIndex: i,
      type: "bar",
      name: plain(bars.name),
      x: categories.map((_, k) => k),
      y: values[i],
      marker: { color: bars.colours ?? colourOf(bars, i) },
      hovertext: categories.map(plain),
      hovertemplate: `%{hovertext}<br>${readout("y", y)}`,
      ...whiskers(bars.uncertainty, "#3d4654"),
    })),
    layout: {
      height,
      margin: { ...MARGIN },
      bargap: categories.length < 6 ? 0.55 : 0.3,
      xaxis: {
        ...nameAxis({ label: "" }, categories, lengthPx),
        ticklabeloverflow: "allow",
        ...(crowded && { tickangle: categories.length > lengthPx / 20 ? -90 : -45 }),
      },
      yaxis: { ...numberAxis(y, [...values, [0], guideValues(guides, "y")], height, 0.1), zeroline: !y.log },
      shapes: guides.map(guideShape),
    },
  };
}
