import { type Direction, unitVector, type Vector } from "../../../ambisonics/geometry.js";
import { mean } from "../../../dsp/statistics.js";
import { toDegrees, toRadians, wrapDegrees } from "../../../dsp/units.js";
import { fixed } from "../../../text/plain.js";

export interface Rectangle {
  /** Length (front to back) over width. */
  aspectRatio: number;
  /** Between the front speakers, seen from the centre. */
  frontAngleDeg: number;
}

/** `equivalent` is any other layout that a layout knob suits: a hexagon, a ring, a cuboid. */
export interface Room extends Rectangle {
  kind: "rectangle" | "equivalent";
}

/** How far a tape measure may leave a speaker from its corner. */
const CORNER_TOLERANCE_DEG = 3;
/** The largest mean of x, y, xy, xz or yz over the speakers. The 5.0 layout has a mean x of 0.41. */
const LOPSIDED = 0.05;
/** Below this mean square, the speakers lie on one line when seen from above. */
const LEAST_SPREAD = 0.01;

export const rectangleOf = (aspectRatio: number): Rectangle => ({
  aspectRatio,
  frontAngleDeg: 2 * toDegrees(Math.atan2(1, aspectRatio)),
});

/** As on a knob's dial: `1.73:1` is long and narrow, `1:1.73` short and wide. */
export function describeRectangle({ aspectRatio, frontAngleDeg }: Rectangle): string {
  const ratio = aspectRatio >= 0.9995 ? `${fixed(aspectRatio, 2)}:1` : `1:${fixed(1 / aspectRatio, 2)}`;
  return `${ratio} (front angle ${fixed(frontAngleDeg, 1, "°")})`;
}

/** The mean angle from the front-back axis, when there is one level speaker in each corner. */
function cornerAngleDeg(speakers: readonly Direction[]): number | null {
  const azimuths = speakers.map(({ azimuthDeg }) => wrapDegrees(azimuthDeg));
  const corners = new Set(azimuths.map((azimuth) => Math.floor(azimuth / 90)));
  const angles = azimuths.map((azimuth) => 90 - Math.abs(90 - Math.abs(azimuth)));
  const angle = mean(angles);
  const fits = (s: Direction, i: number): boolean =>
    Math.abs(angles[i] - angle) <= CORNER_TOLERANCE_DEG &&
    Math.abs(s.elevationDeg - speakers[0].elevationDeg) <= CORNER_TOLERANCE_DEG;
  return speakers.length === 4 && corners.size === 4 && speakers.every(fits) ? angle : null;
}

/**
 * The rectangle that these speakers form, or the one that needs the same ratio of Y to X; null when no
 * such ratio describes their decoder. With balanced speakers, speaker i takes X · xᵢ/Σx² + Y · yᵢ/Σy²
 * (Benjamin et al., Eq. 4), so √(Σx²/Σy²) plays the part of the aspect ratio.
 */
export function roomOf(speakers: readonly Direction[]): Room | null {
  const vectors = speakers.map(unitVector);
  const moment = (of: (v: Vector) => number): number => mean(vectors.map(of));
  const xx = moment(([x]) => x * x);
  const yy = moment(([, y]) => y * y);
  if (Math.min(xx, yy) < LEAST_SPREAD) return null;

  const angle = cornerAngleDeg(speakers);
  if (angle !== null) return { kind: "rectangle", ...rectangleOf(1 / Math.tan(toRadians(angle))) };
  const skews = [
    moment(([x]) => x),
    moment(([, y]) => y),
    moment(([x, y]) => x * y),
    moment(([x, , z]) => x * z),
    moment(([, y, z]) => y * z),
  ];
  if (skews.some((skew) => Math.abs(skew) > LOPSIDED)) return null;
  return { kind: "equivalent", ...rectangleOf(Math.sqrt(xx / yy)) };
}

/**
 * The worst direction error of a decoder whose left-right velocity is `stretch` times too strong against
 * its front-back velocity: a source at θ is heard at atan(stretch · tan θ).
 */
export const stretchErrorDeg = (stretch: number): number =>
  toDegrees(Math.asin(Math.abs(1 - stretch) / (1 + stretch)));
