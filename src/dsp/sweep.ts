import { fade } from "./taper.js";

export interface Sweep {
  frames: number;
  startHz: number;
  endHz: number;
}

/** The frames in which the frequency grows by a factor of e. Harmonic n leads by this times ln n. */
export const sweepRateFrames = ({ frames, startHz, endHz }: Sweep): number =>
  frames / Math.log(endHz / startHz);

/**
 * An exponential sine sweep with a peak of 1. It starts at a zero crossing and is hardly faded in, which
 * leaves it energy down to DC: the inverse then needs no low cut, whose ringing would spoil the bass.
 */
export function renderSweep(sweep: Sweep, sampleRate: number, phase = 0): Float64Array {
  const rateFrames = sweepRateFrames(sweep);
  const scale = (2 * Math.PI * sweep.startHz * rateFrames) / sampleRate;
  const samples = new Float64Array(sweep.frames);
  for (let i = 0; i < samples.length; i++) samples[i] = Math.sin(scale * Math.expm1(i / rateFrames) + phase);
  // Both fades lie outside the valid band; the last 4 % of the frequency range takes the second.
  return fade(
    samples,
    Math.round(Math.min(0.01 * sampleRate, 0.1 * rateFrames)),
    Math.round(0.04 * rateFrames),
  );
}
