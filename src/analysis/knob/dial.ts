import { sum } from "../../dsp/statistics.js";

/** What the decoder is set for at one position of its knob. */
export interface DialPoint {
  position: number;
  frontAngleDeg: number;
}

export const byPosition = <Point extends DialPoint>(points: readonly Point[]): Point[] =>
  points.toSorted((a, b) => a.position - b.position);

/**
 * The position for `angleDeg` on the line through two points, or on the hyperbola through three (Thiele's
 * continued fraction). A loaded pot follows a hyperbola, and unlike a parabola it never turns back.
 */
export function positionThrough([a, b, c]: readonly DialPoint[], angleDeg: number): number {
  const slopeTo = (p: DialPoint): number => (p.frontAngleDeg - a.frontAngleDeg) / (p.position - a.position);
  const bend = c ? (slopeTo(c) - slopeTo(b)) / (c.frontAngleDeg - b.frontAngleDeg) : 0;
  return a.position + (angleDeg - a.frontAngleDeg) / (slopeTo(b) + (angleDeg - b.frontAngleDeg) * bend);
}

/** Between the two neighbouring positions that straddle `angleDeg`; undefined when none do. */
export function positionFor(points: readonly DialPoint[], angleDeg: number): number | undefined {
  const sorted = byPosition(points);
  const miss = (p: DialPoint): number => p.frontAngleDeg - angleDeg;
  const exact = sorted.find((p) => miss(p) === 0);
  if (exact) return exact.position;
  const above = sorted.findIndex((p, i) => i > 0 && miss(p) * miss(sorted[i - 1]) < 0);
  if (above < 0) return undefined;
  const pair = sorted.slice(above - 1, above + 1);
  const [low, high] = pair.map(({ position }) => position);
  // Each outer neighbour bends the curve, the nearer one more. One that breaks the trend is left out.
  const curves = [sorted[above - 2], sorted[above + 1]].flatMap((third, side) => {
    if (!third || !(miss(third) / miss(pair[side]) > 1)) return [];
    const position = positionThrough([...pair, third], angleDeg);
    return position > low && position < high ? [{ position, weight: 1 / Math.abs(miss(third)) }] : [];
  });
  if (curves.length === 0) return positionThrough(pair, angleDeg);
  return sum(curves.map((c) => c.position * c.weight)) / sum(curves.map((c) => c.weight));
}
