import { nearFieldDistanceM, nearFieldTerm } from "../../../ambisonics/near-field.js";
import { cholesky, normalEquations } from "../../../dsp/cholesky.js";
import { magnitudeAt, type Response, type Spectrum } from "../../../dsp/spectrum.js";
import { peakIndex, sum } from "../../../dsp/statistics.js";
import { toRadians } from "../../../dsp/units.js";
import { figure, uncertaintyFigure, type Figure } from "../../rounding.js";
import { type Grid, redundancies, validIndices, Z_95 } from "../../uncertainty.js";

/** 14 m. Unequal coupling capacitors on W and X look like a lower corner than this. */
export const LOWEST_CORNER_HZ = 4;
const SEED_CORNERS_HZ = [0, ...Array.from({ length: 21 }, (_, i) => LOWEST_CORNER_HZ * 1.25 ** i)];
const FIT_BELOW_HZ = 1000;
/** Prior sizes of the shelf's phase terms, in radians: from a phase-matched shelf to none of the kind. */
const SHELF_PRIORS_RAD = [1e-4, 1e-3, 1e-2, 1e-1, 1];
/** Typical corners of input capacitors, and a prior for how far they differ between components. */
const CAPACITOR_CORNERS_HZ = [2, 6];
const CAPACITOR_PRIOR_HZ = 0.07;
/** What the model leaves over is smooth: about an octave of points shares each error. */
const POINTS_PER_MISFIT = 24;
const LEAST_MISFIT_RAD = 2e-5;
/** Beyond this the filter is not NFC. Higher orders get less: undoing the wrong one of theirs costs more. */
const mostMisfitRad = (order: number): number => toRadians(order === 1 ? 5 : 1);

export interface Nfc {
  present: boolean;
  cornerHz: Figure;
  distanceM: Figure;
  cornerUncertaintyHz: Figure;
  distanceUncertaintyM: Figure;
}

export interface NfcFit {
  present: boolean;
  /** Near zero without NFC; NaN when noise hides the ratio. */
  cornerHz: number;
  sigmaHz: number;
  residualRad: number;
  /** Of the ratio in the bass, once NFC is removed. */
  sign: number;
}

/** The points of the ratio whose phase means something. */
interface Points extends Spectrum {
  hz: Float64Array;
  /** Of the phase. */
  variance: Float64Array;
  redundancy: Float64Array;
}

function usablePoints(grid: Grid, ratio: Response): Points {
  const indices = validIndices(grid, 0, FIT_BELOW_HZ).filter(
    (i) => magnitudeAt(ratio, i) > Math.max(1e-6, 4 * ratio.sigma[i]),
  );
  const each = (value: (i: number) => number): Float64Array => Float64Array.from(indices, value);
  return {
    hz: each((i) => grid.frequenciesHz[i]),
    re: each((i) => ratio.re[i]),
    im: each((i) => ratio.im[i]),
    variance: each((i) => (ratio.sigma[i] / magnitudeAt(ratio, i)) ** 2 / 2),
    redundancy: redundancies(grid, indices),
  };
}

/** The phase that is left of `sign` times the ratio once this NFC is taken out. */
function phaseLeft({ hz, re, im }: Points, order: number, cornerHz: number, sign: number): Float64Array {
  const term = nearFieldTerm(order, cornerHz, hz);
  const phase = new Float64Array(hz.length);
  for (let i = 0; i < hz.length; i++) {
    const leftRe = re[i] * term.re[i] - im[i] * term.im[i];
    phase[i] = Math.atan2(sign * (re[i] * term.im[i] + im[i] * term.re[i]), sign * leftRe);
  }
  return phase;
}

/** The corner and sign that best flatten the lower part of the phase, where a shelf does least. */
function seed(points: Points, order: number): { cornerHz: number; sign: number } {
  const bass = { ...points, hz: points.hz.subarray(0, Math.ceil(0.6 * points.hz.length)) };
  const scores = SEED_CORNERS_HZ.map((cornerHz) => {
    const phase = phaseLeft(bass, order, cornerHz, 1);
    let score = 0;
    for (let i = 0; i < phase.length; i++) score += Math.cos(phase[i]) / (points.variance[i] + 0.01);
    return score;
  });
  const best = peakIndex(scores);
  return { cornerHz: SEED_CORNERS_HZ[best], sign: Math.sign(scores[best]) };
}

/**
 * Any shelf or small delay has a phase that real poles above the NFC's own can make up, half an octave
 * apart.
 */
function shelfTerms(hz: Float64Array, order: number, cornerHz: number): Float64Array[] {
  const lowestHz = Math.max(100, 1.6 * order * cornerHz);
  const poles = Array.from({ length: 9 }, (_, i) => lowestHz * Math.SQRT2 ** i);
  return [...poles.map((poleHz) => hz.map((f) => Math.atan(f / poleHz))), hz.map((f) => f / FIT_BELOW_HZ)];
}

/**
 * Bayesian least squares of `phase` on the columns: the step of the corner, the capacitors, the shelf.
 * The result is averaged over the shelf's priors by their evidence, so a phase-matched decoder does not pay
 * for freedom that it does not need, and doubt about the shelf widens the interval.
 * `left` is what even the freest shelf leaves over.
 */
function regress(columns: Float64Array[], phase: Float64Array, weights: Float64Array) {
  const { gram, moments } = normalEquations(columns, phase, weights);
  const fits = SHELF_PRIORS_RAD.map((shelfRad) => {
    const priors = columns.map((_, k) =>
      k === 0 ? 100 : k <= CAPACITOR_CORNERS_HZ.length ? CAPACITOR_PRIOR_HZ : shelfRad,
    );
    const factored = cholesky(gram.map((row, k) => row.with(k, row[k] + priors[k] ** -2)));
    const terms = factored.solve(moments);
    const left = phase.slice();
    columns.forEach((column, k) => {
      for (let i = 0; i < left.length; i++) left[i] -= terms[k] * column[i];
    });
    const cost =
      sum(left.map((value, i) => weights[i] * value * value)) +
      sum(terms.map((term, k) => (term / priors[k]) ** 2 + 2 * Math.log(priors[k]))) +
      factored.logDeterminant;
    return {
      stepHz: terms[0],
      variance: factored.solve(columns.map((_, k) => Number(k === 0)))[0],
      left,
      cost,
    };
  }).filter(({ cost }) => Number.isFinite(cost));
  const best = fits.reduce((a, b) => (b.cost < a.cost ? b : a), fits[0]);
  const odds = fits.map(({ cost }) => Math.exp((best.cost - cost) / 2));
  const expected = (of: (fit: typeof best) => number): number =>
    sum(fits.map((fit, k) => odds[k] * of(fit))) / sum(odds);
  const stepHz = expected((fit) => fit.stepHz);
  const variance = expected((fit) => fit.variance + (fit.stepHz - stepHz) ** 2);
  return { stepHz, sigmaHz: Math.sqrt(variance), left: fits.at(-1)?.left ?? phase };
}

/**
 * The NFC of one order, from the phase of its gain over the pressure. Phase is used because a phase-matched
 * shelf of any shape has none there, and a coupling capacitor that both share cancels in the ratio.
 */
export function fitNfc(grid: Grid, ratio: Response, order: number): NfcFit {
  const points = usablePoints(grid, ratio);
  const { hz, variance, redundancy } = points;
  if (hz.length < 24) return { present: false, cornerHz: NaN, sigmaHz: Infinity, residualRad: NaN, sign: 1 };
  const start = seed(points, order);
  const fixed = [
    ...CAPACITOR_CORNERS_HZ.map((cornerHz) => hz.map((f) => f / (f * f + cornerHz * cornerHz))),
    ...shelfTerms(hz, order, start.cornerHz),
  ];
  const fit = { ...start, sigmaHz: Infinity, residualRad: 0 };
  // The misfit starts large, so that the first steps are not led by the seed's own error.
  let misfitRad = 0.02;
  for (let round = 0; round < 20; round++) {
    const phase = phaseLeft(points, order, fit.cornerHz, fit.sign);
    const nudged = phaseLeft(points, order, fit.cornerHz + 1e-4, fit.sign);
    const slope = phase.map((value, i) => Math.sin(value - nudged[i]) / 1e-4);
    const weights = variance.map(
      (value, i) => 1 / (value * redundancy[i] + POINTS_PER_MISFIT * misfitRad ** 2),
    );
    const { stepHz, sigmaHz, left } = regress([slope, ...fixed], phase, weights);
    const meanOf = (values: Float64Array): number =>
      sum(values.map((value, i) => value * weights[i])) / sum(weights);
    const residual = meanOf(left.map((value) => value * value));
    Object.assign(fit, { cornerHz: fit.cornerHz + stepHz, sigmaHz, residualRad: Math.sqrt(residual) });
    const excessRad = Math.sqrt(Math.max(LEAST_MISFIT_RAD ** 2, residual - 1.5 * meanOf(variance)));
    if (Math.abs(stepHz) < 0.3 * sigmaHz && Math.abs(Math.log(excessRad / misfitRad)) < 0.3) break;
    misfitRad = Math.max(excessRad, misfitRad / 10);
  }
  if (misfitRad > mostMisfitRad(order)) fit.sigmaHz = Infinity;
  return { ...fit, present: fit.cornerHz >= Math.max(LOWEST_CORNER_HZ, 3 * fit.sigmaHz) };
}

/** The ratio with the fitted NFC and sign taken out. */
export function withoutNfc(grid: Grid, ratio: Response, order: number, fit: NfcFit): Response {
  const term = nearFieldTerm(order, fit.present ? fit.cornerHz : 0, grid.frequenciesHz);
  return {
    re: ratio.re.map((re, i) => fit.sign * (re * term.re[i] - ratio.im[i] * term.im[i])),
    im: ratio.re.map((re, i) => fit.sign * (re * term.im[i] + ratio.im[i] * term.re[i])),
    sigma: ratio.sigma.map((sigma, i) => sigma * magnitudeAt(term, i)),
  };
}

export function nfcFigures(fit: NfcFit, speedOfSoundMps: number): Nfc {
  const cornerHz = fit.present ? fit.cornerHz : NaN;
  const distanceM = nearFieldDistanceM(cornerHz, speedOfSoundMps);
  const relative = (Z_95 * fit.sigmaHz) / cornerHz;
  return {
    present: fit.present,
    cornerHz: figure(cornerHz, 3),
    distanceM: figure(distanceM, 3),
    cornerUncertaintyHz: uncertaintyFigure(relative * cornerHz, 3),
    distanceUncertaintyM: uncertaintyFigure((relative * distanceM) / (1 - relative), 3),
  };
}
