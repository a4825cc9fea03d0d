import { type Estimate, decide, type CheckStatus } from "../../limits.js";
import type { TracePoint } from "../../trace.js";
import type { ChainCheck, CheckId } from "./result.js";
import { type Figure, figure } from "../../rounding.js";

/** A curve has hundreds of points, and one of them would leave a 95 % interval by chance: this is 4 σ. */
const CURVE_WIDENING = 2;

/** `decimals` is what a person should read; results keep two more. */
export const CHECKS: Record<CheckId, { label: string; unit: string; decimals: number }> = {
  routing: { label: "Input", unit: "input", decimals: 0 },
  band: { label: "Band", unit: "", decimals: 0 },
  polarity: { label: "Polarity", unit: "sign", decimals: 0 },
  gain: { label: "Gain", unit: "dB", decimals: 2 },
  delay: { label: "Delay", unit: "µs", decimals: 1 },
  response: { label: "Response", unit: "dB", decimals: 2 },
  phase: { label: "Phase", unit: "°", decimals: 1 },
  thd: { label: "THD", unit: "%", decimals: 3 },
  noise: { label: "Noise", unit: "dBFS", decimals: 0 },
  hum: { label: "Hum", unit: "dBFS", decimals: 0 },
  crosstalk: { label: "Crosstalk", unit: "dB", decimals: 0 },
  distance: { label: "Distance", unit: "m", decimals: 3 },
  direction: { label: "Direction", unit: "°", decimals: 1 },
  "routing-change": { label: "Input", unit: "input", decimals: 0 },
  "polarity-change": { label: "Polarity", unit: "sign", decimals: 0 },
  "gain-change": { label: "Gain", unit: "dB", decimals: 2 },
  "delay-change": { label: "Delay", unit: "µs", decimals: 1 },
  "direction-change": { label: "Direction", unit: "°", decimals: 1 },
  "response-change": { label: "Response", unit: "dB", decimals: 2 },
  "phase-change": { label: "Phase", unit: "°", decimals: 1 },
  "thd-rise": { label: "THD", unit: "dB", decimals: 1 },
  "noise-rise": { label: "Noise", unit: "dB", decimals: 1 },
  "hum-rise": { label: "Hum", unit: "dB", decimals: 1 },
  "crosstalk-rise": { label: "Crosstalk", unit: "dB", decimals: 1 },
};

/** Routing, band and polarity are expected to be one thing, and have no unit to show. */
export const isExact = (id: CheckId): boolean => /^(routing|band|polarity)/.test(id);

export const isChange = (id: CheckId): boolean => /-(change|rise)$/.test(id);

export function checkOf(
  id: CheckId,
  status: CheckStatus,
  value: number | null,
  limit: number | null,
  uncertainty: number | null = null,
): ChainCheck {
  const { unit, decimals } = CHECKS[id];
  const tidy = (number: number | null): Figure => figure(number ?? NaN, decimals + 2);
  return { id, status, value: tidy(value), unit, limit, uncertainty: tidy(uncertainty) };
}

export const skipped = (id: CheckId, limit: number | null): ChainCheck => checkOf(id, "skipped", null, limit);

/** Passes between -limit and +limit. */
export function within(id: CheckId, { value, uncertainty }: Estimate, limit: number): ChainCheck {
  const size = Math.abs(value);
  return checkOf(id, decide(size - uncertainty, size + uncertainty, limit), value, limit, uncertainty);
}

export function atMost(id: CheckId, value: number, limit: number): ChainCheck {
  return checkOf(id, decide(value, value, limit), value, limit);
}

/** The check of the point that decides: the surest failure, else the most doubtful, else the largest. */
export function curveWithin(id: CheckId, points: TracePoint[], limit: number): ChainCheck {
  if (points.length === 0) return checkOf(id, "inconclusive", null, limit);
  const highest = (side: number) => {
    const bound = (point: Estimate): number =>
      Math.abs(point.value) + side * CURVE_WIDENING * point.uncertainty;
    const point = points.reduce((worst, next) => (bound(next) > bound(worst) ? next : worst));
    return { point, bound: bound(point) };
  };
  const status = decide(highest(-1).bound, highest(1).bound, limit);
  const { point } = highest(status === "fail" ? -1 : status === "pass" ? 0 : 1);
  return {
    ...checkOf(id, status, point.value, limit, CURVE_WIDENING * point.uncertainty),
    frequencyHz: Math.round(point.frequencyHz),
  };
}

/** Whether noise hides the figure, so that only a bound is known. Crosstalk at its floor is uncertain by 6 dB. */
export const isBelowFloor = ({ id, value, uncertainty }: ChainCheck): boolean =>
  id === "crosstalk" ? (uncertainty ?? 0) > 6 : id === "thd" && (value ?? NaN) < (uncertainty ?? NaN);

export const findCheck = <T extends { id: string }>(checks: T[], id: CheckId): T | undefined =>
  checks.find((check) => check.id === id);
