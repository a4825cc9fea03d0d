import { sum } from "../dsp/statistics.js";
import { isHorizontal, orderOf } from "./harmonics.js";

export const WEIGHTINGS = ["basic", "max-re", "in-phase"] as const;
export type Weighting = (typeof WEIGHTINGS)[number];

export const BALANCE_RULES = ["amplitude", "rms", "energy"] as const;
export type BalanceRule = (typeof BALANCE_RULES)[number];

/** 2 for a decoder without height. */
export type Dimensions = 2 | 3;

export const dimensionsOf = (acns: readonly number[]): Dimensions => (acns.every(isHorizontal) ? 2 : 3);

/** The Legendre polynomials of degree 0 to `degree`, at x. */
function legendreSeries(degree: number, x: number): number[] {
  const values = [1, x];
  for (let n = 2; n <= degree; n++)
    values.push(((2 * n - 1) * x * values[n - 1] - (n - 1) * values[n - 2]) / n);
  return values.slice(0, degree + 1);
}

/** The highest rE of this order on a regular 3-D layout: the largest root of P(order + 1). */
function highestRE(order: number): number {
  const degree = order + 1;
  let x = Math.cos((0.75 * Math.PI) / (degree + 0.5));
  for (let step = 0; step < 8; step++) {
    const p = legendreSeries(degree, x);
    x -= (p[degree] * (x * x - 1)) / (degree * (x * p[degree] - p[degree - 1]));
  }
  return x;
}

/** One weight per order, from 0, where it is 1. These are Daniel's formulas. */
export function orderWeights(weighting: Weighting, order: number, dimensions: Dimensions): number[] {
  if (weighting === "max-re" && dimensions === 3) return legendreSeries(order, highestRE(order));
  const weights = [1];
  for (let n = 1; n <= order; n++) {
    if (weighting === "basic") weights.push(1);
    else if (weighting === "max-re") weights.push(Math.cos((n * Math.PI) / (2 * order + 2)));
    // N!² / ((N+n)! (N-n)!) in 2-D and N! (N+1)! / ((N+n+1)! (N-n)!) in 3-D, each from the one before.
    else weights.push((weights[n - 1] * (order - n + 1)) / (order + n + dimensions - 2));
  }
  return weights;
}

/**
 * The gain of the high band, whose weights are `high`, against a low band of unit pressure.
 * `amplitude` keeps the pressure; `rms` keeps the sum of squared speaker gains (Heller et al., Section 4);
 * `energy` makes that sum 1, as if low frequencies added coherently and high ones did not.
 * `acns` are the components that are decoded, and `low` defaults to the basic weights.
 */
export function balanceGain(
  rule: BalanceRule,
  bands: { high: readonly number[]; low?: readonly number[] },
  acns: readonly number[],
  speakerCount: number,
): number {
  if (rule === "amplitude") return 1;
  const power = (weights?: readonly number[]): number =>
    sum(acns.map((acn) => (weights?.[orderOf(acn)] ?? 1) ** 2));
  return Math.sqrt((rule === "rms" ? power(bands.low) : speakerCount) / power(bands.high));
}
