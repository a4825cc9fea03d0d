import type { DecoderDesign } from "../../../ambisonics/design/design.js";
import type { SphereMap } from "../../../analysis/decoder/plots/plots.js";
import { type AnalysedDecoder } from "../../../analysis/decoder/result.js";
import { wrapDegrees } from "../../../dsp/units.js";
import { WEIGHTING_NAMES } from "../../../text/names.js";
import { hertz } from "../../../text/typeset.js";
import { AZIMUTH_AXIS } from "../../kit/azimuth.js";
import { note, notice, type Section, section } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import type { Html } from "../../kit/html.js";
import type { Axis, HeatMap } from "../../kit/plot.js";
import { decoderFigure, directionsTag, matrixTag, POSITIONS } from "./run.js";

function idealText(
  { low, high, crossoverHz, speakers, method }: DecoderDesign,
  { rig }: AnalysedDecoder,
): string {
  if (rig.encoding)
    return `The ideal decoder has the nearest published UHJ coefficients, the published shelves at ${hertz(rig.design.crossoverHz)}, and this layout's exact matrix.`;
  const bands =
    crossoverHz === null
      ? `${WEIGHTING_NAMES[low.weights]} weights`
      : `${WEIGHTING_NAMES[low.weights]} weights below ${hertz(crossoverHz)} and ${WEIGHTING_NAMES[high.weights]} weights above`;
  const nfc = speakers.some(({ nfcCornerHz }) => nfcCornerHz !== null) ? "and" : "and no";
  return `The ideal decoder has this layout's ${method === "allrad" ? "refined AllRAD" : "exact"} matrix, ${bands}, ${nfc} near-field compensation.`;
}

function mapPlots(map: SphereMap, { rig }: AnalysedDecoder): HeatMap[] {
  const markers = rig.speakers.map(({ name, azimuthDeg, elevationDeg }) => ({
    name,
    x: wrapDegrees(azimuthDeg),
    y: elevationDeg,
  }));
  const plot = (title: string, z: Axis, values: SphereMap["rV"], scale: HeatMap["scale"]): HeatMap => ({
    kind: "heatmap",
    title,
    x: { ...AZIMUTH_AXIS, values: map.azimuthDeg },
    y: { label: "Elevation", unit: "°", values: map.elevationDeg, range: [-90, 90], step: 45 },
    z: { ...z, values },
    scale,
    square: true,
    markers,
  });
  const error: Axis = { label: "Error", unit: "°", range: [0, 3 * rig.criteria.directionDeg] };
  return [
    plot("Length of rV", { label: "rV", minSpan: 0.2 }, map.rV, "amount"),
    plot("Length of rE", { label: "rE", minSpan: 0.2 }, map.rE, "amount"),
    plot("Direction error of rV", error, map.rVErrorDeg, "error"),
    plot("Direction error of rE", error, map.rEErrorDeg, "error"),
    plot("Loudness against the mean", { label: "Level", unit: "dB", minSpan: 4 }, map.loudnessDb, "signed"),
  ];
}

function sphereFigures(run: AnalysedDecoder): Html[] {
  const maps = run.result.plots.maps.toSorted(
    (a, b) => a.position.localeCompare(b.position) || b.frequencyHz - a.frequencyHz,
  );
  return [
    decoderFigure("vertical-polars", {
      title: "Vertical rV and rE",
      caption:
        "The same for sources that pass overhead and underneath, seen from the right-hand side or from behind.",
      tag: matrixTag(run),
    }),
    figure({
      title: "The whole sphere",
      caption:
        "Each point is a source direction, with the front in the middle and the speakers as squares; an even colour is an even decoder.",
      tag: matrixTag(run),
      selector: "Shown for",
      variants: maps.map((map) => ({
        label: `${hertz(map.frequencyHz)}, ${POSITIONS[map.position]}`,
        plots: mapPlots(map, run),
      })),
    }),
  ];
}

export function vectorsSection(run: AnalysedDecoder, ideal: DecoderDesign): Section {
  const { linearity, directions } = run.measurement;
  return section(
    "rV and rE",
    !linearity.linear &&
      notice(
        "This decoder is not linear. Figures tagged “synthesised” add up its responses to single components, " +
          "which is not what it does with a real source." +
          (directions.length > 0
            ? ""
            : " Set excitation.directions in the rig file to measure each direction."),
      ),
    decoderFigure("polars", {
      title: "Horizontal rV and rE",
      caption:
        "The radius is the vector's length for a source in that direction, and a dot shows where it points; hearing follows rV below 700 Hz and rE above.",
      tag: directionsTag(run),
    }),
    note(
      "“Terminals” takes the speaker feeds as plane waves; “Listener” adds each speaker's distance and near field. " +
        `Squares mark the speakers. ${idealText(ideal, run)}`,
    ),
    run.result.plots.maps.length > 0 && sphereFigures(run),
  );
}
