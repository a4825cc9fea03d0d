import { dot, lengthOf } from "../../../ambisonics/geometry.js";
import { remembered } from "../../../dsp/engines/remember.js";
import { rowSums } from "../../../dsp/engines/row-sums.js";
import { sum } from "../../../dsp/statistics.js";
import { coversBand, forCorrelated, type Grid, validIndices, Z_95 } from "../../uncertainty.js";
import { judgedVectors } from "../scene/against-ideal.js";
import { type Field, gainsAt, type Source } from "../scene/field.js";
import type { Scene } from "../scene/scene.js";
import type { Later } from "../scene/walk.js";

export interface MeanEnergy {
  meanRE: number;
  /** For 95 %; infinite when noise or the valid band leaves the mean open. */
  uncertainty: number;
  lowest?: { frequencyHz: number; source: Source };
}

interface Slice {
  meanRE: number;
  /** The mean share of the energy that is noise. */
  noiseShare: number;
  /** What each response's error adds to `meanRE`, as a standard deviation: [column][speaker], in a row. */
  sigmas: Float64Array;
  lowestRE: number;
  lowest: Source;
}

interface Workspace {
  /** Room for [source][real, imaginary][speaker]. */
  slopes: Float64Array;
  /** Sums them for each column, over the sources that it is a part of. */
  byColumn: (slopes: Float64Array) => Float64Array;
}

function workspaceOf({ responses, sources }: Field): Workspace {
  const users = responses[0].map(() => ({ rows: [] as number[], weights: [] as number[] }));
  sources.forEach(({ columns, weights }, d) =>
    columns.forEach((column, k) => {
      users[column].rows.push(d);
      users[column].weights.push(weights[k]);
    }),
  );
  const width = 2 * responses.length;
  return { slopes: new Float64Array(sources.length * width), byColumn: rowSums(users, width) };
}

/**
 * The mean over direction at one grid point. All sources share the same errors, so their slopes are
 * summed.
 */
function sliceAt(scene: Scene, index: number, { slopes, byColumn }: Workspace): Slice {
  const { responses, sources } = scene.judged;
  const propagation = scene.propagation("listener", scene.measurement.frequenciesHz[index]);
  const count = responses.length;
  const sigmas = new Float64Array(count * responses[0].length);
  const totalArea = sum(sources.map(({ area }) => area));
  const slice = { meanRE: 0, noiseShare: 0, sigmas, lowestRE: Infinity, lowest: sources[0] };
  const { units, re, im } = propagation;
  const heard = judgedVectors(scene, "listener", index);
  gainsAt(scene.judged, index).forEach((gains, d) => {
    const { rE, energy } = heard[d].vectors;
    const length = lengthOf(rE);
    const weight = sources[d].area / totalArea;
    slice.meanRE += length * weight;
    if (length < slice.lowestRE) Object.assign(slice, { lowestRE: length, lowest: sources[d] });
    const perEnergy = weight / energy;
    const perLength = 1 / (length || 1);
    let noiseShare = 0;
    for (let s = 0; s < count; s++) {
      const share = (re[s] * re[s] + im[s] * im[s]) * perEnergy;
      const slope = 2 * share * (dot(rE, units[s]) * perLength - length);
      noiseShare += share * gains.variance[s];
      slopes[2 * d * count + s] = slope * gains.re[s];
      slopes[(2 * d + 1) * count + s] = slope * gains.im[s];
    }
    slice.noiseShare += noiseShare;
  });
  const summed = byColumn(slopes);
  for (let c = 0; c < responses[0].length; c++) {
    for (let s = 0, at = 2 * c * count; s < count; s++, at++)
      sigmas[c * count + s] =
        Math.sqrt((summed[at] ** 2 + summed[at + count] ** 2) / 2) * responses[s][c].sigma[index];
  }
  return slice;
}

/** The length of rE at the listener, averaged over the judged directions and over log frequency. */
export function meanEnergy(scene: Scene, [lowHz, highHz]: readonly [number, number]): Later<MeanEnergy> {
  const { measurement } = scene;
  const indices = validIndices(measurement, lowHz, highHz);
  if (indices.length < 2 || scene.judged.sources.length === 0)
    return () => ({ meanRE: NaN, uncertainty: Infinity });
  const workspace = workspaceOf(scene.judged);
  const slices = scene.walk(indices, (index) => sliceAt(scene, index, workspace));
  return remembered(1, () => meanOf(measurement, indices, slices(), coversBand(measurement, lowHz, highHz)));
}

function meanOf(measurement: Grid, indices: number[], slices: Slice[], isWholeBand: boolean): MeanEnergy {
  const logHz = indices.map((index) => Math.log(measurement.frequenciesHz[index]));
  const span = logHz[logHz.length - 1] - logHz[0];
  const shares = logHz.map((own, i) => ((logHz[i + 1] ?? own) - (logHz[i - 1] ?? own)) / 2 / span);
  const average = (of: (slice: Slice) => number): number =>
    sum(slices.map((slice, i) => shares[i] * of(slice)));

  function covariance(i: number, j: number): number {
    const [first, second] = [slices[i].sigmas, slices[j].sigmas];
    let total = 0;
    for (let at = 0; at < first.length; at++) total += first[at] * second[at];
    return shares[i] * shares[j] * total;
  }
  let variance = sum(slices.map((_, i) => covariance(i, i)));
  forCorrelated(
    measurement,
    indices,
    (i, j, correlation) => (variance += 2 * correlation * covariance(i, j)),
  );
  const meanRE = average((slice) => slice.meanRE);
  const noiseShare = average((slice) => slice.noiseShare);
  // Noise power does not average out: it shortens a long rE and lengthens a short one.
  const bias = Math.min(Math.sqrt(noiseShare), noiseShare / meanRE);
  const bounded = noiseShare < 0.1 && isWholeBand;
  const worst = slices.reduce((best, slice, i) => (slice.lowestRE < slices[best].lowestRE ? i : best), 0);
  return {
    meanRE,
    uncertainty: bounded ? Z_95 * Math.sqrt(variance) + (bias || 0) : Infinity,
    lowest: { frequencyHz: measurement.frequenciesHz[indices[worst]], source: slices[worst].lowest },
  };
}
