import { correlate } from "./matched-filter.js";

/** Feedback taps of a maximal shift register, by its length. The tests check each one's period. */
const TAPS: Record<number, number[]> = {
  13: [13, 12, 11, 8],
  14: [14, 13, 12, 2],
  15: [15, 14],
  16: [16, 15, 13, 4],
  17: [17, 14],
  18: [18, 11],
  19: [19, 18, 17, 14],
  20: [20, 17],
  21: [21, 19],
  22: [22, 21],
  23: [23, 18],
  24: [24, 23, 22, 17],
};

export const MLS_ORDERS = { min: 13, max: 24 };

export const mlsPeriodFrames = (order: number): number => 2 ** order - 1;

/** One period of a maximum-length sequence of ±1. */
export function renderMls(order: number): Int8Array {
  const mask = TAPS[order].reduce((bits, tap) => bits | (1 << (tap - 1)), 0);
  const sequence = new Int8Array(mlsPeriodFrames(order));
  let state = 1;
  for (let i = 0; i < sequence.length; i++) {
    const bit = state & 1;
    sequence[i] = bit ? -1 : 1;
    state = (state >>> 1) ^ (bit ? mask : 0);
  }
  return sequence;
}

/** One period of an odd length, with every frequency in it leading by 90°. */
export function quadratureOfPeriod(period: ArrayLike<number>): Float64Array {
  const { length } = period;
  // The Hilbert kernel of that period. It is odd, so to correlate with it leads where to convolve would lag.
  const kernel = new Float64Array(length).map((_, n) => {
    const angle = (Math.PI * n) / length;
    return n && (Math.cos(angle) - (-1) ** n) / (length * Math.sin(angle));
  });
  const twice = new Float64Array(2 * length).map((_, n) => period[n % length]);
  return correlate(twice, kernel).slice(0, length);
}
