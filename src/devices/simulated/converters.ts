import { bilinearSection, type FilterSection } from "../../dsp/bilinear.js";
import { fromDb } from "../../dsp/units.js";
import type { Rig } from "../../rig/rig.js";
import type { SimulatedConfig } from "./schema.js";
import { resting, series, type Stage } from "./stages/blocks.js";
import { delay, filter, highPass, type Interpolator } from "./stages/filters.js";
import { randomFor } from "./parts.js";

const IMPERFECT = { gainSpreadDb: 0.7, skewSamples: 1.3, lowCutHz: 4, trebleLossDb: 0.5 };
/** In a chain the converters are part of what is verified, and a good chain passes uncalibrated. */
const WELL_MATCHED = { gainSpreadDb: 0.03, skewSamples: 0.02, lowCutHz: 1, trebleLossDb: 0.05 };
const PERFECT = { gainSpreadDb: 0, skewSamples: 0, lowCutHz: 0, trebleLossDb: 0 };

/** Shorter than the exact interpolator, like a real converter's filter: flat to 20 kHz at 48 kHz. */
const INTERPOLATOR: Interpolator = { reach: 16, beta: 8 };
const TREBLE_CORNER_HZ = 15_000;

/** The delay of a converter without skew. */
export const CONVERTER_FRAMES = INTERPOLATOR.reach;

/** One channel of the interface. */
export interface Converter {
  gainDb: number;
  skewSamples: number;
  lowCutHz: number;
  trebleLossDb: number;
}

/** Channels count from 1. A channel is the same whatever is cabled to it, so that calibrations hold. */
export function converterOf(
  rig: Rig,
  config: SimulatedConfig,
  side: "dac" | "adc",
  channel: number,
): Converter {
  const usual = config.perfectInterface ? PERFECT : rig.kind === "chain" ? WELL_MATCHED : IMPERFECT;
  const random = randomFor(config, side, channel);
  return {
    gainDb: (config.gainSpreadDb ?? usual.gainSpreadDb) * (2 * random.uniform() - 1),
    skewSamples: (config.skewSamples ?? usual.skewSamples) * random.uniform(),
    lowCutHz: (config.lowCutHz ?? usual.lowCutHz) * (0.5 + 0.5 * random.uniform()),
    trebleLossDb: (config.trebleLossDb ?? usual.trebleLossDb) * random.uniform(),
  };
}

/** The gain and both roll-offs as one section, since a large rig has dozens of them running. */
function toneSection({ gainDb, lowCutHz, trebleLossDb }: Converter, sampleRate: number): FilterSection {
  const shelf = { b: [fromDb(gainDb), fromDb(gainDb - trebleLossDb)], a: [1, 1] };
  const treble = bilinearSection(shelf, Math.min(TREBLE_CORNER_HZ, sampleRate / 3), sampleRate);
  const times = (p: number[], q: number[]): number[] => [p[0] * q[0], p[0] * q[1] + p[1] * q[0], p[1] * q[1]];
  const bass = highPass(lowCutHz, sampleRate).at(0);
  return bass ? { b: times(treble.b, bass.b), a: times(treble.a, bass.a) } : treble;
}

export function converterStage(converter: Converter, sampleRate: number): Stage {
  const frames = CONVERTER_FRAMES + converter.skewSamples;
  return resting(
    series(filter([toneSection(converter, sampleRate)]), delay(frames, INTERPOLATOR)),
    2 * frames,
  );
}
