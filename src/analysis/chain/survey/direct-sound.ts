import { nearestIndex } from "../../../dsp/grid.js";
import { sum } from "../../../dsp/statistics.js";
import type { Estimate } from "../../limits.js";
import { Z_95 } from "../../uncertainty.js";
import { type Grid, impulseNoisePower, type LivePath } from "./transfer.js";

/** Arrivals are timed in a Gaussian band, whose envelope has no side lobes to mistake for an arrival. */
const CENTRE_HZ = 8000;
const SPREAD_SHARE = 3 / 8;
const spreadSecondsAt = (centreHz: number): number => 1 / (2 * Math.PI * SPREAD_SHARE * centreHz);

/** How far ahead of the strongest arrival the direct sound may be, and how much weaker. */
const LOOK_BACK_SECONDS = 0.03;
const LEAST_SHARE = 0.1;
const LEAST_OVER_NOISE = 5;

/** Sooner than this after the direct sound, an arrival is the loudspeaker's own. */
const OWN_SECONDS = 0.001;
const LOOK_AHEAD_SECONDS = 0.012;

/** A first arrival under this share of a later one is not all of a decoder's direct sound, and may have come by wire. */
export const OUTDONE_SHARE = 0.3;

export interface DirectSound {
  arrivalSeconds: Estimate;
  /** From the direct sound to the first reflection; Infinity when none follows closely. */
  clearSeconds: number;
}

/** The envelope of `count` frames from `first`, and the RMS of its noise. */
function envelopeOf(path: LivePath, grid: Grid, first: number, count: number, centreHz: number) {
  const spreadSeconds = spreadSecondsAt(centreHz);
  const half = Math.ceil(5 * spreadSeconds * grid.sampleRate);
  const times = Array.from({ length: 2 * half + 1 }, (_, k) => (k - half) / grid.sampleRate);
  const weights = times.map((t) => Math.exp(-0.5 * (t / spreadSeconds) ** 2));
  const cos = times.map((t, k) => weights[k] * Math.cos(2 * Math.PI * centreHz * t));
  const sin = times.map((t, k) => weights[k] * Math.sin(2 * Math.PI * centreHz * t));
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
  const noisePower = impulseNoisePower(path, grid, nearestIndex(grid.frequenciesHz, centreHz));
  return { envelope, noise: Math.sqrt(noisePower * sum(weights.map((weight) => weight ** 2))) };
}

/** A peak of the envelope. `size` is the gain of the wire that would give it. */
export interface Arrival {
  seconds: Estimate;
  size: number;
}

/** The arrivals between two times that stand out of the noise, earliest first. */
export function arrivalsOf(
  path: LivePath,
  grid: Grid,
  fromSeconds: number,
  toSeconds: number,
  centreHz = CENTRE_HZ,
): Arrival[] {
  const first = Math.round(fromSeconds * grid.sampleRate);
  const count = Math.max(0, Math.round(toSeconds * grid.sampleRate) - first);
  const { envelope, noise } = envelopeOf(path, grid, first, count, centreHz);
  const arrivals: Arrival[] = [];
  for (let n = 1; n < count - 1; n++) {
    const size = envelope[n];
    if (!(size > LEAST_OVER_NOISE * noise && size >= envelope[n - 1] && size > envelope[n + 1])) continue;
    // The logarithm of a Gaussian is a parabola.
    const [before, top, after] = [-1, 0, 1].map((step) => Math.log(envelope[n + step]));
    const value = (first + n + (before - after) / (2 * (before - 2 * top + after))) / grid.sampleRate;
    arrivals.push({
      seconds: { value, uncertainty: (Z_95 * spreadSecondsAt(centreHz) * noise) / size },
      size,
    });
  }
  return arrivals;
}

export const strongestOf = (arrivals: Arrival[]): number =>
  arrivals.reduce((most, { size }) => Math.max(most, size), 0);

/** The first arrival, which need not be the strongest. Null when none stands out of the noise. */
export function findDirectSound(
  path: LivePath,
  grid: Grid,
  notBeforeSeconds = -Infinity,
): DirectSound | null {
  const fromSeconds = Math.max(notBeforeSeconds, path.arrivalSeconds - LOOK_BACK_SECONDS);
  const arrivals = arrivalsOf(path, grid, fromSeconds, path.arrivalSeconds + LOOK_AHEAD_SECONDS);
  const least = LEAST_SHARE * strongestOf(arrivals);
  const direct = arrivals.find(({ size }) => size > least);
  if (!direct) return null;
  const after = ({ seconds }: Arrival): number => seconds.value - direct.seconds.value;
  const reflection = arrivals.find(
    (other) => after(other) >= OWN_SECONDS && other.size > LEAST_SHARE * direct.size,
  );
  return { arrivalSeconds: direct.seconds, clearSeconds: reflection ? after(reflection) : Infinity };
}
