import { indicesInBand } from "../../../dsp/grid.js";
import { magnitudeAt, type Response } from "../../../dsp/spectrum.js";
import { sum } from "../../../dsp/statistics.js";
import { rise } from "../../../dsp/taper.js";
import { toRadians } from "../../../dsp/units.js";
import {
  type LivePath,
  type Grid,
  widthHzAt,
  impulseNoisePower,
  type Polarity,
  bandLevel,
  MIDBAND_HZ,
} from "./transfer.js";

/** In half octaves, from 40 Hz to 2.6 kHz. */
const RATES_HZ = Array.from({ length: 13 }, (_, step) => 40 * Math.SQRT2 ** step);
/** A woofer hands over above this. */
const BASS_TO_HZ = 115;
/** Of the midband gain: less could be what a window or a linear-phase filter leaves over. */
const LEAST_SHARE = { bass: 0.005, above: 0.05 };
const LEAST_OVER_NOISE = 4;

/** The transfer function at the real s = 2π · `rateHz`: the impulse response summed under a dying exponential. */
function dampedSum(path: LivePath, arrivalSeconds: number, grid: Grid, rateHz: number) {
  const { samples, startFrame } = path.impulse;
  const rate = 2 * Math.PI * rateHz;
  const leadSeconds = Math.min(0.001, 1 / rate);
  const frameAt = (seconds: number): number => Math.round((arrivalSeconds + seconds) * grid.sampleRate);
  let value = 0;
  for (let frame = frameAt(-2 * leadSeconds), end = frameAt(12 / rate); frame < end; frame++) {
    const seconds = frame / grid.sampleRate - arrivalSeconds;
    value += (samples[frame - startFrame] ?? 0) * rise(seconds / leadSeconds + 2) * Math.exp(-rate * seconds);
  }
  const variances = grid.frequenciesHz.map((hz, i) => {
    const widthHz = i === 0 ? hz : widthHzAt(grid, i);
    const noise = 2 * widthHz * grid.sampleRate * impulseNoisePower(path, grid, i);
    return noise / (rate ** 2 + (2 * Math.PI * hz) ** 2);
  });
  return { value, noise: Math.exp(1.5 * rate * leadSeconds) * Math.sqrt(sum(variances)) };
}

/**
 * The sign of the transfer function at a real s below the first crossover. There every minimum-phase filter is
 * positive, whatever it does to the phase, a reversed midrange or tweeter is outweighed by the woofer, and
 * reflections have died away. The impulse response's first swing belongs to whichever driver is fastest.
 */
export function polarityOf(path: LivePath, arrivalSeconds: number, grid: Grid): Polarity {
  const { response } = path;
  const { level } = bandLevel(response, grid, MIDBAND_HZ);
  // A channel that has no bass has no crossover below its own band either.
  const edgeHz = grid.frequenciesHz.find(
    (_, i) => magnitudeAt(response, i) + 2 * response.sigma[i] > 0.3 * level,
  );
  for (const rateHz of RATES_HZ) {
    const { value, noise } = dampedSum(path, arrivalSeconds, grid, rateHz);
    const least = level * LEAST_SHARE[rateHz < BASS_TO_HZ ? "bass" : "above"];
    if (Math.abs(value) < least + LEAST_OVER_NOISE * noise) continue;
    const low = rateHz < Math.max(BASS_TO_HZ, 1.5 * (edgeHz ?? 0));
    return { sign: value < 0 ? -1 : 1, basis: low ? "bass" : "unknown" };
  }
  return { sign: 1, basis: "unknown" };
}

const OCTAVES_HZ = [250, 500, 1000, 2000, 4000];
/** One more crossover turns some octave by more than this, so speakers of two designs are not alike. */
const ALIKE_WITHIN = Math.cos(toRadians(20));

/** 1 when two responses have one phase in every octave, -1 when it is opposite in all, and otherwise 0. */
function likeness(a: Response, b: Response, grid: Grid): number {
  const cosines = OCTAVES_HZ.map((hz) => {
    const octave = indicesInBand(grid.frequenciesHz, hz / Math.SQRT2, hz * Math.SQRT2);
    const re = sum(octave.map((i) => a.re[i] * b.re[i] + a.im[i] * b.im[i]));
    return re / Math.hypot(re, sum(octave.map((i) => a.im[i] * b.re[i] - a.re[i] * b.im[i])));
  });
  return [1, -1].find((sign) => cosines.every((cosine) => sign * cosine > ALIKE_WITHIN)) ?? 0;
}

/**
 * Where noise hides the bass, a speaker takes its polarity from one of the same design. If no bass is heard
 * from any and all are alike, most are taken to be the right way round. `response` is without the delay.
 */
export function amongFellows(speakers: { polarity: Polarity; response: Response }[], grid: Grid): Polarity[] {
  const known = speakers.filter(({ polarity }) => polarity.basis === "bass");
  const models = known.length > 0 ? known : speakers;
  return speakers.map(({ polarity, response }) => {
    if (polarity.basis === "bass") return polarity;
    const signs = models.map((model) => likeness(response, model.response, grid));
    const votes = known.length > 0 ? signs.map((sign, k) => sign * known[k].polarity.sign) : signs;
    if (known.length > 0 ? sum(votes) === 0 : signs.length < 2 || signs.includes(0)) return polarity;
    // Half against half: the first speaker's side is taken.
    const sign = (sum(votes) || votes[0]) < 0 ? -1 : 1;
    return { sign, basis: known.length > 0 ? "fellow" : "majority" };
  });
}
