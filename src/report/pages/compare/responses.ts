import { type ChainSubject, channelsLike } from "../../../analysis/compare/kinds/chain.js";
import type { DecoderSubject } from "../../../analysis/compare/kinds/decoder.js";
import { differenceOf, type Trace } from "../../../analysis/trace.js";
import { type Overlay, widestGap } from "../../../analysis/compare/overlay.js";
import type { Position } from "../../../analysis/decoder/scene/scene.js";
import type { DecoderResult } from "../../../analysis/decoder/result.js";
import { figure } from "../../kit/figure.js";
import { hertz } from "../../../text/typeset.js";
import type { Content, Html } from "../../kit/html.js";
import { channelColour } from "../../kit/palette.js";
import type { Axis, Plot, Series, Values } from "../../kit/plot.js";
import { distortionCurves } from "../verify/figures.js";

/** Beyond this many responses, each speaker shows only the one that differs most. */
const MOST_OVERLAYS = 64;
/** About ±10 %, as elsewhere. */
const UNTRUSTED_DB = 0.85;
const POSITIONS = { terminals: "At the terminals", listener: "At the listener" };

/** Later runs are dashed, so that the first shows through where they agree. */
const seriesOf = (label: string, run: number): Series => ({
  name: label,
  colour: channelColour(run),
  style: run === 0 ? "line" : "dashed",
});

/** The response that differs most comes first, since it is the one that is shown and printed. */
function mostTelling(overlays: Overlay[]): Overlay[] {
  const size = (overlay: Overlay): number =>
    Math.max(
      ...overlay.traces
        .slice(1)
        .map((_, r) => Math.abs(widestGap([overlay], r + 1, "magnitudeDb")?.value ?? 0)),
    );
  const sizes = new Map(overlays.map((overlay) => [overlay, size(overlay)]));
  const ranked = overlays.toSorted((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0));
  const kept = overlays.filter(
    (overlay) =>
      overlays.length <= MOST_OVERLAYS ||
      overlay === ranked.find(({ channel }) => channel === overlay.channel),
  );
  return [...new Set([...ranked.slice(0, 1), ...kept])];
}

function overlayPlots({ frequenciesHz, traces }: Overlay, labels: string[]): Plot[] {
  const [first] = traces;
  const differences = traces.map((trace, run) =>
    first && trace && run > 0 ? differenceOf(first, trace) : null,
  );
  const plot = (title: string, of: (Trace | null)[], key: "magnitudeDb" | "phaseDeg", y: Axis): Plot => ({
    kind: "frequency",
    title,
    frequenciesHz,
    y,
    series: of.flatMap((trace, run) => {
      if (!trace) return [];
      const banded = of === differences && key === "magnitudeDb";
      const untrusted = trace.uncertaintyDb.map((db) => db > UNTRUSTED_DB);
      return {
        ...seriesOf(labels[run], run),
        y: trace[key],
        ...(banded && { uncertainty: trace.uncertaintyDb }),
        ...(untrusted.includes(true) && { untrusted }),
      };
    }),
  });
  return [
    plot("Magnitude", traces, "magnitudeDb", { label: "Magnitude", unit: "dB", minSpan: 2, maxSpan: 60 }),
    plot("Phase", traces, "phaseDeg", { label: "Phase", unit: "°", minSpan: 20 }),
    plot(`Magnitude less that of ${labels[0]}`, differences, "magnitudeDb", {
      label: "Difference",
      unit: "dB",
      minSpan: 0.2,
    }),
    plot(`Phase less that of ${labels[0]}`, differences, "phaseDeg", {
      label: "Difference",
      unit: "°",
      minSpan: 2,
    }),
  ];
}

export function responseFigure(overlays: Overlay[], labels: string[], caption: string): Content {
  const shared = overlays.filter(({ traces: [first, ...others] }) => first && others.some(Boolean));
  const variants = mostTelling(shared).map((overlay) => ({
    label: overlay.component ? `${overlay.component} → ${overlay.channel}` : overlay.channel,
    plots: overlayPlots(overlay, labels),
  }));
  const thinned =
    variants.length < shared.length ? " Each speaker shows the component that differs most." : "";
  return (
    variants.length > 0 &&
    figure({ title: "Magnitude and phase", caption: caption + thinned, selector: "Path", variants })
  );
}

const byPosition = (plots: (position: Position) => Plot[]) => ({
  selector: "Position",
  variants: (["terminals", "listener"] as const).map((position) => ({
    label: POSITIONS[position],
    plots: plots(position),
  })),
});

export function polarFigure(runs: DecoderSubject[]): Html {
  const plot = (position: Position, vector: "rV" | "rE", hz: number): Plot => ({
    kind: "polar",
    title: `${vector} at ${hertz(hz)}`,
    radius: { label: vector },
    speakers: runs[0].rig.speakers,
    series: runs.map(({ label, result }, run) => {
      const polars = position === "terminals" ? result.polars : result.listenerPolars;
      const points = polars.find(({ frequencyHz }) => frequencyHz === hz)?.points ?? [];
      return {
        ...seriesOf(label, run),
        anglesDeg: points.map(({ azimuthDeg }) => azimuthDeg),
        radii: points.map((point) => point[vector]),
        pointingDeg: points.map((point) => point[`${vector}AzimuthDeg`]),
      };
    }),
  });
  return figure({
    title: "rV and rE by direction",
    caption:
      "The radius is the vector's length for a source in that direction, and a dot off its spoke shows where the vector points; the first run's speakers are marked.",
    ...byPosition((position) => [plot(position, "rV", 150), plot(position, "rE", 3000)]),
  });
}

function curvePlot(
  runs: DecoderSubject[],
  title: string,
  y: Axis,
  of: (plots: DecoderResult["plots"]) => Values,
): Plot {
  return {
    kind: "frequency",
    title,
    frequenciesHz: runs[0].result.plots.frequenciesHz,
    y,
    series: runs.map(({ label, result: { plots } }, run) => ({
      ...seriesOf(label, run),
      x: plots.frequenciesHz,
      y: of(plots),
    })),
  };
}

export function decoderCurveFigures(runs: DecoderSubject[]): Html[] {
  const error: Axis = { label: "Error", unit: "°", minSpan: 5 };
  return [
    figure({
      title: "rV and rE by frequency",
      caption: "Lengths are means over direction, and errors the worst over direction.",
      ...byPosition((at) => [
        curvePlot(runs, "rV", { label: "rV", minSpan: 0.4 }, ({ vectors }) => vectors[at].rV.mean),
        curvePlot(runs, "rE", { label: "rE", minSpan: 0.2 }, ({ vectors }) => vectors[at].rE.mean),
        curvePlot(runs, "Direction of rV", error, ({ vectors }) => vectors[at].rVErrorDeg),
        curvePlot(runs, "Direction of rE", error, ({ vectors }) => vectors[at].rEErrorDeg),
      ]),
    }),
    figure({
      title: "Velocity over pressure",
      caption:
        "The fall in the bass is the near-field compensation, and the step in the middle is the shelf.",
      plots: [
        curvePlot(
          runs,
          "Magnitude",
          { label: "Ratio", unit: "dB", minSpan: 6 },
          ({ ratio }) => ratio.magnitudeDb,
        ),
        curvePlot(runs, "Phase", { label: "Phase", unit: "°", minSpan: 20 }, ({ ratio }) => ratio.phaseDeg),
      ],
    }),
  ];
}

export function distortionFigure(runs: ChainSubject[]): Content {
  const channels = runs.map(({ result }) => channelsLike(runs[0].result, result));
  const variants = runs[0].result.channels.flatMap(({ name }, i) => {
    const series = runs.flatMap(({ label }, run) => distortionCurves(channels[run][i], seriesOf(label, run)));
    if (series.length === 0) return [];
    const plot: Plot = {
      kind: "frequency",
      frequenciesHz: series[0].x,
      y: { label: "THD", unit: "%", log: true },
      series,
    };
    return { label: name, plots: [plot] };
  });
  const caption = "Where a curve is faint, the distortion is below the noise, and the noise is shown.";
  return variants.length > 0 && figure({ title: "Distortion", caption, selector: "Channel", variants });
}

export function localisationFigure(runs: ChainSubject[]): Content {
  const plot = (vector: "rV" | "rE"): Plot => ({
    kind: "polar",
    title: vector,
    radius: { label: vector },
    series: runs.flatMap(({ label, result: { localisation } }, run) => {
      if (!localisation) return [];
      const { points } = localisation[vector];
      return {
        ...seriesOf(label, run),
        anglesDeg: points.map(({ azimuthDeg }) => azimuthDeg),
        radii: points.map(({ length }) => length),
        pointingDeg: points.map(({ azimuthDeg, shiftDeg }) => azimuthDeg + shiftDeg),
      };
    }),
  });
  if (!runs.some(({ result }) => result.localisation)) return null;
  return figure({
    title: "rV and rE with an ideal decoder",
    tag: "Prediction",
    caption:
      "What each run's chain would make of an ideal first-order decoder; a dot off its spoke shows how far the chain turns the vector.",
    plots: [plot("rV"), plot("rE")],
  });
}
