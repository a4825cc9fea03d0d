import type { ErrorPoint, FieldErrors, MeasuredField, SampledZone } from "../../../analysis/field/result.js";
import { hertz } from "../../../text/typeset.js";
import { figure, type FigureText } from "../../kit/figure.js";
import type { Content } from "../../kit/html.js";
import type { HeatMap, Series } from "../../kit/plot.js";
import { cellsOf, ERROR_KEYS, errorMap, zonePlot } from "./plots.js";

/** One row of maps. */
export interface Layer {
  label: string;
  points: ErrorPoint[];
  accurateZone?: SampledZone;
}

/** A row for each layer, with the errors that any of them has at that frequency. */
export function mapFigure(
  text: FigureText,
  { frequenciesHz, spacingM }: MeasuredField,
  layers: Layer[],
  restyle = (map: HeatMap): HeatMap => map,
): Content {
  const variants = frequenciesHz.flatMap((hz) => {
    const shown = layers
      .map((layer) => ({ ...layer, points: layer.points.filter(({ frequencyHz }) => frequencyHz === hz) }))
      .filter(({ points }) => points.length > 0);
    const keys = ERROR_KEYS.filter((key) =>
      shown.some(({ points }) => points.some((point) => point[key] !== null)),
    );
    const plots = shown.flatMap(({ label, points, accurateZone: zone }) => {
      const cells = cellsOf(points, spacingM);
      const radiusM = zone?.radiusM[zone.frequenciesHz.indexOf(hz)] ?? null;
      return keys.map((key) => {
        const map = errorMap(key, cells(key), radiusM === zone?.maxRadiusM ? null : radiusM);
        return restyle({ ...map, title: `${label}: ${map.title!.toLowerCase()}`, narrow: keys.length > 2 });
      });
    });
    const unsure = shown.some(({ points }) => points.some(({ trusted }) => !trusted));
    return plots.length > 0 ? { label: `${hertz(hz)}${unsure ? " (short window)" : ""}`, plots } : [];
  });
  return variants.length > 0 && figure({ ...text, selector: "Frequency", variants });
}

export function zoneFigure({ accurateZone, order }: MeasuredField, curves: [Series, FieldErrors][]): Content {
  const zones = curves.map(([, errors]) => errors.accurateZone);
  if (zones.every(({ radiusM }) => radiusM.every((radius) => radius === null))) return null;
  const series = zones.map((zone, k) => ({
    ...curves[k][0],
    x: zone.frequenciesHz,
    y: zone.radiusM,
    untrusted: zone.trusted.map((trusted) => !trusted),
  }));
  const maxRadiusM = Math.max(...zones.map((zone) => zone.maxRadiusM));
  return figure({
    title: "The accurate zone",
    caption: `Within this radius the pressure is right to ${accurateZone.limitPercent} %. A curve is faint where the window is too short, and ends where the microphones are too far apart, or too far from the centre, to show the zone.`,
    plots: [
      {
        ...zonePlot({ ...accurateZone, maxRadiusM: 1.5 * maxRadiusM }, order, series),
        guides: [{ axis: "y", at: maxRadiusM, label: "Outermost microphones" }],
      },
    ],
  });
}
