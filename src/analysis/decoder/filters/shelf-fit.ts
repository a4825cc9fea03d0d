import { cholesky, normalEquations } from "../../../dsp/cholesky.js";
import { magnitudeAt, phaseDegAt, type Response } from "../../../dsp/spectrum.js";
import { clamp, fitLine, mean } from "../../../dsp/statistics.js";
import { toDb, toDegrees } from "../../../dsp/units.js";
import { figure, type Figure, uncertaintyFigure } from "../../rounding.js";
import { type Grid, largest, redundancies, validIndices, Z_95 } from "../../uncertainty.js";

export const USUAL_TRANSITION_HZ = 400;
/** Max-rE at seventh order lowers k by 0.17 dB. */
const LEAST_STEP_DB = 0.12;
/** A step below 1 dB outside this band is the roll-off of one channel against another. */
const SMALL_STEP_BAND_HZ = [100, 2500];
const MID_BAND_HZ = [100, 4000] as const;
/** The middle of a step, where its logit is taken for a line, and what that moves the transition by. */
const MIDDLE_LOGITS = 0.6;
const LINE_SIGMA = 0.001;

export interface Shelf {
  present: boolean;
  transitionHz: Figure;
  /** Equal when there is no shelf. */
  kLow: Figure;
  kHigh: Figure;
  /** The largest phase between velocity and pressure from 100 Hz to 4 kHz, with NFC removed. */
  phaseMismatchDeg: Figure;
  /** Halves of the 95 % intervals, from the noise, the NFC corner and the shape of the shelf. */
  transitionUncertaintyHz: Figure;
  kLowUncertainty: Figure;
  kHighUncertainty: Figure;
  phaseMismatchUncertaintyDeg: Figure;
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

function plateauBands({ validBandHz }: Grid, transitionHz: number): Record<"low" | "high", [number, number]> {
  const lowestHz = Math.max(20, validBandHz.lowHz);
  const topHz = Math.min(validBandHz.highHz, Math.max(8000, 10 * transitionHz));
  // An order that one band lacks is midway in dB far from its crossover, so neither band comes
  // near the usual one.
  const belowHz = Math.min(transitionHz, USUAL_TRANSITION_HZ) / 3.5;
  const aboveHz = Math.max(transitionHz, USUAL_TRANSITION_HZ) * 3.5;
  return { low: [lowestHz, Math.max(2 * lowestHz, belowHz)], high: [Math.min(topHz / 2, aboveHz), topHz] };
}

/** The magnitudes that a response tends to far below and far above a transition. */
export function plateaus(grid: Grid, response: Response, transitionHz: number): { low: Level; high: Level } {
  const { low, high } = plateauBands(grid, transitionHz);
  return {
    low: levelOf(grid, response, low, (hz) => (hz / transitionHz) ** 2),
    high: levelOf(grid, response, high, (hz) => (transitionHz / hz) ** 2),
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
      ({ logHz }) => edge.includes(logHz) || Math.abs(logHz - shape.logHz) * shape.steepness < MIDDLE_LOGITS,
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

/** Of the logarithm of the transition: how far the middle of the step and its two ends may be, over its slope. */
function transitionSigma(grid: Grid, k: Response, { low, high, transitionHz, steepness }: ShelfFit): number {
  const reach = Math.exp(Math.max(0.06, MIDDLE_LOGITS / steepness));
  const middle = levelOf(grid, k, [transitionHz / reach, transitionHz * reach]);
  const [atLow, atMiddle, atHigh] = [low, middle, high].map(({ value, sigma }) => sigma / value);
  const slope = (Math.abs(Math.log(high.value / low.value)) * steepness) / 4;
  return Math.hypot(atLow / 2, atMiddle, atHigh / 2) / slope;
}

/**
 * `nfcSigmaHz` is that of the corner that was taken out of `k`, and `nudged` the fit with that corner one
 * sigma higher.
 */
export function shelfFigures(
  grid: Grid,
  k: Response,
  fit: ShelfFit,
  nudged: ShelfFit,
  nfcSigmaHz: number,
): Shelf {
  const indices = validIndices(grid, ...MID_BAND_HZ).filter((i) => magnitudeAt(k, i) > 1e-6 + 5 * k.sigma[i]);
  const phases = indices.map((i) => Math.abs(phaseDegAt(k, i)));
  const sigmas = indices.map((i) =>
    toDegrees(
      Math.hypot((Math.SQRT1_2 * k.sigma[i]) / magnitudeAt(k, i), nfcSigmaHz / grid.frequenciesHz[i]),
    ),
  );
  const worst = largest(phases, sigmas);
  const phaseDeg = phases[worst.index];

  const { transitionHz } = fit;
  const bands = plateauBands(grid, transitionHz);
  const step = Math.abs(fit.high.value - fit.low.value);
  // A plateau is a line in u = (f / transition)², or its inverse. This is what a term in u² moves its end by.
  const level = (end: "low" | "high", power: number): Level => {
    const [a, b] = bands[end].map((hz) => (hz / transitionHz) ** power);
    const bias = (step * (a * a + 4 * a * b + b * b)) / 6 || 0;
    const sigma = Math.hypot(fit[end].sigma, nudged[end].value - fit[end].value) + bias / Z_95;
    return { value: fit[end].value, sigma };
  };
  const [low, high] = [level("low", 2), level("high", -2)];
  const relative = Math.hypot(transitionSigma(grid, k, { ...fit, low, high }), LINE_SIGMA);
  return {
    present: fit.present,
    transitionHz: figure(transitionHz, 1),
    kLow: figure(low.value, 4),
    kHigh: figure(high.value, 4),
    phaseMismatchDeg: figure(phaseDeg, 2),
    transitionUncertaintyHz: uncertaintyFigure(transitionHz * Math.expm1(Z_95 * relative), 1),
    kLowUncertainty: uncertaintyFigure(Z_95 * low.sigma, 4),
    kHighUncertainty: uncertaintyFigure(Z_95 * high.sigma, 4),
    phaseMismatchUncertaintyDeg: uncertaintyFigure(
      Math.max(Math.min(phaseDeg, phaseDeg - worst.low), worst.high - phaseDeg),
      2,
    ),
  };
}
