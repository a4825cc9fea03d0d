import { wrapDegrees } from "../../dsp/units.js";
import type { Axis } from "./plot.js";

/** As on the polars: the front in the middle, and the left on the left. */
export const AZIMUTH_AXIS: Axis = {
  label: "Source azimuth, left to right",
  unit: "°",
  range: [180, -180],
  step: 90,
};

/** A curve for that axis, from azimuths in any range. A point at the back stands at both ends. */
export function overAzimuth(azimuthsDeg: number[], values: number[]): { x: number[]; y: number[] } {
  const points = azimuthsDeg
    .map((azimuthDeg, i) => ({ x: wrapDegrees(azimuthDeg), y: values[i] }))
    .flatMap((point) => (point.x === 180 ? [point, { ...point, x: -180 }] : [point]))
    .sort((a, b) => a.x - b.x);
  return { x: points.map(({ x }) => x), y: points.map(({ y }) => y) };
}
