import type { Samples } from "../../dsp/audio.js";
import { tukey } from "../../dsp/taper.js";
import { subtractTone, phasorOf } from "../../dsp/tones.js";
import type { ToneLine } from "../model/responses.js";

/** Two stretches of the same samples, each as long as `window`, in which nothing but noise and tones sounds. */
export interface Gaps {
  window: Float64Array;
  firstFrames: [number, number];
}

export function bothEnds({ length }: Samples): Gaps {
  const window = tukey(Math.floor(0.6 * length));
  return { window, firstFrames: [0, length - window.length] };
}

/** From how far the phase advances from one gap to the other. */
export function refineHz(
  samples: Samples,
  roughHz: number,
  { window, firstFrames }: Gaps,
  sampleRate: number,
): number {
  const [a, b] = firstFrames.map((first) => phasorOf(samples, first, window, roughHz / sampleRate));
  const advance = Math.atan2(b.im * a.re - b.re * a.im, b.re * a.re + b.im * a.im);
  return roughHz + (advance * sampleRate) / (2 * Math.PI * (firstFrames[1] - firstFrames[0]));
}

/** In place. Each is measured in both gaps and carried across, so it may wander between excitations. */
export function removeTones(
  samples: Samples,
  lines: ToneLine[],
  { window, firstFrames }: Gaps,
  sampleRate: number,
): void {
  for (const { frequencyHz } of lines) {
    const [a, b] = firstFrames.map((first) => ({
      ...phasorOf(samples, first, window, frequencyHz / sampleRate),
      frame: first + window.length / 2,
    }));
    subtractTone(samples, frequencyHz / sampleRate, a, b);
  }
}

/** What wandering leaves of a line at the least. */
const LEAST_LEFT = 0.01;

/**
 * Removes the harmonics of one source from each excitation in turn, following its frequency as it wanders.
 * Gives the amplitude that may be left of each line.
 */
export function toneFollower(
  lines: ToneLine[],
  gaps: Gaps,
  sampleRate: number,
): (samples: Samples) => number[] {
  // A low harmonic turns slowly enough to be followed without slipping a cycle.
  const weight = ({ amplitude, frequencyHz }: ToneLine): number => amplitude / frequencyHz;
  const lead = lines.toSorted((a, b) => weight(b) - weight(a))[0];
  let stretch = 1;
  let lastChange = 0;
  return (samples) => {
    if (!lead) return [];
    const change =
      refineHz(samples, lead.frequencyHz * stretch, gaps, sampleRate) / lead.frequencyHz - stretch;
    stretch += change;
    const followed = lines.map((line) => ({ ...line, frequencyHz: line.frequencyHz * stretch }));
    removeTones(samples, followed, gaps, sampleRate);
    // A frequency that changes by Δf over T bends the phase by πΔfT/4; the two changes here are only samples of it.
    const bend = Math.PI * Math.max(Math.abs(change), lastChange) * (samples.length / sampleRate);
    lastChange = Math.abs(change);
    return lines.map(
      ({ amplitude, frequencyHz }) => amplitude * Math.min(2, LEAST_LEFT + (bend * frequencyHz) / 2),
    );
  };
}
