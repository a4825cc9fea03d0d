import { formatWeight } from "../../../ambisonics/conventions.js";
import { angleBetweenDeg, lengthOf, type Vector } from "../../../ambisonics/geometry.js";
import { indicesInBand } from "../../../dsp/grid.js";
import { magnitudeAt, magnitudeDbAt, type Response } from "../../../dsp/spectrum.js";
import { clamp, rms, sum } from "../../../dsp/statistics.js";
import { toDegrees } from "../../../dsp/units.js";
import type { Path } from "../../../measure/model/measurement.js";
import type { BFormatMicrophone } from "../../../rig/microphone.js";
import { windowedResponse } from "../survey/acoustic.js";
import type { DirectSound } from "../survey/direct-sound.js";
import { type Grid, widthHzAt } from "../survey/transfer.js";

/** A wide band parts a close reflection from the direct sound, but a microphone's capsules are too far apart for it. */
const TOPS_HZ = [2000, 4000, 8000, 14_000];
const BOTTOM_HZ = 300;
const WINDOW_SECONDS = [0.0008, 0.002] as const;
/** Fitted to speakers 5 to 20 cm from one to three surfaces of an image-source room. */
const DEG_PER_RIPPLE_DB = 0.55;
/** The radius that holds 95 % of an error in a plane, in standard deviations. */
export const RADIUS_95 = 2.45;

/** Where a sound comes from, as the microphone hears it. */
export interface Bearing {
  /** X, Y and Z over W, in SN3D: of length 1 for one wave. */
  vector: Vector;
  uncertaintyDeg: number;
}

/** What turns the microphone's X over W into that of SN3D. */
export const velocityScale = ({ format }: BFormatMicrophone): number => formatWeight(format, 0);

/** The real part of X, Y and Z over W at one frequency, and the standard deviation that noise gives each. */
export function velocityAt([w, ...axes]: Response[], i: number, scale: number) {
  const pressure = magnitudeAt(w, i);
  const vector = axes.map(({ re, im }) => (scale * (re[i] * w.re[i] + im[i] * w.im[i])) / pressure ** 2);
  const error = Math.hypot(scale * rms(axes.map(({ sigma }) => sigma[i])), w.sigma[i]);
  return { vector: vector as Vector, sigma: error / Math.SQRT2 / pressure };
}

/**
 * A reflection makes the ratio circle about the direct sound's as the frequency rises, so an even mean over
 * frequency takes it out. The intensity, which weights by power, would lean towards it.
 */
function meanOver(
  [lowHz, highHz]: readonly [number, number],
  responses: Response[],
  grid: Grid,
  { seconds, scale }: { seconds: number; scale: number },
) {
  const total: Vector = [0, 0, 0];
  let [weights, variance] = [0, 0];
  for (const i of indicesInBand(grid.frequenciesHz, lowHz, highHz)) {
    const { vector, sigma } = velocityAt(responses, i, scale);
    const widthHz = widthHzAt(grid, i);
    const hann = Math.sin((Math.PI * (grid.frequenciesHz[i] - lowHz)) / (highHz - lowHz)) ** 2;
    // Where the pressure is lost in the noise, the ratio is anything.
    const weight = (widthHz * hann) / (1 + 20 * sigma ** 2);
    vector.forEach((value, axis) => (total[axis] += weight * value));
    weights += weight;
    // Points closer than the window resolves share their noise.
    variance += (weight * sigma) ** 2 * Math.max(1, 1 / (seconds * widthHz));
  }
  return { vector: total.map((value) => value / weights) as Vector, sigma: Math.sqrt(variance) / weights };
}

/**
 * Close reflections comb the pressure. Where together they outweigh the direct sound, as in a corner, they turn
 * every band alike, so that only this RMS ripple shows them.
 */
function rippleDb(pressure: Response, grid: Grid): number {
  const band = indicesInBand(grid.frequenciesHz, BOTTOM_HZ, 8000);
  const meanOf = (at: (i: number) => number): number =>
    sum(band.map((i) => at(i) * widthHzAt(grid, i))) / sum(band.map((i) => widthHzAt(grid, i)));
  const levelDb = meanOf((i) => magnitudeDbAt(pressure, i));
  return Math.sqrt(meanOf((i) => (magnitudeDbAt(pressure, i) - levelDb) ** 2));
}

/**
 * From the band that gives the narrowest interval, which holds the noise and how far the band's lower, middle and
 * upper halves disagree. `paths` are to W, X, Y and Z.
 */
export function bearingOf(
  paths: Path[],
  { arrivalSeconds, clearSeconds }: DirectSound,
  grid: Grid,
  microphone: BFormatMicrophone,
): Bearing {
  const seconds = clamp(0.8 * clearSeconds, ...WINDOW_SECONDS);
  const responses = paths.map((path) => windowedResponse(path, arrivalSeconds.value, seconds, grid));
  const scale = velocityScale(microphone);
  const bearings = TOPS_HZ.map((topHz): Bearing => {
    const at = (share: number): number => BOTTOM_HZ + share * (topHz - BOTTOM_HZ);
    const over = (from: number, to: number) =>
      meanOver([at(from), at(to)], responses, grid, { seconds, scale });
    const { vector, sigma } = over(0, 1);
    const scatterDeg = Math.max(
      ...[0, 0.25, 0.5].map((from) => angleBetweenDeg(over(from, from + 0.5).vector, vector)),
    );
    const noiseDeg = toDegrees(Math.atan2(RADIUS_95 * sigma, lengthOf(vector)));
    return { vector, uncertaintyDeg: Math.min(180, Math.hypot(noiseDeg, 2 * scatterDeg)) };
  });
  const { vector, uncertaintyDeg } = bearings.reduce((a, b) => (b.uncertaintyDeg < a.uncertaintyDeg ? b : a));
  // A band may agree with itself by chance, so the interval must reach those of the others.
  const gapsDeg = bearings.map((other) => angleBetweenDeg(other.vector, vector) - other.uncertaintyDeg);
  const combDeg = DEG_PER_RIPPLE_DB * rippleDb(responses[0], grid);
  return { vector, uncertaintyDeg: Math.hypot(Math.max(uncertaintyDeg, ...gapsDeg), combDeg) };
}
