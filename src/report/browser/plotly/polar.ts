import { type Loudspeaker, unitVector } from "../../../ambisonics/geometry.js";
import { toRadians, wrapDegrees } from "../../../dsp/units.js";
import { angleInPlaneDeg, PLANE_AXES } from "../../kit/planes.js";
import type { Plane, PolarCurve, PolarPlot } from "../../kit/plot.js";
import {
  AXIS_COLOUR,
  type Chart,
  colourOf,
  extent,
  GRID_COLOUR,
  numbers,
  plain,
  readout,
  speakerMarks,
  strokeOf,
  type Trace,
} from "./common.js";

/** Where angle zero is on the page, which way angles run, and what the quarter turns are called. */
const PLANES: Record<Plane, { rotation: number; sense: 1 | -1; names: string[] }> = {
  horizontal: { rotation: 90, sense: 1, names: ["Front", "Left", "Back", "Right"] },
  median: { rotation: 0, sense: 1, names: ["Front", "Up", "Back", "Down"] },
  frontal: { rotation: 180, sense: -1, names: ["Left", "Up", "Right", "Down"] },
};

/** More names than this would overlap. */
const MAX_LABELLED_SPEAKERS = 12;

/** Text goes on the side of the mark that faces the centre, by eighths of a turn from the page's right. */
// prettier-ignore
const INWARDS = [
  "middle left", "bottom left", "bottom center", "bottom right",
  "middle right", "top right", "top center", "top left",
];

function speakerTrace(speakers: readonly Loudspeaker[], plane: Plane, radius: number): Trace {
  const { rotation, sense } = PLANES[plane];
  const within = (limitDeg: number) =>
    speakers.flatMap((speaker) => {
      const vector = unitVector(speaker);
      const isNear =
        Math.hypot(...PLANE_AXES[plane].map((axis) => vector[axis])) >= Math.cos(toRadians(limitDeg));
      return isNear ? [{ name: speaker.name, angleDeg: angleInPlaneDeg(vector, plane) }] : [];
    });
  const marked = within(46).length > MAX_LABELLED_SPEAKERS ? within(23) : within(46);
  // Mirror images in the plane fall on one spot, where their names would be printed over each other.
  const crowded = marked.some((a, i) =>
    marked.slice(0, i).some((b) => Math.abs(wrapDegrees(a.angleDeg - b.angleDeg)) < 12),
  );
  return {
    type: "scatterpolar",
    ...speakerMarks(
      marked.map(({ name }) => name),
      !crowded && marked.length <= MAX_LABELLED_SPEAKERS,
    ),
    theta: marked.map(({ angleDeg }) => angleDeg),
    r: marked.map(() => radius),
    textposition: marked.map(
      ({ angleDeg }) => INWARDS[Math.round((rotation + sense * angleDeg + 720) / 45) % 8],
    ),
  };
}

function curveTrace(curve: PolarCurve, index: number, plot: PolarPlot, floor: number): Trace {
  const closed = !curve.open && curve.style !== "points" && curve.style !== "open-points";
  const around = (values: number[]): number[] => (closed ? [...values, ...values.slice(0, 1)] : values);
  return {
    type: "scatterpolar",
    ...strokeOf(curve, index),
    theta: around(numbers(curve.anglesDeg)),
    r: around(numbers(curve.radii).map((radius) => Math.max(radius, floor))),
    customdata: around(numbers(curve.anglesDeg).map(wrapDegrees)),
    hovertemplate: `%{customdata:.1~f}°<br>${plain(plot.radius.label)} ${readout("r", plot.radius)}`,
  };
}

const ARC_STEPS = 12;
const MAX_ARCS = 12;

/** From each of a few sources' directions round to where its vector points. */
function pointingTraces(curve: PolarCurve, index: number): Trace[] {
  if (!curve.pointingDeg) return [];
  const [from, to, radii] = [curve.anglesDeg, curve.pointingDeg, curve.radii].map(numbers);
  const shown = from.map((_, i) => i).filter((i) => i % Math.ceil(from.length / MAX_ARCS) === 0);
  const steps = [...Array.from({ length: ARC_STEPS + 1 }, (_, step) => step / ARC_STEPS), NaN];
  const shared = { type: "scatterpolar", seriesIndex: index, hoverinfo: "skip" };
  const color = colourOf(curve, index);
  return [
    {
      ...shared,
      mode: "lines",
      line: { color, width: 1 },
      theta: shown.flatMap((i) => steps.map((share) => from[i] + share * wrapDegrees(to[i] - from[i]))),
      r: shown.flatMap((i) => steps.map((share) => (Number.isNaN(share) ? NaN : radii[i]))),
    },
    {
      ...shared,
      mode: "markers",
      marker: { color, size: 6 },
      theta: shown.map((i) => to[i]),
      r: shown.map((i) => radii[i]),
    },
  ];
}

/** Round radii, without the centre and the rim, where a label would meet others. */
function ringsOf(low: number, high: number, given?: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = given ?? decade * ([1, 2, 2.5, 5].find((size) => high - low <= 5 * size * decade) ?? 10);
  const first = Math.floor(low / step) + 1;
  const rings = Array.from({ length: 12 }, (_, i) => Number(((first + i) * step).toPrecision(6)));
  return rings.filter((ring) => ring < high - 0.05 * (high - low));
}

export function polarChart(plot: PolarPlot, widthPx: number): Chart {
  const { plane = "horizontal", series, speakers = [], radius } = plot;
  const { rotation, sense, names } = PLANES[plane];
  const largest = extent(series.map(({ radii }) => numbers(radii)))?.[1] ?? 1;
  const [low, high] = radius.range ?? [0, Math.max(1, largest) * 1.15];
  const ticks = Array.from({ length: 12 }, (_, i) => 30 * i);
  return {
    traces: [
      ...series.flatMap((curve, i) => [curveTrace(curve, i, plot, low), ...pointingTraces(curve, i)]),
      speakerTrace(speakers, plane, high),
    ],
    layout: {
      height: Math.min(widthPx - 36, 340),
      margin: { l: 44, r: 44, t: 26, b: 26 },
      dragmode: false,
      polar: {
        angularaxis: {
          rotation,
          layer: "below traces",
          direction: sense > 0 ? "counterclockwise" : "clockwise",
          tickvals: ticks,
          ticktext: ticks.map((tick) => names[tick / 90] ?? (tick > 180 ? `−${360 - tick}°` : `${tick}°`)),
          tickfont: { size: 10 },
          ticks: "outside",
          ticklen: 5,
          tickcolor: AXIS_COLOUR,
          gridcolor: GRID_COLOUR,
          linecolor: AXIS_COLOUR,
        },
        radialaxis: {
          visible: !plot.bare,
          range: [low, high],
          // Between two spokes, with upright numbers.
          angle: -15,
          tickangle: -15,
          tickvals: ringsOf(low, high, radius.step),
          ticks: "",
          showline: false,
          tickfont: { size: 9, color: "#566070", shadow: "auto" },
          ticksuffix: radius.unit === "°" ? "°" : radius.unit ? ` ${plain(radius.unit)}` : "",
          showticksuffix: "last",
          gridcolor: GRID_COLOUR,
        },
      },
    },
  };
}
