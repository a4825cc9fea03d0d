import { toRadians } from "../dsp/units.js";
import type { Direction } from "./geometry.js";

export const orderOf = (acn: number): number => Math.floor(Math.sqrt(acn));

/** From -order to order; negative degrees are the sine terms. */
export const degreeOf = (acn: number): number => acn - orderOf(acn) * (orderOf(acn) + 1);

/** The real spherical harmonic with this Ambisonic channel number: SN3D, no Condon–Shortley sign. */
export function harmonicSn3d(acn: number, { azimuthDeg, elevationDeg }: Direction): number {
  const n = orderOf(acn);
  const degree = degreeOf(acn);
  const m = Math.abs(degree);
  const sin = Math.sin(toRadians(elevationDeg));
  const cos = Math.cos(toRadians(elevationDeg));

  // The associated Legendre function, upwards in order from P(m, m).
  let legendre = 1;
  for (let i = 1; i <= m; i++) legendre *= (2 * i - 1) * cos;
  let previous = 0;
  for (let l = m + 1; l <= n; l++) {
    const next = ((2 * l - 1) * sin * legendre - (l + m - 1) * previous) / (l - m);
    previous = legendre;
    legendre = next;
  }

  let normSquared = m === 0 ? 1 : 2;
  for (let i = n - m + 1; i <= n + m; i++) normSquared /= i;
  const angle = m * toRadians(azimuthDeg);
  return Math.sqrt(normSquared) * legendre * (degree < 0 ? Math.sin(angle) : Math.cos(angle));
}

/** Whether a ring of speakers can play it: W, and the two terms of each order that have no zero in elevation. */
export const isHorizontal = (acn: number): boolean => Math.abs(degreeOf(acn)) === orderOf(acn);

/** Of a horizontal harmonic, which is this times cos nφ or sin nφ on the horizon. */
export const horizonPeak = (acn: number): number =>
  harmonicSn3d(orderOf(acn) * (orderOf(acn) + 2), { azimuthDeg: 0, elevationDeg: 0 });

export type Symmetry = "left-right" | "front-back" | "up-down" | "half-turn";

/** Whether a reflection of the field inverts a component. */
export const INVERTS: Record<Symmetry, (acn: number) => boolean> = {
  "left-right": (acn) => degreeOf(acn) < 0,
  "front-back": (acn) => degreeOf(acn) < 0 !== (degreeOf(acn) % 2 !== 0),
  "up-down": (acn) => (orderOf(acn) + degreeOf(acn)) % 2 !== 0,
  // Condon–Shortley signs, (-1)^m, are the same thing.
  "half-turn": (acn) => degreeOf(acn) % 2 !== 0,
};
