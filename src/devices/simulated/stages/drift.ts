import { type Block, BLOCK_FRAMES, History } from "./blocks.js";
import { EXACT, interpolationTaps } from "./filters.js";

/** The delay of a drifting clock. */
export const DRIFT_FRAMES = EXACT.reach + 1;

/** Linear interpolation between this many sets of taps errs by less than -110 dB. */
const PHASES = 512;

/** In four sums that do not wait for each other. */
function dot(taps: Float64Array, samples: Float64Array, first: number): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let k = 0; k < taps.length; k += 4) {
    a += taps[k] * samples[first + k];
    b += taps[k + 1] * samples[first + k + 1];
    c += taps[k + 2] * samples[first + k + 2];
    d += taps[k + 3] * samples[first + k + 3];
  }
  return a + b + c + d;
}

/** Samples all inputs by one clock that is `ppm` fast, so that a block may come out longer or shorter. */
export function driftingClock(ppm: number, channelCount: number): (blocks: Block[]) => Float64Array[] {
  const step = 1 / (1 + ppm / 1e6);
  const table = Array.from({ length: PHASES + 1 }, (_, phase) => interpolationTaps(EXACT, phase / PHASES));
  const histories = Array.from({ length: channelCount }, () => new History(4 * EXACT.reach));
  const taps = new Float64Array(2 * EXACT.reach);
  let framesIn = 0;
  let framesOut = 0;

  return (blocks) => {
    const [now] = histories.map((history, channel) => history.push(blocks[channel]));
    const count = Math.ceil((framesIn + BLOCK_FRAMES) / step) - framesOut;
    const outputs = histories.map(() => new Float64Array(count));
    for (let i = 0; i < count; i++) {
      const time = (framesOut + i) * step - framesIn - DRIFT_FRAMES;
      const phase = Math.min((Math.ceil(time) - time) * PHASES, PHASES - 1e-9);
      const below = table[Math.floor(phase)];
      const above = table[Math.floor(phase) + 1];
      const blend = phase - Math.floor(phase);
      for (let k = 0; k < taps.length; k++) taps[k] = below[k] + blend * (above[k] - below[k]);
      const first = now + Math.ceil(time) - EXACT.reach;
      for (let channel = 0; channel < channelCount; channel++) {
        const { samples } = histories[channel];
        outputs[channel][i] = dot(taps, samples, first);
      }
    }
    framesIn += BLOCK_FRAMES;
    framesOut += count;
    return outputs;
  };
}
