import type { Labelled } from "../../../analysis/compare/caveats.js";
import type { SeatPoint, SeatResult } from "../../../analysis/seat/result.js";
import { wrapDegrees } from "../../../dsp/units.js";
import type { SeatRig } from "../../../rig/microphone.js";
import { hertz } from "../../../text/typeset.js";
import { AZIMUTH_AXIS, overAzimuth } from "../../kit/azimuth.js";
import { note, numeric, prose, section, type Section, table } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import type { Content } from "../../kit/html.js";
import { runPage } from "../../kit/run-page.js";
import { COLOURS } from "../../kit/palette.js";
import type { Axis, FrequencyPlot, Guide, Plot } from "../../kit/plot.js";
import { angleUncertaintyDeg } from "../../kit/trust.js";
import { basisOf, headlineOf, NO_ENERGY_VECTOR, SOURCE_HEADINGS, sourceRows } from "./wording.js";

const MEASURED = { name: "Measured", colour: COLOURS.velocity };
const PREDICTED = { name: "Predicted", colour: COLOURS.reference, style: "dashed" } as const;
const LENGTH: Axis = { label: "Mean rV", minSpan: 0.5 };
const ERROR: Axis = { label: "Mean angle from the source", unit: "°", minSpan: 10 };

function sourcePlots(points: SeatPoint[], { speakers }: SeatRig): Plot[] {
  const anglesDeg = points.map(({ azimuthDeg }) => azimuthDeg);
  const all = (key: keyof SeatPoint): number[] => points.map((point) => point[key] ?? NaN);
  const turns = (key: keyof SeatPoint) =>
    overAzimuth(
      anglesDeg,
      all(key).map((degrees, k) => wrapDegrees(degrees - anglesDeg[k])),
    );
  const doubts = points.map(({ rVUncertainty, rV }) => angleUncertaintyDeg(rVUncertainty, rV));
  return [
    {
      kind: "polar",
      title: "Velocity over pressure",
      radius: { label: "rV" },
      speakers: speakers.filter(({ role }) => !role),
      series: [
        { ...MEASURED, anglesDeg, radii: all("rV"), pointingDeg: all("rVAzimuthDeg") },
        { ...PREDICTED, anglesDeg, radii: all("predictedRV") },
      ],
    },
    {
      kind: "xy",
      title: "Direction, against the source",
      x: AZIMUTH_AXIS,
      y: { label: "To the left, or up", unit: "°", minSpan: 10 },
      series: [
        { ...MEASURED, ...turns("rVAzimuthDeg"), uncertainty: overAzimuth(anglesDeg, doubts).y },
        { ...PREDICTED, ...turns("predictedAzimuthDeg") },
        {
          name: "Measured elevation",
          colour: COLOURS.pressure,
          ...overAzimuth(anglesDeg, all("rVElevationDeg")),
        },
      ],
    },
  ];
}

function sourceFigure({ band, polars }: SeatResult, rig: SeatRig): Content {
  const variants = [
    ...(band ? [{ label: `${hertz(band.lowHz)} to ${hertz(band.highHz)}`, points: band.points }] : []),
    ...polars.map(({ frequencyHz, withReflections, points }) => ({
      label: `${hertz(frequencyHz)}${withReflections ? ", with the room" : ""}`,
      points,
    })),
  ];
  return figure({
    title: "What arrives for each source",
    caption: "One wave has an rV of 1. Each arc leads from a source's direction to the one that arrives.",
    selector: "Frequency",
    variants: variants.map(({ label, points }) => ({ label, plots: sourcePlots(points, rig) })),
  });
}

type Curves = SeatResult["curves"];

function overFrequency(
  { curves: { frequenciesHz }, reflections: { limitHz } }: SeatResult,
  seriesOf: (measured: keyof Curves, predicted: keyof Curves) => FrequencyPlot["series"],
): Content {
  const to = Math.min(limitHz ?? Infinity, frequenciesHz.at(-1) ?? 0);
  const guides: Guide[] =
    to > frequenciesHz[0] ? [{ axis: "x", at: frequenciesHz[0], to, label: "With the room" }] : [];
  return figure({
    title: "Means over all sources",
    caption:
      "In the shaded stretch the room's reflections cannot be left out. In the treble, a centimetre of distance turns the vector.",
    plots: [
      { kind: "frequency", frequenciesHz, y: LENGTH, series: seriesOf("rV", "predictedRV"), guides },
      {
        kind: "frequency",
        frequenciesHz,
        y: ERROR,
        series: seriesOf("errorDeg", "predictedErrorDeg"),
        guides,
      },
    ],
  });
}

export function seatPage(result: SeatResult, rig: SeatRig): string {
  const { curves, band, polars } = result;
  const rows = sourceRows(result).map((row) => row.map((text) => text.replace(/^-(?=\d)/, "−")));
  const heard = polars.length > 0;
  return runPage(result, rig, {
    kind: "At the seat",
    ...headlineOf(result),
    summary: note([prose(basisOf(result)), " ", NO_ENERGY_VECTOR]),
    sections: [
      heard &&
        section("By source", sourceFigure(result, rig), band && table(SOURCE_HEADINGS.map(numeric), rows)),
      heard &&
        section(
          "By frequency",
          overFrequency(result, (measured, predicted) => [
            { ...MEASURED, y: curves[measured] },
            { ...PREDICTED, y: curves[predicted] },
          ]),
        ),
    ],
  });
}

export const seatOverlays = (runs: Labelled<SeatResult>[]): Section[] => [
  section(
    "By frequency",
    overFrequency(runs[0].result, (measured) =>
      runs.map(({ label, result: { curves } }) => ({
        name: label,
        x: curves.frequenciesHz,
        y: curves[measured],
      })),
    ),
  ),
];
