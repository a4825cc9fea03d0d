import { renderSweep } from "../../dsp/sweep.js";
import { fade } from "../../dsp/taper.js";

const CHIRP_SECONDS = 0.06;

/** The longest that an amplifier takes to wake, or a unit to answer, with a margin. */
export const PATIENCE_SECONDS = 5.5;

/** Short and wide, for probing and for waking. */
export function renderChirp(sampleRate: number, startHz: number): Float64Array {
  const frames = Math.round(CHIRP_SECONDS * sampleRate);
  return fade(renderSweep({ frames, startHz, endHz: 16_000 }, sampleRate), frames >> 4, frames >> 4);
}

/**
 * The tone that keeps a path out of digital silence lies just above where the inverse of a sweep ends, so no
 * response hears it, and a converter's filter all but removes it.
 */
export const keepAwakeHz = (sampleRate: number): number =>
  10 * Math.round(0.0995 * Math.min(0.495 * sampleRate, 24_000));

/** A whole number of its cycles. */
export function renderKeepAwake(sampleRate: number, phase: number): Float64Array {
  const frames = Math.round(sampleRate / 10);
  const cycles = keepAwakeHz(sampleRate) / 10;
  return new Float64Array(frames).map((_, n) => Math.sin((2 * Math.PI * cycles * n) / frames + 1 + phase));
}
