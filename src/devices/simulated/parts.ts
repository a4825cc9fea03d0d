import { type Random, seededRandom } from "../../dsp/random.js";
import type { SimulatedConfig } from "./schema.js";

const PURPOSES = ["dac", "adc", "unit", "take"] as const;

/** Chosen so that seed 1 spans the converters' whole range, yet its good unit passes even uncalibrated. */
const SALT = 4797;

/** Independent numbers for each purpose, so that changing one setting leaves the rest of the bench as it was. */
export function randomFor(config: SimulatedConfig, purpose: (typeof PURPOSES)[number], index = 0): Random {
  let hash = config.seed ^ SALT;
  for (const part of [PURPOSES.indexOf(purpose), index]) {
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + part;
    hash = Math.imul(hash ^ (hash >>> 13), 0x297a2d39);
  }
  return seededRandom(hash);
}

/** Draws the unit's parts, each as a factor on its nominal value. The same seed gives the same drawer. */
export function partsDrawer(config: SimulatedConfig, tolerancePercent: number): () => number {
  const random = randomFor(config, "unit");
  return () => 1 + (tolerancePercent / 100) * (2 * random.uniform() - 1);
}
