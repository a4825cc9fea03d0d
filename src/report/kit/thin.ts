import { peakIndex } from "../../dsp/statistics.js";

/** Edges of stretches that start one sample wide at `centre` and widen steadily out to both ends. */
function stretchEdges(length: number, centre: number, count: number): number[] {
  const growth = (1 + length / count) ** (2 / count) - 1;
  const distances = [0];
  for (let last = 0; last < length; distances.push(last)) last += Math.floor(1 + 3 * growth * last);
  const before = distances.map((distance) => centre - distance).filter((edge) => edge > 0);
  const after = distances.map((distance) => centre + distance + 1).filter((edge) => edge < length);
  return [0, ...before.reverse(), ...after, length];
}

/**
 * The indices of about `budget` samples or fewer that draw the same outline as all of them: every sample near
 * the peak, and the highest and lowest of ever longer stretches away from it.
 */
export function thinnedIndices(samples: ArrayLike<number>, budget: number): number[] {
  if (samples.length <= budget) return Array.from(samples, (_, i) => i);
  const edges = stretchEdges(samples.length, peakIndex(samples), budget / 2);
  const indices: number[] = [];
  for (let k = 1; k < edges.length; k++) addExtremes(indices, samples, edges[k - 1] | 0, edges[k] | 0);
  return indices;
}

function addExtremes(indices: number[], samples: ArrayLike<number>, from: number, to: number): void {
  let lowest = from;
  let highest = from;
  for (let i = from + 1, low = samples[from], high = low; i < to; i++) {
    if (samples[i] < low) low = samples[(lowest = i)];
    else if (samples[i] > high) high = samples[(highest = i)];
  }
  indices.push(Math.min(lowest, highest));
  if (lowest !== highest) indices.push(Math.max(lowest, highest));
}
