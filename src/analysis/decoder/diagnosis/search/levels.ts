import { formatWeight } from "../../../../ambisonics/conventions.js";
import { unitVector } from "../../../../ambisonics/geometry.js";
import { orderOf } from "../../../../ambisonics/harmonics.js";
import { allAlike } from "../../../../ambisonics/likeness.js";
import { dimensionsOf, orderWeights, type Weighting, WEIGHTINGS } from "../../../../ambisonics/weights.js";
import { energy, mean, rms, sum } from "../../../../dsp/statistics.js";
import { toDb } from "../../../../dsp/units.js";
import { type Band, overlapOf } from "../evidence/bands.js";
import { type Account, type Fault, together, type Trial } from "./fault.js";
import { commonValue, outliersOf } from "./outliers.js";
import { GAIN_TOLERANCE_DB } from "./trims.js";
import { acnsOf } from "./wiring.js";

/** The decoder's gain on one component, against the exact decoder for SN3D. */
export interface Level {
  column: number;
  acn: number;
  /** In the band that was fitted, above the shelf, and (to first order) under it. */
  fitted: number;
  high: number;
  bass: number;
  /** Relative. */
  noise: number;
}

/** How usual a decoder's per-order weights are. With a shelf, they are those below it. */
export interface Weights {
  name?: Weighting;
  cost: number;
  /** How much too loud W is, where no design would have it so. */
  excessDb?: number;
}

const SHELF_DB = 1;
/** What 1 % parts do to a weight. */
const USUAL_DB = 0.3;
/** Indexed by ACN: the coordinate that a first-order component follows. */
const AXIS = [-1, 1, 2, 0];
const MOST_STRETCH_COST = 0.8;

const COST = {
  /** max-rE or in-phase weights in a single band. */
  named: 0.2,
  /** Any others that fall with the order, for each order. */
  other: 0.6,
  /** More velocity than pressure, or a shelf that does not start from the exact decoder. */
  odd: 1.5,
};

export function levelsOf({ fit, wiring, band, evidence }: Trial): Level[] {
  const acns = acnsOf(wiring);
  const pressure = acns.indexOf(0);
  return fit.columns.map((column) => {
    const fitted = Math.abs(fit.componentGains[column]);
    const inBand = (other: Band): number =>
      (fitted * Math.abs(overlapOf(other[column], band[column]))) / energy(band[column].gains);
    // First-order NFC is 1 / (1 + fc/jf): dividing by the cosine of its phase undoes it, whatever fc is.
    const phase =
      pressure < 0 ? 0 : evidence.bass[column].phaseRadians - evidence.bass[pressure].phaseRadians;
    const { gains, sigmas } = (orderOf(acns[column]) < 2 ? evidence.bass : band)[column];
    return {
      column,
      acn: acns[column],
      fitted,
      high: inBand(evidence.high),
      bass: inBand(evidence.bass) / Math.abs(Math.cos(phase)),
      noise: rms(sigmas) / Math.sqrt(energy(gains)),
    };
  });
}

export const weighted = (levels: Level[], weightOf: (acn: number) => number): Level[] =>
  levels.map((level) => {
    const weight = weightOf(level.acn);
    return { ...level, fitted: level.fitted * weight, high: level.high * weight, bass: level.bass * weight };
  });

const ofOrder = (levels: Level[], order: number): Level[] =>
  levels.filter(({ acn }) => orderOf(acn) === order);

export function stretchAccount({ rig }: Trial, levels: Level[]): Account {
  const first = ofOrder(levels, 1).toSorted((a, b) => a.fitted - b.fitted);
  if (first.length < 2) return together();
  const [weak, strong] = [first[0], first[first.length - 1]];
  const ratio = strong.fitted / weak.fitted;
  const cost = Math.min(MOST_STRETCH_COST, Math.max(0, toDb(ratio) - 0.3) / 4);
  // On rings of unlike speakers, designs weigh height as they see fit.
  const meant = [strong.acn, weak.acn].includes(2) && !allAlike(rig.speakers);
  return {
    faults: [
      { kind: "stretched", strong: strong.acn, weak: weak.acn, ratio, ...(meant && { doubt: "design" }) },
    ],
    cost,
  };
}

/**
 * The first-order weight in dB, which X, Y and Z share unless the matrix is for another shape. Then it is
 * that of the exact decoder for that shape; or their mean, for the regular-polygon matrix; or any one of
 * them, when another has a gain error.
 */
function firstOrderDb({ rig }: Trial, levels: Level[], key: "high" | "bass"): number[] {
  const first = ofOrder(levels, 1);
  const pressure = ofOrder(levels, 0)[0][key];
  const vectors = rig.speakers.map(unitVector);
  const shares = first.map(({ acn }) => energy(vectors.map((vector) => vector[AXIS[acn]])));
  const own = Math.sqrt(sum(shares) / sum(first.map((level, i) => shares[i] / level[key] ** 2)));
  const gains = first.map((level) => level[key]);
  return [own, mean(gains), ...gains].map((gain) => toDb(gain / pressure));
}

/** The formula that the weights above any shelf follow, for one of these readings of first order. */
function weightingOf(levels: Level[], firstDb: number[], toleranceDb: number): Weighting | undefined {
  const order = Math.max(...levels.map(({ acn }) => orderOf(acn)));
  const pressure = ofOrder(levels, 0)[0].high;
  const measuredDb = (n: number): number[] => {
    const values = ofOrder(levels, n).map(({ high }) => toDb(high / pressure));
    return n === 1 ? firstDb : values.length ? [commonValue(values, GAIN_TOLERANCE_DB)] : [];
  };
  // Decoders made for 3-D are also used on rings.
  const dimensions = dimensionsOf(levels.map(({ acn }) => acn)) === 3 ? ([3] as const) : ([2, 3] as const);
  return WEIGHTINGS.find((name) =>
    dimensions.some((d) =>
      orderWeights(name, order, d).every(
        (weight, n) => n === 0 || measuredDb(n).some((db) => Math.abs(db - toDb(weight)) <= toleranceDb),
      ),
    ),
  );
}

export function judgeWeights(trial: Trial, levels: Level[], toleranceDb: number): Weights {
  const [bassDb, highDb] = [firstOrderDb(trial, levels, "bass"), firstOrderDb(trial, levels, "high")];
  if (Math.abs(highDb[0] - bassDb[0]) > SHELF_DB) {
    // A wiring fault can look like a low shelf, so the plateau may excuse a level but not accuse one.
    const plateauDb = bassDb.map((db) => db + toDb(trial.evidence.toPlateau));
    return [...bassDb, ...plateauDb].some((db) => Math.abs(db) <= toleranceDb)
      ? { name: "basic", cost: 0 }
      : { cost: COST.odd, excessDb: -bassDb[0] };
  }
  const name = weightingOf(levels, highDb, toleranceDb);
  if (name) return { name, cost: name === "basic" ? 0 : COST.named };
  if (Math.min(...highDb) > toleranceDb) return { cost: COST.odd, excessDb: -highDb[0] };
  return { cost: Math.min(COST.odd, COST.other * Math.max(...levels.map(({ acn }) => orderOf(acn)))) };
}

/** Two bands; or one, with the weights of a formula on the trial's reference (`usual`) or with others. */
export function bandsOf(trial: Trial): "two" | "usual" | "unusual" {
  const levels = weighted(levelsOf(trial), (acn) => formatWeight(trial.rig.format, acn));
  if ([0, 1].some((order) => ofOrder(levels, order).length === 0)) return "unusual";
  const [[bassDb], [highDb]] = [firstOrderDb(trial, levels, "bass"), firstOrderDb(trial, levels, "high")];
  if (Math.abs(highDb - bassDb) > SHELF_DB) return "two";
  return weightingOf(levels, [highDb], USUAL_DB) ? "usual" : "unusual";
}

/** Components above first order that differ from the rest of their order, as some mixed-order designs do. */
export function componentGainAccount(levels: Level[]): Account {
  const faults = [...new Set(levels.map(({ acn }) => orderOf(acn)))]
    .filter((order) => order > 1)
    .flatMap((order) => {
      const readings = ofOrder(levels, order).map(({ column, fitted, noise }) => ({
        channel: column,
        value: toDb(fitted),
        sigma: toDb(1 + noise),
      }));
      return outliersOf("components", readings, GAIN_TOLERANCE_DB);
    })
    .map((offset): Fault => ({ kind: "gain", ...offset, doubt: "design" }));
  return { faults, cost: Math.min(3, 0.7 * faults.length) };
}
