import { signalOf, nextPowerOfTwo } from "../../dsp/fft.js";
import { seededRandom } from "../../dsp/random.js";
import { peak } from "../../dsp/statistics.js";
import { bandGain, fade, type Band } from "../../dsp/taper.js";
import type { StimulusPlan } from "./plan.js";

/** Clear of hum and crossovers below, and of any converter's filter above. */
export const MARKER_BAND: Band = [1500, 2500, 14_000, 16_000];

/** What is searched for, with a peak of 1. It starts `leadFrames` before the plan's marker frame. */
export interface Marker {
  samples: Float64Array;
  leadFrames: number;
}

/** A faded burst of flat noise. Stored recordings depend on these exact samples. */
function burst(seed: number, { markerSeconds, sampleRate }: StimulusPlan): Marker {
  const frames = Math.round(markerSeconds * sampleRate);
  const size = nextPowerOfTwo(frames);
  const random = seededRandom(seed);
  const bins = new Float64Array(2 * size);
  for (let bin = 1; bin < size / 2; bin++) {
    const gain = bandGain((bin * sampleRate) / size, MARKER_BAND);
    const phase = 2 * Math.PI * random.uniform();
    bins[2 * bin] = gain * Math.cos(phase);
    bins[2 * bin + 1] = gain * Math.sin(phase);
  }
  const samples = fade(signalOf(bins).slice(0, frames), frames >> 2, frames >> 2);
  const scale = 1 / peak(samples);
  return { samples: samples.map((sample) => sample * scale), leadFrames: 0 };
}

export function timingMarker(plan: StimulusPlan): Marker {
  if (plan.waveform.type !== "impulse") return burst(plan.markerSeed, plan);
  const samples = new Float64Array(Math.round(plan.markerSeconds * plan.sampleRate));
  const leadFrames = samples.length >> 1;
  samples[leadFrames] = 1;
  return { samples, leadFrames };
}

export const outputMarker = (plan: StimulusPlan): Marker => burst(plan.markerSeed + 1, plan);
