import { byPosition, type DialPoint, positionFor, positionThrough } from "./dial.js";

export const MAX_MEASUREMENTS = 8;

/** Of the travel: clear of a pot's dead ends, and rising, so that a motor needs no run-up between them. */
const FIRST_TRIES = [0.15, 0.5, 0.85];
/** A stretch of the dial with less than this share of its mean slope is dead. */
const DEAD_SLOPE = 0.01;

/**
 * Where to measure next, in search of `targetDeg` on a dial that rises or falls by an unknown law.
 * Undefined when the end of the travel has been tried and the target lies beyond it.
 */
export function nextPosition(
  tried: readonly DialPoint[],
  targetDeg: number,
  { min, max }: { min: number; max: number },
): number | undefined {
  if (tried.length < FIRST_TRIES.length) return min + FIRST_TRIES[tried.length] * (max - min);
  const sorted = byPosition(tried);
  const miss = (point: DialPoint): number => Math.abs(point.frontAngleDeg - targetDeg);
  const between = positionFor(tried, targetDeg);
  if (between !== undefined) {
    // Points in a dead end all read alike, so they bound the search but say nothing of the curve.
    const live = withoutDeadEnds(sorted).sort((a, b) => miss(a) - miss(b));
    if (live.length < 2 || positionFor(live, targetDeg) !== undefined) return between;
    const guess = positionThrough(live.slice(0, 3), targetDeg);
    const sameGap = sorted.every(({ position }) => (position - guess) * (position - between) > 0);
    return sameGap ? guess : between;
  }

  const upwards = miss(sorted[sorted.length - 1]) < miss(sorted[0]);
  const outermost = (upwards ? sorted.reverse() : sorted).slice(0, 3);
  const from = outermost[0].position;
  const end = upwards ? max : min;
  if (from === end) return undefined;
  const guess = positionThrough(outermost, targetDeg);
  const onTheWay = (guess - from) * (end - guess) > 0;
  return onTheWay ? guess : end;
}

function withoutDeadEnds(sorted: DialPoint[]): DialPoint[] {
  const slope = (a: DialPoint, b: DialPoint): number =>
    Math.abs((b.frontAngleDeg - a.frontAngleDeg) / (b.position - a.position));
  const least = DEAD_SLOPE * slope(sorted[0], sorted[sorted.length - 1]);
  return sorted.filter((point, i) =>
    [sorted[i - 1], sorted[i + 1]].every((neighbour) => !neighbour || slope(point, neighbour) >= least),
  );
}
