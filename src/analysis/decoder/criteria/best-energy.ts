import { encode } from "../../../ambisonics/conventions.js";
import { exactDecoder, reproducibleAcns } from "../../../ambisonics/decoder.js";
import type { Direction, Vector } from "../../../ambisonics/geometry.js";
import { orderOf } from "../../../ambisonics/harmonics.js";
import { dimensionsOf, orderWeights } from "../../../ambisonics/weights.js";
import { clamp, energy, sum } from "../../../dsp/statistics.js";
import type { Source } from "../scene/field.js";
import { HORIZONTAL_ACNS } from "../../../ambisonics/region.js";

interface BestEnergy {
  meanRE: number;
  /** By order, from 0, where it is 1. */
  weights: number[];
}

type Objective = (weights: number[]) => BestEnergy & { gradient: number[] };

/**
 * Energy and the three parts of rE times energy are quadratic forms in the weights. These are their matrices,
 * interleaved, for one source whose `feed` holds its [order][speaker] gains.
 */
function formsOf(feed: Float64Array, units: readonly Vector[]): Float64Array {
  const count = units.length;
  const orders = feed.length / count;
  const forms = new Float64Array(4 * orders * orders);
  for (let n = 0, at = 0; n < orders; n++) {
    for (let m = 0; m < orders; m++, at += 4) {
      for (let s = 0; s < count; s++) {
        const product = feed[n * count + s] * feed[m * count + s];
        forms[at] += product;
        for (let axis = 0; axis < 3; axis++) forms[at + 1 + axis] += product * units[s][axis];
      }
    }
  }
  return forms;
}

/** The mean length of rE for given weights. */
function objectiveOf(forms: Float64Array[], areas: number[]): Objective {
  const totalArea = sum(areas);
  return (weights) => {
    const gradient = weights.map(() => 0);
    // Half the slope of each of the four, by each weight.
    const slopes = new Float64Array(4 * weights.length);
    let meanRE = 0;
    for (let d = 0; d < forms.length; d++) {
      const form = forms[d];
      let power = 0;
      let x = 0;
      let y = 0;
      let z = 0;
      for (let n = 0, at = 0; n < weights.length; n++) {
        let byPower = 0,
          byX = 0,
          byY = 0,
          byZ = 0;
        for (let m = 0; m < weights.length; m++, at += 4) {
          byPower += weights[m] * form[at];
          byX += weights[m] * form[at + 1];
          byY += weights[m] * form[at + 2];
          byZ += weights[m] * form[at + 3];
        }
        power += weights[n] * (slopes[4 * n] = byPower);
        x += weights[n] * (slopes[4 * n + 1] = byX);
        y += weights[n] * (slopes[4 * n + 2] = byY);
        z += weights[n] * (slopes[4 * n + 3] = byZ);
      }
      const length = Math.sqrt(x * x + y * y + z * z);
      if (length === 0) continue;
      const share = areas[d] / totalArea / power;
      meanRE += share * length;
      for (let n = 1; n < weights.length; n++) {
        const along = (x * slopes[4 * n + 1] + y * slopes[4 * n + 2] + z * slopes[4 * n + 3]) / length;
        gradient[n] += 2 * share * (along - (slopes[4 * n] * length) / power);
      }
    }
    return { meanRE, weights, gradient };
  };
}

/**
 * Gradient ascent with Barzilai–Borwein steps. Weights stay within 0 to 1: beyond that, an uneven layout
 * lengthens rE by sending everything to its nearest speakers, wherever the source is.
 */
function climb(objective: Objective, start: number[]): BestEnergy {
  let best = objective(start);
  let step = 1;
  for (let tries = 0; tries < 200; tries++) {
    const { weights, gradient } = best;
    const moves = weights.map((weight, n) => clamp(step * gradient[n], -weight, 1 - weight));
    if (energy(moves) < 1e-10) break;
    const next = objective(weights.map((weight, n) => weight + moves[n]));
    if (next.meanRE > best.meanRE) {
      const bend = sum(moves.map((move, n) => move * (gradient[n] - next.gradient[n])));
      step = bend > 0 ? energy(moves) / bend : 2 * step;
      best = next;
    } else step /= 3;
  }
  return { meanRE: best.meanRE, weights: best.weights };
}

/**
 * The highest mean rE over `sources` that per-order weights on the layout's exact decoder reach, using the
 * measured components and at least W, X and Y. An irregular layout can have several peaks, so the search
 * starts from the max-rE weights of every order.
 */
export function bestEnergy(
  speakers: readonly Direction[],
  units: readonly Vector[],
  measuredAcns: readonly number[],
  sources: readonly Source[],
): BestEnergy {
  const acns = reproducibleAcns(speakers, [...new Set([...HORIZONTAL_ACNS, ...measuredAcns])]);
  const orders = acns.map(orderOf);
  const order = Math.max(1, ...orders);
  const matrix = exactDecoder(speakers, acns, "n3d");
  const forms = sources.map((source) => {
    const feed = new Float64Array((order + 1) * units.length);
    encode("n3d", acns, source).forEach((component, c) => {
      for (let s = 0; s < units.length; s++) feed[orders[c] * units.length + s] += matrix[s][c] * component;
    });
    return formsOf(feed, units);
  });
  const objective = objectiveOf(
    forms,
    sources.map(({ area }) => area),
  );
  return Array.from({ length: order }, (_, n) => orderWeights("max-re", n + 1, dimensionsOf(acns)))
    .map((start) =>
      climb(
        objective,
        Array.from({ length: order + 1 }, (_, n) => start[n] ?? 0),
      ),
    )
    .reduce((a, b) => (b.meanRE > a.meanRE ? b : a));
}
