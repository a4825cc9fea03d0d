// What the ears get where a head is small against the wavelength. There all heads are alike, but for their
// size: an ear hears W · (1 ± jωτ/2 · sin θ + qω² · cos 2θ + …), where τ is the ITD of a source at the side.
import { combine, magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { mean, peakIndex, sum } from "../../dsp/statistics.js";
import { toDb, toRadians } from "../../dsp/units.js";
import { type Estimate, INTERVAL_PER_SIGMA, difference } from "../limits.js";
import { type Grid, redundancies, validIndices } from "../uncertainty.js";
import { crossAt, UNKNOWN } from "./cues.js";
import type { Ears, Horizon } from "./horizon.js";

/** Below the crossovers of two-band decoders. */
const BASS = { lowHz: 100, highHz: 300 };

/** The ears' answer to sound from all around, left against right. */
export interface EarMatch {
  inverted: boolean;
  leadUs: number;
  levelDb: Estimate;
  /** 1 where these three describe the ears in full. */
  likeness: number;
}

export interface Bass {
  match: EarMatch;
  /** The ITD in µs that X, Y and Z each make: the axis through the ears, as long as τ. */
  axisUs: Estimate[];
  /** τ in µs, and q in µs². */
  orders: Estimate[];
}

/** One term of the Fourier series over azimuth. */
function termOf({ sources }: Horizon, wave: (radians: number) => number): Ears {
  const weights = sources.map(({ azimuthDeg }) => wave(toRadians(azimuthDeg)) / sources.length);
  return [0, 1].map((ear) => {
    const all = sources.map(({ ears }) => ears[ear]);
    // Directions made by superposition share their noise, so it does not average out.
    const sigma = all[0].sigma.map((_, i) => mean(all.map((one) => one.sigma[i])));
    return { ...combine(all, weights), sigma };
  });
}

/** The least-squares c in term = c · jω · W (n = 1) or c · ω² · W (n = 2), with ω in radians per µs. Each ear's own gain and delay cancel. */
function coefficient(grid: Grid, term: Response, w: Response, n: 1 | 2): Estimate {
  const indices = validIndices(grid, BASS.lowHz, BASS.highHz);
  const shared = redundancies(grid, indices);
  let [moment, power, variance, noise] = [0, 0, 0, 0];
  indices.forEach((i, k) => {
    const weight = (2e-6 * Math.PI * grid.frequenciesHz[i]) ** n;
    const [re, im] = crossAt([term, w], i);
    moment += weight * (n === 1 ? im : re);
    power += weight ** 2 * (magnitudeAt(w, i) ** 2 - w.sigma[i] ** 2);
    noise += (weight * w.sigma[i]) ** 2;
    variance +=
      shared[k] *
      weight ** 2 *
      ((magnitudeAt(w, i) * term.sigma[i]) ** 2 + (magnitudeAt(term, i) * w.sigma[i]) ** 2);
  });
  return power > noise
    ? { value: moment / power, uncertainty: (INTERVAL_PER_SIGMA * Math.sqrt(variance)) / power }
    : UNKNOWN;
}

/** Over several octaves, so that a delay of half a cycle cannot pass for an inversion. */
function matchOf(grid: Grid, w: Ears): EarMatch {
  const indices = validIndices(grid, BASS.lowHz, 1000);
  const powers = w.map((ear) => sum(indices.map((i) => magnitudeAt(ear, i) ** 2)));
  const errors = w.map((ear, e) => Math.sqrt(sum(indices.map((i) => ear.sigma[i] ** 2)) / powers[e]));
  const crosses = indices.map((i) => crossAt(w, i));
  const leadsUs = Array.from({ length: 2001 }, (_, step) => 10 * (step - 1000));
  const correlations = leadsUs.map((us) =>
    sum(
      crosses.map(([re, im], k) => {
        const phase = 2e-6 * Math.PI * grid.frequenciesHz[indices[k]] * us;
        return re * Math.cos(phase) + im * Math.sin(phase);
      }),
    ),
  );
  const best = peakIndex(correlations);
  return {
    inverted: correlations[best] < 0,
    leadUs: leadsUs[best],
    levelDb: { value: toDb(powers[0] / powers[1]) / 2, uncertainty: toDb(1 + Math.hypot(...errors)) },
    likeness: Math.abs(correlations[best]) / Math.sqrt(powers[0] * powers[1]),
  };
}

/** `z` is the ears' response to Z in SN3D, which no source on the horizon drives. */
export function bassOf(horizon: Horizon, z?: Ears): Bass {
  const { grid } = horizon;
  const w = termOf(horizon, () => 1);
  const perEar = (term: Ears, n: 1 | 2): Estimate[] => term.map((ear, e) => coefficient(grid, ear, w[e], n));
  const axisUs = [termOf(horizon, (a) => 2 * Math.cos(a)), termOf(horizon, (a) => 2 * Math.sin(a)), z].map(
    (term) => {
      if (!term) return { value: 0, uncertainty: 0 };
      const [left, right] = perEar(term, 1);
      return difference(left, right);
    },
  );
  const second = perEar(
    termOf(horizon, (a) => 2 * Math.cos(2 * a)),
    2,
  );
  const orders = [
    {
      value: Math.hypot(...axisUs.map(({ value }) => value)),
      uncertainty: Math.hypot(...axisUs.map(({ uncertainty }) => uncertainty)),
    },
    {
      value: mean(second.map(({ value }) => value)),
      uncertainty: mean(second.map(({ uncertainty }) => uncertainty)),
    },
  ];
  return { match: matchOf(grid, w), axisUs, orders };
}
