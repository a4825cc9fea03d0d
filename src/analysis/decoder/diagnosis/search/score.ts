import { orderOf } from "../../../../ambisonics/harmonics.js";
import { rms, sum } from "../../../../dsp/statistics.js";
import type { DecoderRig } from "../../../../rig/rig.js";
import type { Band } from "../evidence/bands.js";
import type { Evidence } from "../evidence/evidence.js";
import { type Account, type Side, together, type Trial } from "./fault.js";
import { type FitData, fitGains } from "./fit.js";
import { levelAccounts } from "./convention.js";
import { mirrorImagesOf } from "../../../../ambisonics/likeness.js";
import { DESIGN_MISFIT, implausibility, penalty, designWeight } from "./plausibility.js";
import { polarityAccounts } from "./polarity.js";
import type { Reference } from "./references.js";
import { speakerGainAccount } from "./trims.js";
import { acnsOf, cyclesOf, predictedColumns, type Wiring } from "./wiring.js";

export interface Explanation extends Account {
  trial: Trial;
  fits: boolean;
  /** How much better this wiring fits than the rig file's. */
  lead: number;
}

export interface Problem {
  rig: DecoderRig;
  evidence: Evidence;
  band: Band;
  references: Reference[];
  /** Demand a decoder that is one of the references. Otherwise look only for gross faults in any design. */
  close: boolean;
}

export interface Node {
  trial: Trial;
  misfit: number;
  /** The least that an explanation with this wiring can cost. */
  wiringCost: number;
  fits: boolean;
}

/** The misfit of one speaker that parts and rounded coefficients explain, and the most of another design. */
const CLOSE_MISFIT = 0.03;
const MOST_DESIGN_MISFIT = 0.5;

function dataOf({ rig, evidence, band, close }: Problem): FitData {
  const sizes = band.map(({ gains }) => rms(gains));
  const floor = 0.02 * Math.max(...sizes);
  // Equal weights show a fault in a faint order, but designs differ the more, the higher the order.
  const weightOf = (c: number): number =>
    close ? 1 / Math.hypot(sizes[c], floor, rms(band[c].sigmas) / CLOSE_MISFIT) : designWeight(rig, c);
  return {
    band,
    weights: band.map((_, c) => (evidence.liveComponents[c] ? weightOf(c) : 0)),
    rows: [...rig.speakers.keys()].filter(
      (s) =>
        evidence.liveSpeakers[s] &&
        band.some(({ gains }, c) => Math.abs(gains[s]) > 0.01 * sizes[c] && evidence.liveComponents[c]),
    ),
  };
}

function swapAccount({ feeds, cables }: Wiring): Account {
  const swaps = (side: Side, permutation: number[]): Account[] =>
    cyclesOf(permutation).map((channels) => ({
      faults: [{ kind: "swapped", side, channels }],
      cost: channels.length - 1,
    }));
  return together(...swaps("speakers", feeds), ...swaps("components", cables));
}

/** A component that does nothing, or does something that it cannot, is a fault too, though not named here. */
function strayCost({ evidence, wiring, reference }: Trial): number {
  return sum(
    acnsOf(wiring).map((acn, c) => {
      const stray = evidence.liveComponents[c] !== (reference.column(acn) !== null);
      return stray ? (orderOf(acn) < 2 ? 1 : 0.3) : 0;
    }),
  );
}

export function evaluator(problem: Problem): (wiring: Wiring, reference: Reference) => Node {
  const { rig, evidence, band, close } = problem;
  const data = dataOf(problem);
  const images = close ? null : mirrorImagesOf(rig.speakers);
  return (wiring, reference) => {
    const fit = fitGains(data, predictedColumns(wiring, reference));
    const trial = { rig, evidence, band, wiring, reference, fit, close };
    const ratios = data.rows.map(
      (s) =>
        fit.speakerMisfits[s] / Math.hypot(close ? CLOSE_MISFIT : DESIGN_MISFIT, 2 * fit.speakerNoise[s]),
    );
    const wiringCost = swapAccount(wiring).cost + Number(wiring.reordered) + Number(wiring.rotationDeg !== 0);
    // Each further swap is one more way to imitate a design that is not known.
    const unlikely = close ? 0 : implausibility(trial, data.rows, images) + Math.max(0, wiringCost - 1) / 2;
    const spare = (data.rows.length - 1) * (fit.columns.length - 1);
    return {
      trial,
      misfit: sum(ratios.map(penalty)) + strayCost(trial) + unlikely,
      wiringCost,
      fits: close
        ? spare >= 3 && rms(ratios) <= 1 && Math.max(...ratios) <= 2
        : rms(ratios) * DESIGN_MISFIT <= MOST_DESIGN_MISFIT,
    };
  };
}

export function explanationsOf({ trial, misfit, fits }: Node, declaredMisfit: number): Explanation[] {
  const shared = together(swapAccount(trial.wiring), speakerGainAccount(trial), { faults: [], cost: misfit });
  const levels = levelAccounts(trial);
  return polarityAccounts(trial).flatMap((signs) =>
    levels.map((level) => ({
      ...together(shared, signs, level),
      trial,
      fits,
      lead: declaredMisfit - misfit,
    })),
  );
}
