import { cholesky, normalEquations } from "../../../dsp/cholesky.js";
import { magnitudeAt, phaseDegAt, type Response } from "../../../dsp/spectrum.js";
import { clamp, fitLine, mean } from "../../../dsp/statistics.js";
import { toDb, toDegrees } from "../../../dsp/units.js";
import { figure, type Figure } from "../../rounding.js";
import { type Grid, largest, redundancies, validIndices } from "../../uncertainty.js";

export const USUAL_TRANSITION_HZ = 400;
/** Max-rE at seventh order lowers k by 0.17 dB. */
const LEAST_STEP_DB = 0.12;
/** A step below 1 dB outside this band is the roll-off of one channel against another. */
const SMALL_STEP_BAND_HZ = [100, 2500];
const MID_BAND_HZ = [100, 4000] as const;

export interface Shelf {
  present: boolean;
  transitionHz: Figure;
  /** Equal when there is no shelf. */
  kLow: Figure;
  kHigh: Figure;
  /** The largest phase between velocity and pressure from 100 Hz to 4 kHz, with NFC removed. */
  phaseMismatchDeg: Figure;
}

export interface ShelfFit {
  present: boolean;
  /** No shelf was found, but noise could hide one. */
  hidden: boolean;
  /** Equal without a shelf; NaN when there is no pressure to divide by. */
  low: Level;
  high: Level;
  transitionHz: number;
  /** log k runs from low to high as 1 / (1 + (transition / f)^steepness). */
  steepness: number;
}

export interface Level {
  value: number;
  sigma: number;
}

/** The constant of a fit of |response| to a constant plus, if given, a multiple of `tail`. */
function levelOf(
  grid: Grid,
  response: Response,
  band: readonly [number, number],
  tail?: (hz: number) => number,
): Level {
  const indices = validIndices(grid, ...band).filter((i) =>
    Number.isFinite(response.sigma[i] + response.re[i]),
  );
  if (indices.length < 4) return { value: NaN, sigma: Infinity };
  const values = indices.map((i) => magnitudeAt(response, i));
  // The floor keeps a few very quiet points from deciding alone.
  const floor = 1e-9 + 1e-4 * mean(values);
  const weights = redundancies(grid, indices).map(
    (redundancy, k) => 1 / (redundancy * (response.sigma[indices[k]] ** 2 / 2 + floor ** 2)),
  );
  const columns = [indices.map(() => 1), ...(tail ? [indices.map((i) => tail(grid.frequenciesHz[i]))] : [])];
  const { gram, moments } = normalEquations(columns, values, weights);
  const factored = cholesky(gram);
  return {
    value: Math.max(0, factored.solve(moments)[0]),
    sigma: Math.sqrt(factored.solve(columns.map((_, k) => Number(k === 0)))[0]),
  };
}

/** The magnitudes that a response tends to far below and far above a transition. */
export function plateaus(grid: Grid, response: Response, transitionHz: number): { low: Level; high: Level } {
  const lowestHz = Math.max(20, grid.validBandHz.lowHz);
  const topHz = Math.min(grid.validBandHz.highHz, Math.max(8000, 10 * transitionHz));
  // An order that one band lacks is midway in dB far from its crossover, so neither band comes
  // near the usual one.
  const belowHz = Math.min(transitionHz, USUAL_TRANSITION_HZ) / 3.5;
  const aboveHz = Math.max(transitionHz, USUAL_TRANSITION_HZ) * 3.5;
  return {
    low: levelOf(
      grid,
      response,
      [lowestHz, Math.max(2 * lowestHz, belowHz)],
      (hz) => (hz / transitionHz) ** 2,
    ),
    high: levelOf(grid, response, [Math.min(topHz / 2, aboveHz), topHz], (hz) => (transitionHz / hz) ** 2),
  };
}

/** Where log k is midway between its two levels: a line through the logits of the points about there. */
function transitionOf(grid: Grid, k: Response, low: number, high: number) {
  const [from, to] = [low, high].map((level) => Math.log(Math.max(level, 0.01 * (low + high))));
  const points = validIndices(grid, 20, 16_000)
    .filter((i) => Number.isFinite(k.sigma[i]))
    .map((i) => ({
      logHz: Math.log(grid.frequenciesHz[i]),
      progress: clamp((Math.log(magnitudeAt(k, i)) - from) / (to - from), 0.01, 0.99),
    }));
  // The split with the most progress above it and the least below; noise gives many mere crossings.
  let [split, total, least] = [1, 0, Infinity];
  for (let i = 1; i < points.length; i++) {
    total += points[i - 1].progress - 0.5;
    if (total < least) [split, least] = [i, total];
  }
  const edge = points.slice(split - 1, split + 1).map(({ logHz }) => logHz);
  let shape = { logHz: mean(edge), steepness: 2 };
  for (let round = 0; round < 4; round++) {
    const near = points.filter(
      ({ logHz }) => edge.includes(logHz) || Math.abs(logHz - shape.logHz) * shape.steepness < 0.6,
    );
    const { slope, intercept } = fitLine(
      near.map(({ logHz }) => logHz),
      near.map(({ progress }) => Math.log(progress / (1 - progress))),
    );
    if (slope > 0 && Math.abs(-intercept / slope - mean(edge)) < 0.5)
      shape = { logHz: -intercept / slope, steepness: slope };
  }
  return { transitionHz: Math.exp(shape.logHz), steepness: shape.steepness };
}

/** `k` is an order's gain over the pressure, with NFC removed. No filter shape is assumed. */
export function fitShelf(grid: Grid, k: Response): ShelfFit {
  let shape = { transitionHz: USUAL_TRANSITION_HZ, steepness: 2 };
  let leastStep = 0;
  for (let round = 0; round < 3; round++) {
    const { low, high } = plateaus(grid, k, shape.transitionHz);
    const stepDb = Math.abs(toDb(high.value / low.value));
    leastStep = Math.max(0.005, 4 * Math.hypot(low.sigma, high.sigma));
    if (!(stepDb > LEAST_STEP_DB && Math.abs(high.value - low.value) > leastStep)) break;
    shape = transitionOf(grid, k, low.value, high.value);
    const usual = shape.transitionHz > SMALL_STEP_BAND_HZ[0] && shape.transitionHz < SMALL_STEP_BAND_HZ[1];
    if (round === 2 && (usual || stepDb > 1)) return { present: true, hidden: false, low, high, ...shape };
  }
  const level = levelOf(grid, k, MID_BAND_HZ);
  return {
    present: false,
    hidden: !(leastStep < 0.1),
    low: level,
    high: level,
    transitionHz: NaN,
    steepness: 0,
  };
}

/** The fitted k, for plots. */
export function shelfAt(
  { present, low, high, transitionHz, steepness }: ShelfFit,
  frequencyHz: number,
): number {
  const progress = present ? 1 / (1 + (transitionHz / frequencyHz) ** steepness) : 0;
  return low.value ** (1 - progress) * high.value ** progress;
}

export function shelfFigures(grid: Grid, k: Response, fit: ShelfFit): Shelf {
  const indices = validIndices(grid, ...MID_BAND_HZ).filter((i) => magnitudeAt(k, i) > 1e-6 + 5 * k.sigma[i]);
  const phases = indices.map((i) => Math.abs(phaseDegAt(k, i)));
  const sigmas = indices.map((i) => toDegrees((Math.SQRT1_2 * k.sigma[i]) / magnitudeAt(k, i)));
  return {
    present: fit.present,
    transitionHz: figure(fit.transitionHz, 1),
    kLow: figure(fit.low.value, 4),
    kHigh: figure(fit.high.value, 4),
    phaseMismatchDeg: figure(phases[largest(phases, sigmas).index], 2),
  };
}
