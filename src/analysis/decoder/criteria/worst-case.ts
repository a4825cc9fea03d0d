import { coversBand, largest, validIndices } from "../../uncertainty.js";
import { judgedVectors } from "../scene/against-ideal.js";
import type { Source } from "../scene/field.js";
import type { NoisyVectors } from "../scene/noisy-vectors.js";
import type { Scene } from "../scene/scene.js";
import type { Later } from "../scene/walk.js";
import type { MeanEnergy } from "./mean-energy.js";

export type BandHz = readonly [lowHz: number, highHz: number];

/** A value with its 95 % interval. It is NaN when noise hides it, and infinite when a vector vanishes. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
  where?: { frequencyHz: number; source: Source; vector: "rV" | "rE" };
}

export const UNKNOWN: Estimate = { value: NaN, low: NaN, high: NaN };

/** What the criteria are read from. */
export interface Hearing {
  scene: Scene;
  energy: Later<MeanEnergy>;
  bestRE: number;
}

/** The largest of a quantity over the judged sources at the listener and a band, or with `sign` -1 the smallest. */
export function worstCase(
  { scene }: Hearing,
  bandHz: BandHz,
  read: (heard: NoisyVectors, vector: "rV" | "rE") => [value: number, sigma: number],
  { vectors = ["rV"], sign = 1 }: { vectors?: ("rV" | "rE")[]; sign?: 1 | -1 } = {},
): Later<Estimate> {
  const { measurement, judged } = scene;
  const indices = validIndices(measurement, ...bandHz);
  const values = new Float64Array(indices.length * judged.sources.length * vectors.length);
  const sigmas = new Float64Array(values.length);
  let count = 0;
  const take = (heard: NoisyVectors): void => {
    for (let v = 0; v < vectors.length; v++) {
      const figure = read(heard, vectors[v]);
      values[count] = sign * figure[0];
      sigmas[count++] = figure[1];
    }
  };
  const walked = scene.walk(indices, (index) => judgedVectors(scene, "listener", index).forEach(take));

  return () => {
    walked();
    const { index, low, high } = largest(values, sigmas);
    const top = coversBand(measurement, ...bandHz) ? high : Infinity;
    const interval = sign > 0 ? { low: Math.max(0, low), high: top } : { low: Math.max(0, -top), high: -low };
    if (index < 0) return { value: NaN, ...interval };
    const point = Math.floor(index / vectors.length);
    const where = {
      frequencyHz: measurement.frequenciesHz[indices[Math.floor(point / judged.sources.length)]],
      source: judged.sources[point % judged.sources.length],
      vector: vectors[index % vectors.length],
    };
    return { value: sign * values[index], ...interval, where };
  };
}
