import type { Samples } from "../../dsp/audio.js";
import { tukey } from "../../dsp/taper.js";
import { phasorOf, subtractTone } from "../../dsp/tones.js";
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

/** Removes the harmonics of one source from each excitation in turn, following its frequency as it wanders. */
function toneFollower({ lines, gaps }: ToneSource, sampleRate: number) {
  // A low harmonic turns slowly enough to be followed without slipping a cycle.
  const weight = ({ amplitude, frequencyHz }: ToneLine): number => amplitude / frequencyHz;
  const lead = lines.toSorted((a, b) => weight(b) - weight(a))[0];
  let stretch = 1;
  let lastChange = 0;
  const remove = (samples: Samples): void =>
    removeTones(
      samples,
      lines.map((line) => ({ ...line, frequencyHz: line.frequencyHz * stretch })),
      gaps,
      sampleRate,
    );
  const follow = (samples: Samples): number[] => {
    const change =
      refineHz(samples, lead.frequencyHz * stretch, gaps, sampleRate) / lead.frequencyHz - stretch;
    stretch += change;
    remove(samples);
    // A frequency that changes by Δf over T bends the phase by πΔfT/4; the two changes here are only samples of it.
    const bend = Math.PI * Math.max(Math.abs(change), lastChange) * (samples.length / sampleRate);
    lastChange = Math.abs(change);
    return lines.map(
      ({ amplitude, frequencyHz }) => amplitude * Math.min(2, LEAST_LEFT + (bend * frequencyHz) / 2),
    );
  };
  return { follow, remove, amplitude: lead.amplitude };
}

/** The mains with its harmonics, or one whine. */
interface ToneSource {
  lines: ToneLine[];
  gaps: Gaps;
}

/** Removes all of one input's tones from each excitation in turn. Gives the amplitude that may be left of each line. */
export function toneRemover(all: ToneSource[], sampleRate: number): (samples: Samples) => number[] {
  const sources = all.filter(({ lines }) => lines.length > 0);
  const followers = sources.map((source) => toneFollower(source, sampleRate));
  const loudestFirst = followers.toSorted((a, b) => b.amplitude - a.amplitude);
  const frequenciesHz = sources
    .flatMap(({ lines }) => lines.map((line) => line.frequencyHz))
    .sort((a, b) => a - b);
  const lobeHz = (3 * sampleRate) / Math.min(...sources.map(({ gaps }) => gaps.window.length));
  // A gap reads a part of any line this near as well, which each further round takes out again.
  const rounds = frequenciesHz.some((hz, k) => hz - frequenciesHz[k - 1] < lobeHz) ? 4 : 0;
  return (samples) => {
    const left = new Map(loudestFirst.map((follower) => [follower, follower.follow(samples)]));
    for (let round = 0; round < rounds; round++) for (const { remove } of loudestFirst) remove(samples);
    return followers.flatMap((follower) => left.get(follower)!);
  };
}
