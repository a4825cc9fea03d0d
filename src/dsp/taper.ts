import type { Samples } from "./audio.js";

/** A raised cosine from 0 at x ≤ 0 to 1 at x ≥ 1. */
export const rise = (x: number): number => (x <= 0 ? 0 : x >= 1 ? 1 : 0.5 - 0.5 * Math.cos(Math.PI * x));

/** Fades both ends, in place. */
export function fade<T extends Samples>(samples: T, inFrames: number, outFrames: number): T {
  for (let i = 0; i < inFrames; i++) samples[i] *= rise(i / inFrames);
  for (let i = 0; i < outFrames; i++) samples[samples.length - 1 - i] *= rise(i / outFrames);
  return samples;
}

/** A Tukey window; with `edgeShare` 0.5 it is a Hann window. */
export function tukey(length: number, edgeShare = 0.5): Float64Array {
  const edge = Math.floor(length * edgeShare);
  return fade(new Float64Array(length).fill(1), edge, edge);
}

/** Corner frequencies: the gain rises between the first two and falls between the last two. */
export type Band = readonly [number, number, number, number];

export function bandGain(hz: number, band: Band): number {
  return rise((hz - band[0]) / (band[1] - band[0])) * rise((band[3] - hz) / (band[3] - band[2]));
}

/** The frequency of an FFT bin, folded to be positive. */
export const binHz = (bin: number, size: number, sampleRate: number): number =>
  (Math.min(bin, size - bin) * sampleRate) / size;

/** Applies a zero-phase band-pass to interleaved bins, in place: all of them, or the first of `size`. */
export function limitToBand<T extends Samples>(
  bins: T,
  sampleRate: number,
  band: Band,
  size = bins.length / 2,
): T {
  for (let bin = 0; 2 * bin < bins.length; bin++) {
    const gain = bandGain(binHz(bin, size, sampleRate), band);
    bins[2 * bin] *= gain;
    bins[2 * bin + 1] *= gain;
  }
  return bins;
}
