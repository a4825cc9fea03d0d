import { type ChainSubject, channelsLike } from "../../../analysis/compare/kinds/chain.js";
import type { Overlay } from "../../../analysis/compare/overlay.js";
import { type Section, section } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import type { Content } from "../../kit/html.js";
import type { Plot } from "../../kit/plot.js";
import { distortionCurves } from "../verify/figures.js";
import { seriesOf, responseFigure } from "./responses.js";

function distortionFigure(runs: ChainSubject[]): Content {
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

function localisationFigure(runs: ChainSubject[]): Content {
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

export function chainSections(runs: ChainSubject[], overlays: Overlay[]): Section[] {
  const caption =
    "Each channel without its gain at 1 kHz, its delay and its polarity, which are in the table.";
  return [
    section("Responses", responseFigure(overlays, runs, caption), distortionFigure(runs)),
    section("Localisation", localisationFigure(runs)),
  ];
}
