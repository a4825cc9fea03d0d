import type { Samples } from "./audio.js";
import { remembered } from "./engines/remember.js";

/** A raised cosine from 0 at x ≤ 0 to 1 at x ≥ 1. */
export const rise = (x: number): number => (x <= 0 ? 0 : x >= 1 ? 1 : 0.5 - 0.5 * Math.cos(Math.PI * x));

const rampOf = remembered(12, (frames: number) => {
  const ramp = new Float64Array(Math.ceil(frames));
  for (let i = 0; i < frames; i++) ramp[i] = rise(i / frames);
  return ramp;
});

/** Fades both ends, in place. */
export function fade<T extends Samples>(samples: T, inFrames: number, outFrames: number): T {
  const [up, down] = [rampOf(inFrames), rampOf(outFrames)];
  for (let i = 0; i < up.length; i++) samples[i] *= up[i];
  for (let i = 0; i < down.length; i++) samples[samples.length - 1 - i] *= down[i];
  return samples;
}

/** A Tukey window, not to be changed; with `edgeShare` 0.5 it is a Hann window. */
export const tukey = remembered(8, (length: number, edgeShare: number = 0.5): Float64Array => {
  const ramp = rampOf(Math.floor(length * edgeShare));
  const window = new Float64Array(length).fill(1);
  window.set(ramp);
  window.reverse().set(ramp);
  return window;
});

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

/** The bins of that band-pass itself, from DC to half the sample rate. They are not to be changed. */
export const bandBins = remembered(6, (size: number, sampleRate: number, band: Band): Float64Array => {
  const bins = new Float64Array(size + 2);
  for (let bin = 0; bin <= size / 2; bin++) bins[2 * bin] = bandGain(binHz(bin, size, sampleRate), band);
  return bins;
});
