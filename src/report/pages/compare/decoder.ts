import type { DecoderSubject } from "../../../analysis/compare/kinds/decoder.js";
import type { Overlay } from "../../../analysis/compare/overlay.js";
import type { DecoderResult } from "../../../analysis/decoder/result.js";
import type { Position } from "../../../analysis/decoder/scene/scene.js";
import { hertz } from "../../../text/typeset.js";
import { type Section, section } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import { Html } from "../../kit/html.js";
import type { Plot, Axis, Values } from "../../kit/plot.js";
import { seriesOf, responseFigure } from "./responses.js";

const POSITIONS = { terminals: "At the terminals", listener: "At the listener" };

const byPosition = (plots: (position: Position) => Plot[]) => ({
  selector: "Position",
  variants: (["terminals", "listener"] as const).map((position) => ({
    label: POSITIONS[position],
    plots: plots(position),
  })),
});

function polarFigure(runs: DecoderSubject[]): Html {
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
        open: result.inputStage?.format === "stereo",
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

function decoderCurveFigures(runs: DecoderSubject[]): Html[] {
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

function networkFigure(runs: DecoderSubject[]): Html | false {
  const networks = runs.flatMap(({ label, result }, run) =>
    (result.inputStage?.networks ?? []).map((network) => ({ network, series: seriesOf(label, run) })),
  );
  const plots = [...new Set(networks.map(({ network }) => network.name))].map((name): Plot => ({
    kind: "frequency",
    title: name,
    frequenciesHz: networks[0].network.frequenciesHz,
    y: { label: "Departure from 90°", unit: "°", minSpan: 12 },
    series: networks
      .filter(({ network }) => network.name === name)
      .map(({ network, series }) => ({ ...series, x: network.frequenciesHz, y: network.departureDeg })),
  }));
  const caption = "A hump that grows from one run to the next is an ageing capacitor.";
  return plots.length > 0 && figure({ title: "Departure from 90°", caption, plots });
}

export function decoderSections(runs: DecoderSubject[], overlays: Overlay[]): Section[] {
  const caption =
    "From one component to one speaker, in the first run's format and without the speaker's delay.";
  return [
    section("Localisation", polarFigure(runs), decoderCurveFigures(runs)),
    section("Phase-shift networks", networkFigure(runs)),
    section("Responses", responseFigure(overlays, runs, caption)),
  ];
}
