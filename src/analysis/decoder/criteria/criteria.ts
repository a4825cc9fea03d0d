import { isTwoChannelUhj } from "../../../ambisonics/uhj.js";
import { round, wrapDegrees } from "../../../dsp/units.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import { type DecoderRig, DEFAULT_CRITERIA } from "../../../rig/rig.js";
import { fixed, hertz, withUnit } from "../../../text/plain.js";
import { type CheckStatus, decide, worstStatus } from "../../limits.js";
import { figure, uncertaintyFigure } from "../../rounding.js";
import { coversBand } from "../../uncertainty.js";
import type { Later } from "../scene/walk.js";
import type { Criterion, CriterionId, Verdict } from "./criterion.js";
import { direction } from "./direction.js";
import { hfEnergy } from "./hf-energy.js";
import { lfVelocity } from "./lf-velocity.js";
import { nearField } from "./near-field.js";
import { phaseMatch } from "./phase-match.js";
import type { Bound, Rule } from "./rule.js";
import { forTwoChannels } from "./two-channel.js";
import { type Estimate, type Hearing, UNKNOWN } from "./worst-case.js";

export const CRITERIA: Record<CriterionId, Rule> = {
  direction,
  "lf-velocity": lfVelocity,
  "hf-energy": hfEnergy,
  "phase-match": phaseMatch,
  nfc: nearField,
};

const TWO_CHANNEL_CRITERIA = forTwoChannels(CRITERIA);

/** Names, bands, units and limits are the same for every rig; what is measured, and its words, are not. */
export const rulesFor = (rig: DecoderRig): typeof CRITERIA =>
  isTwoChannelUhj(rig) ? TWO_CHANNEL_CRITERIA : CRITERIA;

const UNITS = {
  deg: { decimals: 2, sign: "°" },
  percent: { decimals: 2, sign: "%" },
  ratio: { decimals: 4, sign: "" },
};

/** The criteria are withheld when there is neither a matrix nor measured directions to judge. */
export const isWithheld = ({ linearity, directions }: DecoderMeasurement): boolean =>
  !linearity.linear && directions.length === 0;

const statusOf = ({ comparison }: Bound, limit: number, { low, high }: Estimate): CheckStatus =>
  comparison === "at-most" ? decide(low, high, limit) : decide(-high, -low, -limit);

function placeOf({ frequencyHz, source }: NonNullable<Estimate["where"]>): string {
  const elevation = source.elevationDeg === 0 ? "" : `, elevation ${round(source.elevationDeg, 0)}°`;
  return `${hertz(frequencyHz)}, azimuth ${wrapDegrees(round(source.azimuthDeg, 0))}°${elevation}`;
}

function sentence(
  measurement: DecoderMeasurement,
  rule: Rule,
  bound: Bound,
  limit: number,
  estimate: Estimate,
): string {
  const { value, where } = estimate;
  const { decimals, sign } = UNITS[rule.unit];
  const [lowHz, highHz] = rule.bandHz;
  const open = statusOf(bound, limit, estimate) === "inconclusive";
  if (open && !coversBand(measurement, lowHz, highHz)) {
    const missed = lowHz < measurement.validBandHz.lowHz ? lowHz : highHz;
    return `The measurement does not reach ${hertz(missed)}. Measure again with a stimulus that does.`;
  }
  if (!where || Number.isNaN(value))
    return "Too little pressure or velocity stands out of the noise to tell.";
  if (value === Infinity)
    return `${where.vector} vanishes or has no pressure to go with it (${placeOf(where)}).`;
  const found = bound.says(fixed(round(value, decimals), decimals - 1, sign), placeOf(where), where.vector);
  const remark = rule.remark?.(estimate.low)?.sentence;
  const doubt = open && "Noise leaves it open: raise excitation.averages.";
  return [`${found}; the limit is ${withUnit(limit, sign)}.`, remark, doubt].filter(Boolean).join(" ");
}

function held(
  measurement: DecoderMeasurement,
  id: CriterionId,
  rule: Rule,
  bound: Bound,
  limit: number,
  estimate: Estimate,
): Criterion {
  const { unit } = rule;
  const { value, low, where } = estimate;
  const high =
    unit === "deg" && Number.isFinite(estimate.high) ? Math.min(180, estimate.high) : estimate.high;
  const { decimals } = UNITS[unit];
  return {
    id,
    status: statusOf(bound, limit, estimate),
    value: figure(value, decimals),
    limit,
    comparison: bound.comparison,
    unit,
    limitSource: limit === DEFAULT_CRITERIA[bound.key] ? "default" : "rig",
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
    message: sentence(measurement, rule, bound, limit, estimate),
  };
}

/** Of the two ends of a range: the worse status, or else the value with less room. */
function worseEnd(ends: Criterion[]): Criterion {
  const rank = ({ status }: Criterion): number => ["fail", "inconclusive", "pass"].indexOf(status);
  const room = ({ value, limit, comparison }: Criterion): number =>
    comparison === "at-most" ? limit - (value ?? limit) : (value ?? limit) - limit;
  return ends.toSorted((a, b) => rank(a) - rank(b) || room(a) - room(b))[0];
}

export function criteriaOf(hearing: Hearing, rig: DecoderRig): Criterion[] {
  const { scene } = hearing;
  if (scene.panned) return [];
  const { measurement } = scene;
  const asked = (Object.keys(CRITERIA) as CriterionId[]).map((id): Later<Criterion> => {
    const rule = rulesFor(rig)[id];
    const judge = (bound: Bound, estimate = UNKNOWN): Criterion =>
      held(measurement, id, rule, bound, rig.criteria[bound.key], estimate);
    const skipped = rule.skipped?.(scene);
    if (skipped) return () => ({ ...judge(rule.bounds[0]), status: "skipped", message: skipped });
    const message =
      "Withheld: this decoder is not linear. Set excitation.directions to measure each direction.";
    if (isWithheld(measurement)) return () => ({ ...judge(rule.bounds[0]), message });
    const estimates = rule.bounds.map((bound) => bound.estimate(hearing, rule.bandHz));
    return () => worseEnd(rule.bounds.map((bound, k) => judge(bound, estimates[k]())));
  });
  return asked.map((answer) => answer());
}

export function verdictOf(criteria: readonly Criterion[]): Verdict {
  const status = criteria.length > 0 ? worstStatus(criteria) : "inconclusive";
  return status === "pass" ? "ambisonic" : status === "fail" ? "not-ambisonic" : "inconclusive";
}

export const failed = (criteria: readonly Criterion[], wanted: CriterionId): boolean =>
  criteria.some(({ id, status }) => id === wanted && status === "fail");
