import { type Format, formatWeight, MAX_FUMA_ORDER } from "../../../../ambisonics/conventions.js";
import { orderOf } from "../../../../ambisonics/harmonics.js";
import { fromDb, toDb } from "../../../../dsp/units.js";
import { type Account, type Fault, likeliest, type Normalisation, together, type Trial } from "./fault.js";
import {
  bandsOf,
  componentGainAccount,
  judgeWeights,
  type Level,
  levelsOf,
  stretchAccount,
  weighted,
  type Weights,
} from "./levels.js";
import { isModern } from "./references.js";
import { speakerGainAccount } from "./trims.js";

/** The levels, read as those of a decoder that expects this normalisation. */
interface Candidate {
  expects: Normalisation;
  fault: Extract<Fault, { kind: "convention" }>;
  weights: Weights;
  gains: Account;
  cost: number;
}

const NORMALISATIONS = ["fuma", "ambix", "n3d", "w-high", "w-low"] as const;
/** The nearest two conventions put W 1.25 dB apart. */
const MATCH_DB = 0.5;
const ODD_LEVEL_DB = 1;
/** Within this, X against Y says nothing about a layout knob. */
const UNSTRETCHED_DB = 1.5;
/** Another order with the rig's own levels, or the reverse, is no published format. */
const HALF_CONVENTION_COST = 1.15;
const SAMPLING_COST = 0.6;
/** More than an exact decoder with usual weights, which these designs approach on an even layout. */
const MODERN_COST = 0.5;

const isFormat = (expects: Normalisation): expects is Format => expects !== "w-high" && expects !== "w-low";

function weightIn(expects: Normalisation, declared: Format, acn: number): number {
  if (isFormat(expects)) return formatWeight(expects, acn);
  return formatWeight(declared, acn) * (acn > 0 ? 1 : expects === "w-high" ? Math.SQRT1_2 : Math.SQRT2);
}

function conventionCost({ rig, wiring: { reordered } }: Trial, expects: Normalisation): number {
  if (expects === rig.format) return reordered ? HALF_CONVENTION_COST : 0;
  if (!isFormat(expects)) return HALF_CONVENTION_COST + (reordered ? 1 : 0.05);
  const otherOrder = (expects === "fuma") !== (rig.format === "fuma");
  return otherOrder === reordered ? 1 : HALF_CONVENTION_COST;
}

function candidateFor(trial: Trial, raw: Level[], expects: Normalisation, toleranceDb: number): Candidate {
  const { format } = trial.rig;
  const levels = weighted(raw, (acn) => weightIn(expects, format, acn));
  const weights = judgeWeights(trial, levels, toleranceDb);
  const gains = componentGainAccount(levels);
  const excess = (acn: number): number => formatWeight(format, acn) / weightIn(expects, format, acn);
  const levelDb = toDb(excess(0) / excess(1));
  const fault = { kind: "convention", reordered: trial.wiring.reordered, expects, levelDb } as const;
  return { expects, fault, weights, gains, cost: conventionCost(trial, expects) + weights.cost + gains.cost };
}

/** The rig's own format fits best. What is there still to say about the level of W? */
function remarksOn(own: Candidate, candidates: Candidate[], levels: Level[]): Fault[] {
  const { name, excessDb = 0 } = own.weights;
  if (name === "basic") return [];
  // These weights may be meant, but the basic decoder in another convention would measure the same.
  const twin = candidates.find(({ weights, gains }) => weights.name === "basic" && gains.faults.length === 0);
  if (twin) return [{ ...twin.fault, weighting: name, doubt: "design" }];
  if (Math.abs(excessDb) < ODD_LEVEL_DB) return [];
  const columns = (order: number): number[] =>
    levels.filter(({ acn }) => orderOf(acn) === order).map(({ column }) => column);
  const [channels, against] = [columns(0), columns(1)];
  return [{ kind: "gain", side: "components", channels, against, by: excessDb, doubt: "trim" }];
}

/** Null when the levels cannot tell: W or first order is missing, or the noise is too great. */
function conventionAccounts(trial: Trial, levels: Level[], stretched: boolean): Account[] | null {
  const { rig, wiring } = trial;
  const basics = levels.filter(({ acn }) => orderOf(acn) < 2);
  const toleranceDb = MATCH_DB + 3 * toDb(1 + Math.max(0, ...basics.map(({ noise }) => noise)));
  if (basics.length < 2 || !basics.some(({ acn }) => acn === 0) || toleranceDb > 2 * MATCH_DB) return null;

  const [best, ...rest] = NORMALISATIONS.filter(
    (expects) => expects !== "fuma" || levels.every(({ acn }) => orderOf(acn) <= MAX_FUMA_ORDER),
  )
    .map((expects) => candidateFor(trial, levels, expects, toleranceDb))
    .filter(({ expects, weights }) => expects === rig.format || weights.name)
    .sort((a, b) => a.cost - b.cost);
  const faultless = ({ expects }: Candidate): boolean => expects === rig.format && !wiring.reordered;
  const account = (faults: Fault[], { gains, cost }: Candidate): Account => ({
    faults: [...faults, ...gains.faults],
    cost,
  });
  // A real layout knob only approximates the exact gains, which can pass for a level error on W.
  if (faultless(best)) return [account(stretched ? [] : remarksOn(best, rest, levels), best)];
  const doubt = stretched && !wiring.reordered ? "design" : undefined;
  return likeliest([best, ...rest.filter((other) => isFormat(other.expects) && !faultless(other))]).map(
    (candidate) => account([{ ...candidate.fault, doubt }], candidate),
  );
}

/** The simplest accounts of the component gains: the decoder's convention, and the shape it is set for. */
export function levelAccounts(trial: Trial): Account[] {
  const orderOnly: Account = trial.wiring.reordered
    ? {
        faults: [{ kind: "convention", reordered: true, expects: null, levelDb: 0 }],
        cost: HALF_CONVENTION_COST,
      }
    : together();
  if (!trial.close) return [orderOnly];

  const levels = levelsOf(trial);
  const stretch = stretchAccount(trial, levels);
  if (isModern(trial.reference)) {
    // Tools differ in how these designs weigh the orders and the axes, so their levels accuse nothing.
    const faults = stretch.faults.map((fault) => ({ ...fault, doubt: "design" as const }));
    return [together(orderOnly, { faults, cost: MODERN_COST + 2 * stretch.cost })];
  }
  const stretched = stretch.faults.some((fault) => "ratio" in fault && fault.ratio > fromDb(UNSTRETCHED_DB));
  if (trial.reference.kind === "sampling") {
    // With gains of its own for each speaker or axis, it is some other design that looks alike.
    // Above first order, and in one band, it is the sampling decoder, which is chosen knowingly.
    const chosen = levels.some(({ acn }) => orderOf(acn) > 1) && bandsOf(trial) !== "two";
    const doubt = chosen || stretched || speakerGainAccount(trial).cost > 0 ? "design" : undefined;
    return [
      together(orderOnly, { faults: [{ kind: "sampling", doubt }], cost: SAMPLING_COST + stretch.cost }),
    ];
  }
  return (conventionAccounts(trial, levels, stretched) ?? [orderOnly]).map((account) =>
    together(account, stretch),
  );
}
