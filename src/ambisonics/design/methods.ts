import { remembered } from "../../dsp/engines/remember.js";
import type { Matrix } from "../../dsp/linalg.js";
import { sum } from "../../dsp/statistics.js";
import { encode } from "../conventions.js";
import { exactDecoder, reproducibleAcns, withColumns, withOrderGains } from "../decoder.js";
import { angleBetweenDeg, type Direction, type Vector } from "../geometry.js";
import { leadOf, sourcesOver, totalLead } from "../grade.js";
import { orderOf } from "../harmonics.js";
import { allAlike } from "../likeness.js";
import { regionOf } from "../region.js";
import { atTerminals, hear } from "../vectors.js";
import { balanceGain, type BalanceRule, dimensionsOf, orderWeights, type Weighting } from "../weights.js";
import { allrad, allradAcns, designUnits } from "./allrad.js";
import { gradesOf, refined } from "./refine.js";

export const DESIGN_METHODS = ["auto", "pseudo-inverse", "allrad"] as const;
export type DesignMethod = (typeof DESIGN_METHODS)[number];

/** One way to decode to one layout. Its matrices are N3D, over `acns`. */
export interface Method {
  name: Exclude<DesignMethod, "auto">;
  /** The components that it decodes. */
  acns: number[];
  /** The pseudo-inverse, which is zero for what it cannot reproduce. */
  exact: Matrix;
  /** At unit pressure. */
  matrix(weights: Weighting): Matrix;
  /** The gain of the high band against the low band. */
  balance(rule: BalanceRule, low: Weighting, high: Weighting): number;
}

/** Speakers this near to opposite count as a pair. */
const OPPOSITE_DEG = 3;

export const weightsOver = (acns: readonly number[], weighting: Weighting): number[] =>
  orderWeights(weighting, orderOf(Math.max(0, ...acns)), dimensionsOf(acns));

function pseudoInverseMethod(speakers: readonly Direction[], offered: readonly number[]): Method {
  const acns = reproducibleAcns(speakers, offered);
  const exact = exactDecoder(speakers, acns, "n3d");
  const weights = (weighting: Weighting): number[] => weightsOver(acns, weighting);
  return {
    name: "pseudo-inverse",
    acns,
    exact,
    matrix: (weighting) => withOrderGains(exact, acns, weights(weighting)),
    balance: (rule, low, high) =>
      balanceGain(rule, { low: weights(low), high: weights(high) }, acns, speakers.length),
  };
}

/** The nearest matrix whose pressure and velocity are those of the source, as the bass needs. */
function withExactVelocity(speakers: readonly Direction[], acns: number[], matrix: Matrix): Matrix {
  const first = reproducibleAcns(
    speakers,
    acns.filter((acn) => orderOf(acn) <= 1),
  );
  const harmonics = speakers.map((speaker) => encode("n3d", first, speaker));
  const missing = first.map((wanted, k) =>
    acns.map((acn, c) => Number(acn === wanted) - sum(matrix.map((row, s) => row[c] * harmonics[s][k]))),
  );
  return exactDecoder(speakers, first, "n3d").map((inverse, s) =>
    matrix[s].map((gain, c) => gain + sum(inverse.map((share, k) => share * missing[k][c]))),
  );
}

function allradMethod(speakers: readonly Direction[], offered: readonly number[], inverse: Method): Method {
  const acns = allradAcns(speakers, offered);
  const plain = allrad(speakers, acns);
  const sources = sourcesOver(regionOf(speakers, dimensionsOf(acns) === 3), 1);
  const meanOf = (rows: Matrix, key: "pressureRe" | "energy"): number =>
    sum(
      hear({ format: "n3d", acns, rows }, sources, atTerminals(speakers)).map(
        (heard, q) => heard[key] * sources[q].area,
      ),
    ) / sum(sources.map(({ area }) => area));
  function atUnitPressure(rows: Matrix): Matrix {
    const pressure = meanOf(rows, "pressureRe");
    return rows.map((row) => row.map((gain) => gain / pressure));
  }
  const made = new Map<Weighting, Matrix>();
  function matrix(weights: Weighting): Matrix {
    let rows = made.get(weights);
    if (rows) return rows;
    rows = atUnitPressure(withOrderGains(plain, acns, weightsOver(acns, weights)));
    // In-phase weights are chosen for gains that never go negative, which either step would undo.
    if (weights === "basic") rows = withExactVelocity(speakers, acns, rows);
    if (weights === "max-re") rows = atUnitPressure(refined(speakers, acns, rows));
    made.set(weights, rows);
    return rows;
  }
  return {
    name: "allrad",
    acns,
    exact: withColumns(inverse.exact, inverse.acns, acns),
    matrix,
    balance: (rule, low, high) =>
      rule === "amplitude"
        ? 1
        : Math.sqrt((rule === "rms" ? meanOf(matrix(low), "energy") : 1) / meanOf(matrix(high), "energy")),
  };
}

/** Regular polygons and solids, and for first order opposite pairs, as in a rectangle (Heller et al., A.1). */
function suitsPseudoInverse(speakers: readonly Direction[], { acns }: Method): boolean {
  const hasOpposite = (unit: Vector, _: number, units: Vector[]): boolean =>
    units.some((other) => angleBetweenDeg(unit, other) > 180 - OPPOSITE_DEG);
  return (orderOf(Math.max(...acns)) === 1 && designUnits(speakers).every(hasOpposite)) || allAlike(speakers);
}

function chosen(speakers: readonly Direction[], offered: readonly number[], wanted: DesignMethod): Method {
  const exact = pseudoInverseMethod(speakers, offered);
  const canSteer = [0, 1, 3].every((acn) => exact.acns.includes(acn));
  if (wanted === "pseudo-inverse" || !canSteer) return exact;
  if (wanted === "allrad") return allradMethod(speakers, offered, exact);
  if (suitsPseudoInverse(speakers, exact)) return exact;

  const acns = allradAcns(speakers, offered);
  const [grade] = gradesOf(speakers, acns, withColumns(exact.matrix("max-re"), exact.acns, acns));
  // The first max-rE weight is the rE of an even layout, which has no error and no spread.
  const even = {
    ...grade,
    meanRE: weightsOver(acns, "max-re")[1],
    meanDirectionErrorDeg: 0,
    energySpreadDb: 0,
  };
  if (totalLead(leadOf(even, grade)) <= 1) return exact;
  const other = allradMethod(speakers, offered, exact);
  return totalLead(leadOf(gradesOf(speakers, acns, other.matrix("max-re"))[0], grade)) > 1 ? other : exact;
}

/** A run asks for the same design in its bench, its analysis and its report. */
const recentlyChosen = remembered(4, chosen);

/** `auto` takes AllRAD where that is measurably better on the whole. AllRAD needs speakers that can steer. */
export function methodFor(
  speakers: readonly Direction[],
  offered: readonly number[],
  wanted: DesignMethod,
): Method {
  const directions = speakers.map(({ azimuthDeg, elevationDeg }) => ({ azimuthDeg, elevationDeg }));
  return recentlyChosen(directions, offered, wanted);
}
