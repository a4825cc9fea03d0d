// The plots of a sound field, predicted or measured.
import type { ERRORS } from "../../../analysis/field/errors.js";
import { latticeOf, nearestTo } from "../../../analysis/field/places.js";
import type { ErrorPoint } from "../../../analysis/field/result.js";
import { round } from "../../../dsp/units.js";
import { apartM } from "../../../rig/field.js";
import { COLOURS } from "../../kit/palette.js";
import type { FrequencyPlot, HeatMap, Values } from "../../kit/plot.js";

export type ErrorKey = keyof typeof ERRORS;

const LOOKS: Record<ErrorKey, { title: string; unit: string; range: [number, number] }> = {
  amplitudeErrorDb: { title: "Pressure amplitude", unit: "dB", range: [-12, 12] },
  phaseErrorDeg: { title: "Pressure phase", unit: "°", range: [-180, 180] },
  directionErrorDeg: { title: "Intensity direction", unit: "°", range: [0, 90] },
};

export const ERROR_KEYS = Object.keys(LOOKS) as ErrorKey[];

/** Cells to a side, for places that form no grid. */
const CELLS = 61;

/** `values[i][j]` is at `xsM[i]` to the front and `ysM[j]` to the left. */
interface Cells {
  xsM: number[];
  ysM: number[];
  values: Values[];
}

/** From above, with the accurate zone as a circle. */
export function errorMap(key: ErrorKey, { xsM, ysM, values }: Cells, radiusM: number | null): HeatMap {
  const { title, unit, range } = LOOKS[key];
  const edgesOf = (axis: number[]): [number, number] => [
    1.5 * axis[0] - 0.5 * axis[1],
    1.5 * axis.at(-1)! - 0.5 * axis.at(-2)!,
  ];
  const [right, left] = edgesOf(ysM);
  return {
    kind: "heatmap",
    title,
    narrow: true,
    x: { label: "To the left", unit: "m", values: ysM, range: [left, right] },
    y: { label: "To the front", unit: "m", values: xsM, range: edgesOf(xsM) },
    z: { label: "Error", unit, range, values },
    scale: range[0] < 0 ? "signed" : "error",
    square: true,
    circles: radiusM ? [radiusM] : [],
  };
}

/** A cell for each place of a grid; other places are drawn as discs. Nothing is interpolated. */
export function cellsOf(points: ErrorPoint[], spacingM: number | null): (key: ErrorKey) => Cells {
  const lattice = latticeOf(points);
  const halfWidthM =
    Math.max(...points.flatMap(({ xM, yM }) => [Math.abs(xM), Math.abs(yM)])) + (spacingM ?? 0.2) / 2;
  const stepM = (2 * halfWidthM) / (CELLS - 1);
  const axisM = Array.from({ length: CELLS }, (_, i) => round(i * stepM - halfWidthM, 4));
  const [xsM, ysM] = lattice ?? [axisM, axisM];
  const reachM = lattice ? 0.001 : Math.max(1.5 * stepM, Math.min((spacingM ?? 1) / 2, halfWidthM / 6));
  const owners = xsM.map((xM) =>
    ysM.map((yM) => {
      const nearest = points[nearestTo(points, { xM, yM })];
      return apartM(nearest, { xM, yM }) <= reachM ? nearest : undefined;
    }),
  );
  return (key) => ({ xsM, ysM, values: owners.map((row) => row.map((point) => point?.[key] ?? null)) });
}

export function zonePlot(
  {
    frequenciesHz,
    ruleRadiusM,
    maxRadiusM,
  }: { frequenciesHz: number[]; ruleRadiusM: number[]; maxRadiusM: number },
  order: number,
  series: FrequencyPlot["series"],
): FrequencyPlot {
  const leastM = Math.min(...ruleRadiusM, maxRadiusM) / 2 || maxRadiusM / 100;
  return {
    kind: "frequency",
    frequenciesHz,
    y: { label: "Radius", unit: "m", log: true, range: [leastM, 1.2 * maxRadiusM] },
    series: [
      ...series,
      { name: `kr = ${order}`, colour: COLOURS.reference, style: "dashed", y: ruleRadiusM },
    ],
  };
}
