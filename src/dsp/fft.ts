import { planFor, portableFft } from "./engines/portable.js";
import type { RealFft } from "./engines/real-fft.js";
import { remembered } from "./engines/remember.js";
import { simdFft } from "./engines/simd.js";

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

/** The real signal that has these interleaved bins. Stored stimuli depend on its exact rounding. */
export function signalOf(bins: Float64Array): Float64Array {
  const data = ifft(bins);
  const samples = new Float64Array(data.length / 2);
  for (let i = 0; i < samples.length; i++) samples[i] = data[2 * i];
  return samples;
}
