import { type Audio, frameCountOf } from "../../dsp/audio.js";
import { peak } from "../../dsp/statistics.js";
import type { SimulatedConfig } from "./schema.js";

type Dropout = NonNullable<SimulatedConfig["dropout"]>;

/** A glitch in silence would change nothing, so by default it waits for a loud frame. */
function stimulusFrameOf({ atSeconds }: Dropout, stimulus: Audio): number {
  if (atSeconds !== undefined) return Math.round(atSeconds * stimulus.sampleRate);
  const middle = frameCountOf(stimulus) >> 1;
  const rest = stimulus.channels.map((samples) => samples.subarray(middle));
  const loud = 0.9 * Math.max(...rest.map(peak));
  const firsts = rest.map((samples) => samples.findIndex((value) => Math.abs(value) >= loud));
  return middle + Math.min(...firsts.filter((index) => index >= 0));
}

/** Spoils the capture in place. It must be `dropout.frames` longer than what will be kept. */
export function applyDropout(capture: Audio, dropout: Dropout, stimulus: Audio, latencyFrames: number): void {
  const at = stimulusFrameOf(dropout, stimulus) + latencyFrames;
  for (const samples of capture.channels) {
    if (dropout.type === "zeroed") samples.fill(0, at, at + dropout.frames);
    else if (dropout.type === "lost") samples.copyWithin(at, at + dropout.frames);
    else samples.copyWithin(at + dropout.frames, at);
  }
}
