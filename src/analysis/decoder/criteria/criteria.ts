import { round, wrapDegrees } from "../../../dsp/units.js";
import { type CriteriaLimits, DEFAULT_CRITERIA } from "../../../rig/rig.js";
import { figure, hertz, uncertaintyFigure } from "../../rounding.js";
import type { Criterion, CriterionId, CriterionStatus, Verdict } from "./criterion.js";
import type { MeanEnergy } from "./mean-energy.js";
import { coversBand } from "../../uncertainty.js";
import type { Scene } from "../scene/scene.js";
import { BANDS, type Estimate, worstCases } from "./worst-cases.js";

interface Rule extends Pick<Criterion, "id" | "comparison" | "unit"> {
  key: keyof CriteriaLimits;
  /** What was found, given the value as text and the vector that has it. */
  says(value: string, vector: string): string;
}

const RULES = {
  direction: {
    id: "direction",
    key: "directionDeg",
    comparison: "at-most",
    unit: "deg",
    says: (value, vector) => `${vector} points up to ${value} away from the source`,
  },
  longestRV: {
    id: "lf-velocity",
    key: "lfVelocityMax",
    comparison: "at-most",
    unit: "ratio",
    says: (value) => `In the bass, rV reaches ${value}`,
  },
  shortestRV: {
    id: "lf-velocity",
    key: "lfVelocityMin",
    comparison: "at-least",
    unit: "ratio",
    says: (value) => `In the bass, rV is down to ${value}`,
  },
  energy: {
    id: "hf-energy",
    key: "hfEnergyPercent",
    comparison: "at-least",
    unit: "percent",
    says: (value) =>
      `From 700 Hz to 4 kHz, mean rE is ${value} of the best that this layout's exact decoder reaches`,
  },
  phasiness: {
    id: "phase-match",
    key: "phaseMatch",
    comparison: "at-most",
    unit: "ratio",
    says: (value) => `The imaginary part of rV along the ear axis reaches ${value}`,
  },
  phase: {
    id: "nfc",
    key: "nfcPhaseDeg",
    comparison: "at-most",
    unit: "deg",
    says: (value) => `Velocity and pressure are up to ${value} apart in phase`,
  },
} satisfies Record<string, Rule>;

const UNITS = {
  deg: { decimals: 2, suffix: "°" },
  percent: { decimals: 2, suffix: " %" },
  ratio: { decimals: 4, suffix: "" },
};

/** Beyond this, `hf-energy` is over 100 % by more than the tolerance of parts, which needs explaining. */
export const ABOVE_BEST_PERCENT = 101;

const UNKNOWN: Estimate = { value: NaN, low: NaN, high: NaN };

function statusOf({ comparison }: Rule, limit: number, { low, high }: Estimate): CriterionStatus {
  if (comparison === "at-most") return high <= limit ? "pass" : low > limit ? "fail" : "inconclusive";
  return low >= limit ? "pass" : high < limit ? "fail" : "inconclusive";
}

function placeOf({ frequencyHz, source }: NonNullable<Estimate["where"]>): string {
  const elevation = source.elevationDeg === 0 ? "" : `, elevation ${round(source.elevationDeg, 0)}°`;
  return `${hertz(frequencyHz)}, azimuth ${wrapDegrees(round(source.azimuthDeg, 0))}°${elevation}`;
}

function sentence(scene: Scene, rule: Rule, limit: number, estimate: Estimate): string {
  const { value, where } = estimate;
  const { decimals, suffix } = UNITS[rule.unit];
  const [lowHz, highHz] = BANDS[rule.id];
  const status = statusOf(rule, limit, estimate);
  if (status === "inconclusive" && !coversBand(scene.measurement, lowHz, highHz)) {
    const missed = lowHz < scene.measurement.validBandHz.lowHz ? lowHz : highHz;
    return `The measurement does not reach ${hertz(missed)}. Measure again with a stimulus that does.`;
  }
  if (!where || Number.isNaN(value))
    return "Too little pressure or velocity stands out of the noise to tell.";
  if (value === Infinity)
    return `${where.vector} vanishes or has no pressure to go with it (${placeOf(where)}).`;
  const found = rule.says(`${value.toFixed(decimals - 1)}${suffix}`, where.vector);
  const place = rule.id === "hf-energy" ? "" : ` (${placeOf(where)})`;
  const doubt = status === "inconclusive" ? " Noise leaves it open: raise the level or the averaging." : "";
  const excess =
    rule.id === "hf-energy" && estimate.low > ABOVE_BEST_PERCENT
      ? " Another matrix can exceed 100 %, usually at the cost of direction."
      : "";
  return `${found}${place}; the limit is ${limit}${suffix}.${excess}${doubt}`;
}

function criterionOf(scene: Scene, limits: CriteriaLimits, rule: Rule, estimate: Estimate): Criterion {
  const { id, key, comparison, unit } = rule;
  const { value, low, where } = estimate;
  const high =
    unit === "deg" && Number.isFinite(estimate.high) ? Math.min(180, estimate.high) : estimate.high;
  const { decimals } = UNITS[unit];
  return {
    id,
    status: statusOf(rule, limits[key], estimate),
    value: figure(value, decimals),
    limit: limits[key],
    comparison,
    unit,
    limitSource: limits[key] === DEFAULT_CRITERIA[key] ? "default" : "rig",
    interval: [figure(low, decimals), figure(high, decimals)],
    uncertainty: uncertaintyFigure(Math.max(value - low, high - value), decimals),
    worst: where
      ? {
          frequencyHz: round(where.frequencyHz, 1),
          azimuthDeg: round(where.source.azimuthDeg, 1),
          elevationDeg: round(where.source.elevationDeg, 1),
          vector: where.vector,
        }
      : null,
    message: sentence(scene, rule, limits[key], estimate),
  };
}

/** Of the two ends of a range: the worse status, or else the value with less room. */
function worseEnd(ends: Criterion[]): Criterion {
  const rank = ({ status }: Criterion): number => ["fail", "inconclusive", "pass"].indexOf(status);
  const room = ({ value, limit, comparison }: Criterion): number =>
    comparison === "at-most" ? limit - (value ?? limit) : (value ?? limit) - limit;
  return ends.toSorted((a, b) => rank(a) - rank(b) || room(a) - room(b))[0];
}

function energyPercent({ meanRE, uncertainty, lowest }: MeanEnergy, bestRE: number): Estimate {
  if (uncertainty === Infinity || !(bestRE > 0)) return UNKNOWN;
  const [value, low, high] = [0, -1, 1].map(
    (side) => (100 * Math.max(0, meanRE + side * uncertainty)) / bestRE,
  );
  return { value, low, high, where: lowest && { ...lowest, vector: "rE" } };
}

export function criteriaOf(
  scene: Scene,
  limits: CriteriaLimits,
  energy: MeanEnergy,
  bestRE: number,
): Criterion[] {
  const { linearity, directions } = scene.measurement;
  const judge = (rule: Rule, estimate: Estimate): Criterion => criterionOf(scene, limits, rule, estimate);
  const skipNfc = (criterion: Criterion): Criterion =>
    criterion.id === "nfc" && scene.distances !== "rig"
      ? { ...judge(RULES.phase, UNKNOWN), status: "skipped", message: "The rig gives no speaker distances." }
      : criterion;

  if (!linearity.linear && directions.length === 0) {
    const message =
      "Withheld: this decoder is not linear. Set excitation.directions to measure each direction.";
    const rules = [RULES.direction, RULES.shortestRV, RULES.energy, RULES.phasiness, RULES.phase];
    return rules.map((rule) => skipNfc({ ...judge(rule, UNKNOWN), message }));
  }
  const worst = worstCases(scene);
  return [
    judge(RULES.direction, worst.directionDeg),
    worseEnd([judge(RULES.shortestRV, worst.shortestRV), judge(RULES.longestRV, worst.longestRV)]),
    judge(RULES.energy, energyPercent(energy, bestRE)),
    judge(RULES.phasiness, worst.phasiness),
    skipNfc(judge(RULES.phase, worst.phaseDeg)),
  ];
}

export function verdictOf(criteria: readonly Criterion[]): Verdict {
  if (criteria.some(({ status }) => status === "fail")) return "not-ambisonic";
  return criteria.some(({ status }) => status === "inconclusive") ? "inconclusive" : "ambisonic";
}

export const failed = (criteria: readonly Criterion[], wanted: CriterionId): boolean =>
  criteria.some(({ id, status }) => id === wanted && status === "fail");
