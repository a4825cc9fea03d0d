import type { FieldErrors, FieldResult, MeasuredField } from "../../../analysis/field/result.js";
import { counted } from "../../../text/numbers.js";
import { fixed, hertz } from "../../../text/typeset.js";

export const headlineOf = ({ verdict, soundField: { points, frequenciesHz } }: FieldResult): string =>
  verdict === "measured"
    ? `The field was measured at ${counted(points.length / frequenciesHz.length, "place")}`
    : "The measured field cannot be trusted";

export function methodText({ sourceAzimuthDeg, sourceDistanceM, windowMs }: MeasuredField): string {
  const from = fixed(sourceAzimuthDeg, 0, "°");
  const source = sourceDistanceM
    ? `a source at ${from} and ${fixed(sourceDistanceM, 2, "m")}`
    : `a plane wave from ${from}`;
  return `Against ${source}, through a window of ${fixed(windowMs, 1, "ms")}.`;
}

function radiusText({ accurateZone: zone }: FieldErrors, hz: number): string {
  const i = zone.frequenciesHz.indexOf(hz);
  const radiusM = zone.radiusM[i] ?? null;
  if (radiusM === null) return "not resolved";
  return `${radiusM === zone.maxRadiusM ? "at least " : ""}${fixed(radiusM, 2, "m")}${zone.trusted[i] ? "" : " (unsure)"}`;
}

/** The accurate radius at each mapped frequency, under a row of headings. */
export function radiusRows({ soundField, prediction }: FieldResult): string[][] {
  const { frequenciesHz, accurateZone: zone, order } = soundField;
  const fields = prediction ? [soundField, prediction] : [soundField];
  return [
    [
      "Accurate radius",
      ...fields.map(({ measured }) => (measured ? "Measured" : "Predicted")),
      `kr = ${order}`,
    ],
    ...frequenciesHz.map((hz) => [
      hertz(hz),
      ...fields.map((field) => radiusText(field, hz)),
      fixed(zone.ruleRadiusM[zone.frequenciesHz.indexOf(hz)], 2, "m"),
    ]),
  ];
}
