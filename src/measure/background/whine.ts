import type { Samples } from "../../dsp/audio.js";
import { median, peakIndex } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";
import { phasorOf, periodogram } from "../../dsp/tones.js";
import type { ToneLine } from "../model/responses.js";
import { refineHz, type Gaps, removeTones, bothEnds } from "./follow.js";
import { LEAST_RATIO, LEAST_AMPLITUDE } from "./hum.js";

const BAND_HZ = [18, 20_400];
const MOST_WHINES = 12;
/** The noise under a line is the median of this many bins on either side. */
const FLOOR_BINS = 24;

/** Finds the steady tones in one input's silence, loudest first, and removes them from it. */
export function takeWhines(silence: Samples, sampleRate: number, leastAmplitude: number): ToneLine[] {
  const window = tukey(silence.length);
  const gaps = bothEnds(silence);
  const whines: ToneLine[] = [];
  // One at a time, since a loud tone's skirt hides its neighbours.
  while (whines.length < MOST_WHINES) {
    const power = periodogram(silence, window);
    const perHz = (2 * (power.length - 1)) / sampleRate;
    const leastPower = (Math.max(leastAmplitude, LEAST_AMPLITUDE) ** 2 * silence.length) / 6;
    const whine = linesOf(power, perHz, leastPower)
      .map((bin) => steadyTone(silence, bin / perHz, gaps, sampleRate))
      .find(
        (line) => line && whines.every(({ frequencyHz }) => Math.abs(frequencyHz - line.frequencyHz) > 4),
      );
    if (!whine) break;
    whines.push(whine);
    removeTones(silence, [whine], gaps, sampleRate);
  }
  return whines;
}

/** The bins of the highest peaks that stand out of their surroundings. */
function linesOf(power: Float64Array, perHz: number, leastPower: number): number[] {
  const [from, to] = BAND_HZ.map((hz) => Math.round(hz * perHz));
  const bins: number[] = [];
  for (let first = from; first < to; first += FLOOR_BINS) {
    const bin = peakIndex(power, first, first + FLOOR_BINS);
    if (power[bin] < leastPower || power[bin] < power[bin - 1] || power[bin] < power[bin + 1]) continue;
    const reach = Math.min(FLOOR_BINS, bin - 1);
    // The louder side, so that the slope of rumble is no line.
    const floor = Math.max(
      median(power.subarray(bin - reach, bin)),
      median(power.subarray(bin + 1, bin + 1 + reach)),
    );
    if (power[bin] > (LEAST_RATIO * floor) / Math.LN2) bins.push(bin);
  }
  return bins.sort((a, b) => power[b] - power[a]).slice(0, MOST_WHINES);
}

/** Ringing and knocks are louder at one end of the silence. */
function steadyTone(silence: Samples, roughHz: number, gaps: Gaps, sampleRate: number): ToneLine | undefined {
  const frequencyHz = refineHz(silence, roughHz, gaps, sampleRate);
  const [a, b] = gaps.firstFrames.map((first) => {
    const { re, im } = phasorOf(silence, first, gaps.window, frequencyHz / sampleRate);
    return Math.hypot(re, im);
  });
  return Math.max(a, b) < 1.6 * Math.min(a, b) ? { frequencyHz, amplitude: (a + b) / 2 } : undefined;
}
