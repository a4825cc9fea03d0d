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

/** The mean length of rE for given weights. `feeds` holds each source's [order][speaker] gains, in a row. */
function objectiveOf(feeds: Float64Array[], areas: number[], units: readonly Vector[]): Objective {
  const count = units.length;
  const gains = new Float64Array(count);
  const totalArea = sum(areas);
  return (weights) => {
    const gradient = weights.map(() => 0);
    let meanRE = 0;
    for (let d = 0; d < feeds.length; d++) {
      const feed = feeds[d];
      let power = 0;
      let x = 0;
      let y = 0;
      let z = 0;
      for (let s = 0; s < count; s++) {
        let gain = 0;
        for (let n = 0; n < weights.length; n++) gain += weights[n] * feed[n * count + s];
        gains[s] = gain;
        power += gain * gain;
        x += gain * gain * units[s][0];
        y += gain * gain * units[s][1];
        z += gain * gain * units[s][2];
      }
      const length = Math.sqrt(x * x + y * y + z * z);
      if (length === 0) continue;
      const share = areas[d] / totalArea / power;
      meanRE += share * length;
      for (let s = 0; s < count; s++) {
        const along = (x * units[s][0] + y * units[s][1] + z * units[s][2]) / length;
        const slope = 2 * share * gains[s] * (along - length / power);
        for (let n = 1; n < weights.length; n++) gradient[n] += slope * feed[n * count + s];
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
  const feeds = sources.map((source) => {
    const feed = new Float64Array((order + 1) * units.length);
    encode("n3d", acns, source).forEach((component, c) => {
      for (let s = 0; s < units.length; s++) feed[orders[c] * units.length + s] += matrix[s][c] * component;
    });
    return feed;
  });
  const objective = objectiveOf(
    feeds,
    sources.map(({ area }) => area),
    units,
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
