import FFT from "fft.js";
import type { RealFft } from "./real-fft.js";

// Building a plan costs many transforms, so each size is built once.
const plans = new Map<number, FFT>();

export function planFor(size: number): FFT {
  let plan = plans.get(size);
  if (!plan) plans.set(size, (plan = new FFT(size)));
  return plan;
}

/** By fft.js, in double precision. */
export function portableFft(size: number): RealFft {
  const plan = planFor(size);
  const samples = new Float64Array(size);
  const [bins, complex] = [0, 1].map(() => new Float64Array(2 * size));

  function binsOf(signal: ArrayLike<number>): Float64Array {
    samples.set(signal);
    plan.realTransform(bins, samples.fill(0, signal.length));
    return bins.subarray(0, size + 2);
  }

  return {
    binsOf,
    filter(given) {
      const by = new Float64Array(given.subarray(0, size + 2));
      return (signal) => {
        multiplyBins(binsOf(signal), by);
        plan.completeSpectrum(bins);
        plan.inverseTransform(complex, bins);
        for (let i = 0; i < size; i++) samples[i] = complex[2 * i];
        return samples;
      };
    },
  };
}

/** Multiplies interleaved bins in place. */
function multiplyBins(bins: Float64Array, by: Float64Array): Float64Array {
  for (let i = 0; i < bins.length; i += 2) {
    const re = bins[i] * by[i] - bins[i + 1] * by[i + 1];
    bins[i + 1] = bins[i] * by[i + 1] + bins[i + 1] * by[i];
    bins[i] = re;
  }
  return bins;
}
