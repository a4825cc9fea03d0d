export const toDb = (amplitude: number): number => 20 * Math.log10(amplitude);
export const fromDb = (db: number): number => 10 ** (db / 20);
export const toDegrees = (radians: number): number => (radians * 180) / Math.PI;
export const toRadians = (degrees: number): number => (degrees * Math.PI) / 180;

/** Into (-180, 180]. */
export const wrapDegrees = (degrees: number): number => degrees - 360 * Math.ceil(degrees / 360 - 0.5);

/** Decibels that JSON and plots can hold: digital silence reads as -200 dB. */
export const toFiniteDb = (amplitude: number): number => toDb(Math.max(amplitude, 1e-10));

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/** For results: drops digits that mean nothing, and the sign of zero. */
export function round(value: number, decimals: number): number {
  const scale = POWERS_OF_TEN[decimals];
  const whole = Math.round(value * scale);
  // toFixed is exact but slow, and differs only next to a tie.
  const isClear = Math.abs(value * scale - whole) < 0.499 && Math.abs(whole) < 1e12;
  return (isClear ? whole / scale : Number(value.toFixed(decimals))) + 0;
}
