import { dot, lengthOf } from "../../../ambisonics/geometry.js";
import { sum } from "../../../dsp/statistics.js";
import { gainsAt, type Source } from "../scene/field.js";
import { coversBand, forCorrelated, validIndices, Z_95 } from "../../uncertainty.js";
import type { Scene } from "../scene/scene.js";
import { vectorsOf } from "../../../ambisonics/vectors.js";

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
  /** What each response's error adds to `meanRE`, as a standard deviation: [speaker][column], in a row. */
  sigmas: Float64Array;
  lowestRE: number;
  lowest: Source;
}

/**
 * The mean over direction at one grid point. All sources share the same errors, so their slopes are
 * summed.
 */
function sliceAt(scene: Scene, index: number): Slice {
  const { responses, sources } = scene.judged;
  const propagation = scene.propagation("listener", scene.measurement.frequenciesHz[index]);
  const gainsOf = gainsAt(scene.judged, index);
  const width = responses[0].length;
  const slopeRe = new Float64Array(responses.length * width);
  const slopeIm = new Float64Array(slopeRe.length);
  const sigmas = new Float64Array(slopeRe.length);
  const totalArea = sum(sources.map(({ area }) => area));
  const slice = { meanRE: 0, noiseShare: 0, sigmas, lowestRE: Infinity, lowest: sources[0] };
  for (const source of sources) {
    const gains = gainsOf(source);
    const { rE, energy } = vectorsOf(gains, propagation);
    const length = lengthOf(rE);
    slice.meanRE += (length * source.area) / totalArea;
    if (length < slice.lowestRE) Object.assign(slice, { lowestRE: length, lowest: source });
    for (let s = 0; s < responses.length; s++) {
      const share = ((propagation.re[s] ** 2 + propagation.im[s] ** 2) * source.area) / totalArea / energy;
      const slope = 2 * share * (dot(rE, propagation.units[s]) / (length || 1) - length);
      slice.noiseShare += share * gains.variance[s];
      for (let k = 0; k < source.columns.length; k++) {
        slopeRe[s * width + source.columns[k]] += slope * source.weights[k] * gains.re[s];
        slopeIm[s * width + source.columns[k]] += slope * source.weights[k] * gains.im[s];
      }
    }
  }
  for (let at = 0; at < slopeRe.length; at++) {
    const slope = Math.sqrt((slopeRe[at] * slopeRe[at] + slopeIm[at] * slopeIm[at]) / 2);
    sigmas[at] = slope * responses[Math.floor(at / width)][at % width].sigma[index];
  }
  return slice;
}

/** The length of rE at the listener, averaged over the judged directions and over log frequency. */
export function meanEnergy(scene: Scene, [lowHz, highHz]: readonly [number, number]): MeanEnergy {
  const { measurement } = scene;
  const indices = validIndices(measurement, lowHz, highHz);
  if (indices.length < 2 || scene.judged.sources.length === 0) return { meanRE: NaN, uncertainty: Infinity };
  const logHz = indices.map((index) => Math.log(measurement.frequenciesHz[index]));
  const span = logHz[logHz.length - 1] - logHz[0];
  const shares = logHz.map((own, i) => ((logHz[i + 1] ?? own) - (logHz[i - 1] ?? own)) / 2 / span);
  const slices = indices.map((index) => sliceAt(scene, index));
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
  const bounded = noiseShare < 0.1 && coversBand(measurement, lowHz, highHz);
  const worst = slices.reduce((best, slice, i) => (slice.lowestRE < slices[best].lowestRE ? i : best), 0);
  return {
    meanRE,
    uncertainty: bounded ? Z_95 * Math.sqrt(variance) + (bias || 0) : Infinity,
    lowest: { frequencyHz: measurement.frequenciesHz[indices[worst]], source: slices[worst].lowest },
  };
}
