import { inWholeSteps, LOOP_STEP, type Loops, loopsFor } from "./loops.js";

/** One weighted sum of some rows of a matrix. Without `rows`, of the first ones. */
export interface RowSum {
  rows?: ArrayLike<number>;
  weights: ArrayLike<number>;
}

let shared: Loops | undefined;

/**
 * The same sums for one matrix after another: a matrix product whose left factor may be sparse. Rows are `width`
 * long and lie end to end. The result is the same array each time.
 */
export function rowSums(sums: readonly RowSum[], width: number): (matrix: Float64Array) => Float64Array {
  const counts = sums.map(({ weights }) => weights.length);
  const terms = new Float64Array(2 * counts.reduce((a, b) => a + b, 0));
  const integers = new Int32Array(terms.buffer);
  for (let s = 0, at = 0; s < sums.length; s++) {
    const { rows, weights } = sums[s];
    for (let k = 0; k < weights.length; k++, at += 2) {
      integers[2 * at] = (rows ? rows[k] : k) * width;
      terms[at + 1] = weights[k];
    }
  }
  const into = new Float64Array(sums.length * width);
  return (matrix) => {
    // Each sum spills up to a step into the next one's place, before that is written.
    const first = terms.length + matrix.length + LOOP_STEP;
    const size = first + into.length + LOOP_STEP;
    if (!shared || shared.heap.length < 2 * size) shared = loopsFor(4 * size);
    const heap = new Float64Array(shared.heap.buffer);
    heap.set(terms);
    heap.set(matrix, terms.length);
    for (let s = 0, at = 0, to = first; s < counts.length; at += 2 * counts[s++], to += width) {
      if (counts[s] > 0) shared.sumRows(at, counts[s], terms.length, to, inWholeSteps(width));
      else heap.fill(0, to, to + width);
    }
    into.set(heap.subarray(first, first + into.length));
    return into;
  };
}
