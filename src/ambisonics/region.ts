import { reproducibleAcns } from "./decoder.js";
import { type Direction, horizontalDirections } from "./geometry.js";
import { degreeOf, orderOf } from "./harmonics.js";
import { round, toDegrees, toRadians, wrapDegrees } from "../dsp/units.js";

export const HORIZONTAL_ACNS = [0, 1, 3];
export const HORIZONTAL_COUNT = 72;
const ALL_ROUND: Region["azimuthDeg"] = [-180, 180];

/** The part of the sphere that a layout covers and that the measured components can address. */
export interface Region {
  /** Counter-clockwise from the first to the second; [-180, 180] all round. */
  azimuthDeg: [from: number, to: number];
  /** [0, 0] for horizontal sources only. */
  elevationDeg: [low: number, high: number];
  /** False for fewer than three speakers, or a row of them: no decoder can steer a source with those. */
  steerable: boolean;
}

export const hasHeight = ({ elevationDeg }: Region): boolean => elevationDeg[0] < elevationDeg[1];

export const isAllRound = ({ azimuthDeg }: Region): boolean => azimuthDeg[1] - azimuthDeg[0] === 360;

/** Whether any of these components tells up from down. */
export const carriesHeight = (acns: readonly number[]): boolean =>
  acns.some((acn) => (orderOf(acn) + degreeOf(acn)) % 2 === 1);

/** Positive gains cannot put a source in a gap of 180° or more, so such a gap is left out. */
function azimuthRange(speakers: readonly Direction[]): Region["azimuthDeg"] {
  const azimuths = speakers
    .filter(({ elevationDeg }) => Math.abs(elevationDeg) < 85)
    .map(({ azimuthDeg }) => wrapDegrees(azimuthDeg))
    .sort((a, b) => a - b);
  for (const [i, from] of azimuths.entries()) {
    const gap = from - (azimuths[i - 1] ?? azimuths[azimuths.length - 1] - 360);
    if (gap >= 180 - 1e-6) return [round(from, 2), round(from + 360 - gap, 2)];
  }
  return ALL_ROUND;
}

/** A pole counts as covered when the hole around it is no wider than the spacing of so many even speakers. */
function elevationRange(speakers: readonly Direction[]): Region["elevationDeg"] {
  const holeDeg = Math.min(72, toDegrees(Math.sqrt((4 * Math.PI) / speakers.length)));
  const elevations = speakers.map(({ elevationDeg }) => elevationDeg);
  const reach = (extremeDeg: number): number => (90 - extremeDeg <= holeDeg ? 90 : extremeDeg);
  return [round(-reach(-Math.min(...elevations)), 2), round(reach(Math.max(...elevations)), 2)];
}

export function regionOf(speakers: readonly Direction[], withHeight: boolean): Region {
  const steerable = reproducibleAcns(speakers, HORIZONTAL_ACNS).length === HORIZONTAL_ACNS.length;
  return {
    steerable,
    azimuthDeg: steerable ? azimuthRange(speakers) : ALL_ROUND,
    elevationDeg: steerable && withHeight ? elevationRange(speakers) : [0, 0],
  };
}

export function inAzimuthRange({ azimuthDeg: [from, to] }: Region, azimuthDeg: number): boolean {
  return Math.abs(wrapDegrees(azimuthDeg - (from + to) / 2)) <= (to - from) / 2 + 1e-6;
}

/**
 * Rings of directions from the region's lowest elevation to its highest, each with the area it stands
 * for.
 */
export function ringsOver(region: Region, order: number): (Direction & { area: number })[] {
  const [low, high] = region.elevationDeg;
  const spacingDeg = order <= 1 ? 15 : order <= 4 ? 10 : 7.5;
  const steps = Math.ceil((high - low) / spacingDeg);
  const stepDeg = (high - low) / steps;
  return Array.from({ length: steps + 1 }, (_, ring) => low + ring * stepDeg).flatMap((elevationDeg) => {
    const band =
      Math.sin(toRadians(Math.min(high, elevationDeg + stepDeg / 2))) -
      Math.sin(toRadians(Math.max(low, elevationDeg - stepDeg / 2)));
    const count = Math.max(1, 4 * Math.round((90 * Math.cos(toRadians(elevationDeg))) / spacingDeg));
    return horizontalDirections(count).map(({ azimuthDeg }) => ({
      azimuthDeg,
      elevationDeg,
      area: band / count,
    }));
  });
}
