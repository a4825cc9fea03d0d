import { nearestIndex } from "../../../dsp/grid.js";
import { peakIndex, sum } from "../../../dsp/statistics.js";
import type { Estimate } from "../../limits.js";
import { Z_95 } from "../../uncertainty.js";
import { type Grid, impulseNoisePower, type LivePath } from "./transfer.js";

/** Arrivals are timed in a Gaussian band, whose envelope has no side lobes to mistake for an arrival. */
const CENTRE_HZ = 8000;
const SPREAD_HZ = 3000;
const SPREAD_SECONDS = 1 / (2 * Math.PI * SPREAD_HZ);

/** How far ahead of the strongest arrival the direct sound may be, and how much weaker. */
const LOOK_BACK_SECONDS = 0.03;
const LEAST_SHARE = 0.1;
const LEAST_OVER_NOISE = 5;

/** Sooner than this after the direct sound, an arrival is the loudspeaker's own. */
const OWN_SECONDS = 0.001;
const LOOK_AHEAD_SECONDS = 0.012;

export interface DirectSound {
  arrivalSeconds: Estimate;
  /** From the direct sound to the first reflection; Infinity when none follows closely. */
  clearSeconds: number;
}

/** The envelope of `count` frames from `first`, and the RMS of its noise. */
function envelopeOf(path: LivePath, grid: Grid, first: number, count: number) {
  const half = Math.ceil(5 * SPREAD_SECONDS * grid.sampleRate);
  const times = Array.from({ length: 2 * half + 1 }, (_, k) => (k - half) / grid.sampleRate);
  const weights = times.map((t) => Math.exp(-0.5 * (t / SPREAD_SECONDS) ** 2));
  const cos = times.map((t, k) => weights[k] * Math.cos(2 * Math.PI * CENTRE_HZ * t));
  const sin = times.map((t, k) => weights[k] * Math.sin(2 * Math.PI * CENTRE_HZ * t));
  const { samples, startFrame } = path.impulse;
  const envelope = new Float64Array(count).map((_, n) => {
    let re = 0;
    let im = 0;
    for (let k = 0; k < times.length; k++) {
      const sample = samples[first - startFrame + n + k - half] ?? 0;
      re += cos[k] * sample;
      im += sin[k] * sample;
    }
    return Math.hypot(re, im);
  });
  const noisePower = impulseNoisePower(path, grid, nearestIndex(grid.frequenciesHz, CENTRE_HZ));
  return { envelope, noise: Math.sqrt(noisePower * sum(weights.map((weight) => weight ** 2))) };
}

function firstPeak(envelope: Float64Array, from: number, least: number): number | undefined {
  for (let n = Math.max(1, from); n < envelope.length - 1; n++) {
    if (envelope[n] > least && envelope[n] >= envelope[n - 1] && envelope[n] > envelope[n + 1]) return n;
  }
  return undefined;
}

/** The first arrival, which need not be the strongest. Null when none stands out of the noise. */
export function findDirectSound(path: LivePath, grid: Grid): DirectSound | null {
  const frames = (seconds: number): number => Math.round(seconds * grid.sampleRate);
  const first = frames(path.arrivalSeconds - LOOK_BACK_SECONDS);
  const { envelope, noise } = envelopeOf(path, grid, first, frames(LOOK_BACK_SECONDS + LOOK_AHEAD_SECONDS));
  const threshold = (level: number): number => Math.max(LEAST_SHARE * level, LEAST_OVER_NOISE * noise);
  const direct = firstPeak(envelope, 0, threshold(envelope[peakIndex(envelope)]));
  if (direct === undefined) return null;

  // The logarithm of a Gaussian is a parabola.
  const [before, top, after] = [-1, 0, 1].map((step) => Math.log(envelope[direct + step]));
  const fraction = (before - after) / (2 * (before - 2 * top + after));
  const reflection = firstPeak(envelope, direct + frames(OWN_SECONDS), threshold(envelope[direct]));
  return {
    arrivalSeconds: {
      value: (first + direct + fraction) / grid.sampleRate,
      uncertainty: (Z_95 * SPREAD_SECONDS * noise) / envelope[direct],
    },
    clearSeconds: reflection === undefined ? Infinity : (reflection - direct) / grid.sampleRate,
  };
}
