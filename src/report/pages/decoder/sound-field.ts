import type { AccurateZone, SoundFieldMap } from "../../../analysis/decoder/sound-field/prediction.js";
import { paragraph, type Section, section } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import { fixed, hertz } from "../../../text/typeset.js";
import { COLOURS } from "../../kit/palette.js";
import type { Axis, HeatMap, Plot, Values } from "../../kit/plot.js";
import type { AnalysedDecoder } from "../../../analysis/decoder/result.js";

const TAG = "Prediction";

function mapPlots(map: SoundFieldMap): HeatMap[] {
  const edgeM = Math.max(...map.axisM);
  const plot = (title: string, z: Axis, values: Values[], scale: HeatMap["scale"]): HeatMap => ({
    kind: "heatmap",
    title,
    narrow: true,
    x: { label: "To the left", unit: "m", values: map.axisM, range: [edgeM, -edgeM] },
    y: { label: "To the front", unit: "m", values: map.axisM },
    z: { ...z, values },
    scale,
    square: true,
    circles: map.accurateRadiusM > 0 ? [map.accurateRadiusM] : [],
  });
  return [
    plot(
      "Pressure amplitude",
      { label: "Error", unit: "dB", range: [-12, 12] },
      map.amplitudeErrorDb,
      "signed",
    ),
    plot("Pressure phase", { label: "Error", unit: "°", range: [-180, 180] }, map.phaseErrorDeg, "signed"),
    plot(
      "Intensity direction",
      { label: "Error", unit: "°", range: [0, 90] },
      map.directionErrorDeg,
      "error",
    ),
  ];
}

function zonePlot({ frequenciesHz, radiusM, ruleRadiusM, maxRadiusM }: AccurateZone, order: number): Plot {
  return {
    kind: "frequency",
    frequenciesHz,
    y: { label: "Radius", unit: "m", log: true, range: [Math.min(...ruleRadiusM) / 2, 1.2 * maxRadiusM] },
    series: [
      { name: "Predicted", colour: COLOURS.pressure, y: radiusM },
      { name: `kr = ${order}`, colour: COLOURS.reference, style: "dashed", y: ruleRadiusM },
    ],
  };
}

export function soundFieldSection({ result: { soundField } }: AnalysedDecoder): Section | null {
  if (!soundField) return null;
  const { basis, maps, accurateZone, order, sourceAzimuthDeg } = soundField;
  return section(
    "Sound field",
    paragraph(basis),
    figure({
      title: "Errors over the listening area",
      caption: `Seen from above, for a source at ${fixed(sourceAzimuthDeg, 0, "°")}: pale is accurate, and the dashed circle is the accurate zone.`,
      tag: TAG,
      selector: "Frequency",
      variants: maps.map((map) => ({ label: hertz(map.frequencyHz), plots: mapPlots(map) })),
    }),
    figure({
      title: "The accurate zone",
      caption: `Within this radius the pressure is right to ${accurateZone.limitPercent} %; the dashed line is the rule of thumb for order ${order}.`,
      tag: TAG,
      plots: [zonePlot(accurateZone, order)],
    }),
  );
}
