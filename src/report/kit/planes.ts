import type { Vector } from "../../ambisonics/geometry.js";
import { toDegrees } from "../../dsp/units.js";
import type { Plane } from "./plot.js";

/** Which of x, y and z lie at 0° and at 90° of a polar plot. */
export const PLANE_AXES: Record<Plane, [number, number]> = {
  horizontal: [0, 1],
  median: [0, 2],
  frontal: [1, 2],
};

export function angleInPlaneDeg(vector: Vector, plane: Plane): number {
  const [along, across] = PLANE_AXES[plane];
  return toDegrees(Math.atan2(vector[across], vector[along]));
}
