// The errors of Murillo et al., Eq. 9 to 11, for a field that is predicted or measured.
import { reproducibleAcns } from "../../ambisonics/decoder.js";
import { freeField, type FieldPoint } from "../../ambisonics/free-field.js";
import type { Direction } from "../../ambisonics/geometry.js";
import { degreeOf, orderOf } from "../../ambisonics/harmonics.js";
import { mean } from "../../dsp/statistics.js";
import { toDegrees, toFiniteDb } from "../../dsp/units.js";
import type { Place } from "../../rig/field.js";

/** About what cutting a plane wave off at order N leaves at kr = N, so the rule and the zone compare. */
export const LIMIT_PERCENT = 20;
/** Thirds of an octave, 50 Hz to 8 kHz. */
export const ZONE_FREQUENCIES_HZ = Array.from({ length: 23 }, (_, i) => 1000 * 2 ** ((i - 13) / 3));

export interface Complex {
  re: number;
  im: number;
}

/** The reproduced pressure over the wanted one, and the angle between their intensities. */
export interface Mismatch extends Complex {
  directionRad: number;
}

const over = (a: Complex, b: Complex): Complex => {
  const power = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / power, im: (a.im * b.re - a.re * b.im) / power };
};

/** Against the wave of a source in the horizontal plane, scaled to have the pressure of `anchor` at its place. */
export function mismatchAgainst(
  { azimuthDeg, distanceM }: { azimuthDeg: number; distanceM?: number },
  waveNumber: number,
  anchor: Place & Complex,
): (xM: number, yM: number, found: FieldPoint) => Mismatch {
  const source = { name: "source", azimuthDeg, elevationDeg: 0, distanceM };
  const wave = freeField([source], { re: [1], im: [0] }, waveNumber);
  const scale = over(anchor, wave(anchor.xM, anchor.yM));
  return (xM, yM, found) => {
    const wanted = wave(xM, yM);
    const { re, im } = over(over(found, wanted), scale);
    const across = found.fromX * wanted.fromY - found.fromY * wanted.fromX;
    const along = found.fromX * wanted.fromX + found.fromY * wanted.fromY;
    return { re, im, directionRad: Math.atan2(Math.abs(across), along) };
  };
}

/** In decibels of pressure (20 log, where the paper has 10), and as angles. */
export const ERRORS = {
  amplitudeErrorDb: ({ re, im }: Mismatch): number => toFiniteDb(Math.sqrt(re * re + im * im)),
  phaseErrorDeg: ({ re, im }: Mismatch): number => toDegrees(Math.atan2(-im, re)),
  directionErrorDeg: ({ directionRad }: Mismatch): number => toDegrees(directionRad),
};

export const rmsErrorPercent = (ratios: Complex[]): number =>
  100 * Math.sqrt(mean(ratios.map(({ re, im }) => (re - 1) ** 2 + im ** 2)));

/** N in kr = N: the highest order that is fed and, where the speakers are known, that they can reproduce. */
export const ruleOrder = (speakers: readonly Direction[], acns: number[]): number =>
  speakers.length > 0
    ? Math.max(0, ...reproducibleAcns(speakers, acns).map(orderOf))
    : Math.max(...acns.map((acn) => Math.abs(degreeOf(acn))));

/** Of the largest disc in which every circle keeps to the limit: outwards in steps, then closing in. */
export function accurateRadiusM(
  circleErrorPercent: (radiusM: number) => number,
  stepM: number,
  maxRadiusM: number,
): number {
  const probe = (radiusM: number): { radiusM: number; excess: number } => ({
    radiusM,
    excess: circleErrorPercent(radiusM) - LIMIT_PERCENT,
  });
  let inside = { radiusM: 0, excess: -LIMIT_PERCENT };
  let outside = inside;
  while (outside.excess <= 0) {
    if (outside.radiusM === maxRadiusM) return maxRadiusM;
    [inside, outside] = [outside, probe(Math.min(outside.radiusM + stepM, maxRadiusM))];
  }
  const crossingM = (): number =>
    inside.radiusM + ((outside.radiusM - inside.radiusM) * inside.excess) / (inside.excess - outside.excess);
  for (let step = 0; step < 2; step++) {
    const between = probe(crossingM());
    if (between.excess <= 0) inside = between;
    else outside = between;
  }
  return crossingM();
}
