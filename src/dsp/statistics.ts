import { inPieces, isLong } from "./engines/loops.js";

const SEARCHED_FRAMES = 512;

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function inner(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export const mean = (values: ArrayLike<number>): number => sum(values) / values.length;

export function median(values: ArrayLike<number>): number {
  const copy = new Float64Array(values);
  const middle = copy.length >> 1;
  const [from, to] = narrowAround(copy, middle);
  copy.subarray(from, to).sort();
  if (copy.length % 2) return copy[middle];
  let below = copy[middle - 1];
  for (let i = 0; i < from; i++) if (copy[i] > below) below = copy[i];
  return (below + copy[middle]) / 2;
}

/** Hoare's selection, in place: gives the stretch that is left to sort for `rank` to hold its value. */
function narrowAround(values: Float64Array, rank: number): [number, number] {
  let [low, high] = [0, values.length - 1];
  if (Number.isNaN(sum(values))) return [0, values.length];
  for (let round = 0; round < 40 && high - low > 64; round++) {
    const pivot = values[rank];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (j < rank) low = Math.min(i, rank);
    if (rank < i) high = Math.max(j, rank);
  }
  return [low, high + 1];
}

export function energy(values: ArrayLike<number>, from = 0, to = values.length): number {
  let total = 0;
  if (isInside(values, from, to))
    inPieces(values.subarray(from, to), (loops, count) => (total += loops.energy(0, count)));
  else for (let i = from; i < to; i++) total += values[i] * values[i];
  return total;
}

const isInside = (values: ArrayLike<number>, from: number, to: number): values is Float32Array =>
  isLong(values, to - from) && from >= 0 && to <= values.length;

export const rms = (values: ArrayLike<number>): number => Math.sqrt(energy(values) / values.length);

/** Index of the largest absolute value in [from, to). */
export function peakIndex(values: ArrayLike<number>, from = 0, to = values.length): number {
  const [first, end] = isInside(values, from, to) ? loudestPiece(values, from, to) : [from, to];
  let best = first;
  let most = -1;
  for (let i = first; i < end; i++) {
    const size = Math.abs(values[i]);
    if (size > most) {
      most = size;
      best = i;
    }
  }
  return best;
}

function loudestPiece(values: Float32Array, from: number, to: number): [number, number] {
  let [most, first] = [-1, from];
  inPieces(values.subarray(from, to), (loops, count, _, start) => {
    for (let at = 0; at < count; at += SEARCHED_FRAMES) {
      const size = loops.peak(at, Math.min(SEARCHED_FRAMES, count - at));
      if (size > most) [most, first] = [size, from + start + at];
    }
  });
  return [first, Math.min(to, first + SEARCHED_FRAMES)];
}

export function peak(values: ArrayLike<number>): number {
  if (!isLong(values)) return values.length ? Math.abs(values[peakIndex(values)]) : 0;
  let most = 0;
  inPieces(values, (loops, count) => (most = Math.max(most, loops.peak(0, count))));
  return most;
}

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

/** Least-squares line through the points. */
export function fitLine(x: ArrayLike<number>, y: ArrayLike<number>): { slope: number; intercept: number } {
  const meanX = mean(x);
  const meanY = mean(y);
  let covariance = 0;
  let variance = 0;
  for (let i = 0; i < x.length; i++) {
    covariance += (x[i] - meanX) * (y[i] - meanY);
    variance += (x[i] - meanX) ** 2;
  }
  const slope = variance > 0 ? covariance / variance : 0;
  return { slope, intercept: meanY - slope * meanX };
}

/** Treble power, which hum and the slow tails of coupling capacitors do not have. */
export function differencePower(samples: ArrayLike<number>): number {
  let total = 0;
  for (let i = 1; i < samples.length; i++) total += (samples[i] - samples[i - 1]) ** 2;
  return total / samples.length;
}
