import type { AnalysedDecoder } from "../../../analysis/decoder/result.js";
import type { SoundFieldMap } from "../../../analysis/decoder/sound-field/prediction.js";
import { fixed, hertz } from "../../../text/typeset.js";
import { paragraph, type Section, section } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import { COLOURS } from "../../kit/palette.js";
import type { HeatMap } from "../../kit/plot.js";
import { ERROR_KEYS, errorMap, zonePlot } from "../field/plots.js";

const TAG = "Prediction";

const mapPlots = (map: SoundFieldMap): HeatMap[] =>
  ERROR_KEYS.map((key) =>
    errorMap(key, { xsM: map.axisM, ysM: map.axisM, values: map[key] }, map.accurateRadiusM),
  );

export function soundFieldSection({ result: { soundField } }: AnalysedDecoder): Section | null {
  if (!soundField) return null;
  const { basis, maps, accurateZone, order, sourceAzimuthDeg, sourceDistanceM } = soundField;
  return section(
    "Sound field",
    paragraph(basis),
    figure({
      title: "Errors over the listening area",
      caption: `Seen from above, for a source at ${fixed(sourceAzimuthDeg, 0, "°")}${sourceDistanceM ? ` and ${fixed(sourceDistanceM, 2, "m")}` : ""}: pale is accurate, and the dashed circle is the accurate zone.`,
      tag: TAG,
      selector: "Frequency",
      variants: maps.map((map) => ({ label: hertz(map.frequencyHz), plots: mapPlots(map) })),
    }),
    figure({
      title: "The accurate zone",
      caption: `Within this radius the pressure is right to ${accurateZone.limitPercent} %; the dashed line is the rule of thumb for order ${order}.`,
      tag: TAG,
      plots: [
        zonePlot(accurateZone, order, [
          { name: "Predicted", colour: COLOURS.pressure, y: accurateZone.radiusM },
        ]),
      ],
    }),
  );
}
