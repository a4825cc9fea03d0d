export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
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
  // Two sums, since each addition has to wait for the one before it.
  let even = 0;
  let odd = 0;
  let i = from;
  for (; i + 1 < to; i += 2) {
    const a = values[i];
    const b = values[i + 1];
    even += a * a;
    odd += b * b;
  }
  return even + odd + (i < to ? values[i] ** 2 : 0);
}

export const rms = (values: ArrayLike<number>): number => Math.sqrt(energy(values) / values.length);

/** Index of the largest absolute value in [from, to). */
export function peakIndex(values: ArrayLike<number>, from = 0, to = values.length): number {
  let best = from;
  let peak = -1;
  for (let i = from; i < to; i++) {
    const size = Math.abs(values[i]);
    if (size > peak) {
      peak = size;
      best = i;
    }
  }
  return best;
}

export const peak = (values: ArrayLike<number>): number =>
  values.length ? Math.abs(values[peakIndex(values)]) : 0;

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
