import { multiplyBins, planFor, portableFft } from "./engines/portable.js";
import type { RealFft } from "./engines/real-fft.js";
import { remembered } from "./engines/remember.js";
import { simdFft } from "./engines/simd.js";

export { multiplyBins };

/**
 * The fast way, for whatever was captured. The functions below it are slower, but in double precision and
 * alike on every machine, which stimuli and simulations need.
 */
export const realFft = remembered(16, (size: number): RealFft => simdFft(size) ?? portableFft(size));

export const nextPowerOfTwo = (length: number): number => 2 ** Math.max(2, Math.ceil(Math.log2(length)));

/** Forward transform of interleaved complex data (re, im, re, im, …). */
export function fft(data: Float64Array, out: Float64Array = new Float64Array(data.length)): Float64Array {
  planFor(data.length / 2).transform(out, data);
  return out;
}

/** Inverse of `fft`, scaled by 1/size. */
export function ifft(data: Float64Array, out: Float64Array = new Float64Array(data.length)): Float64Array {
  planFor(data.length / 2).inverseTransform(out, data);
  return out;
}

/** All `size` interleaved complex bins of real samples, which are padded with zeros. */
export function spectrumOf(samples: ArrayLike<number>, size: number): Float64Array {
  const padded = new Float64Array(size);
  padded.set(samples);
  const bins = new Float64Array(2 * size);
  planFor(size).realTransform(bins, padded);
  planFor(size).completeSpectrum(bins);
  return bins;
}

/** The real signal that has these interleaved bins. Stored stimuli depend on its exact rounding. */
export function signalOf(bins: Float64Array): Float64Array {
  const data = ifft(bins);
  const samples = new Float64Array(data.length / 2);
  for (let i = 0; i < samples.length; i++) samples[i] = data[2 * i];
  return samples;
}

/**
 * Circular convolution of each signal with one real filter, given as interleaved bins.
 * A real filter keeps real and imaginary parts apart, so two signals share each transform.
 */
export function filterCircular(signals: readonly ArrayLike<number>[], filter: Float64Array): Float64Array[] {
  const size = filter.length / 2;
  const data = new Float64Array(2 * size);
  const bins = new Float64Array(2 * size);
  const results: Float64Array[] = [];
  for (let first = 0; first < signals.length; first += 2) {
    const pair = signals.slice(first, first + 2);
    data.fill(0);
    pair.forEach((signal, part) => {
      for (let i = 0; i < signal.length; i++) data[2 * i + part] = signal[i];
    });
    ifft(multiplyBins(fft(data, bins), filter), data);
    for (let part = 0; part < pair.length; part++) {
      const result = new Float64Array(size);
      for (let i = 0; i < size; i++) result[i] = data[2 * i + part];
      results.push(result);
    }
  }
  return results;
}
