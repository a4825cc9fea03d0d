import { rescale, type Samples } from "../../dsp/audio.js";
import { mean } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";
import { periodogram } from "../../dsp/tones.js";
import type { Background } from "../model/responses.js";
import { bothEnds, removeTones } from "./follow.js";
import { findHum } from "./hum.js";
import { takeWhines } from "./whine.js";

/** The keep-awake tone lies above this. */
const HIGHEST_HZ = 21_000;

/** Overwrites the silences. Tones below `leastAmplitude` are left to count as noise, unless they are hum. */
export function measureBackgrounds(
  silences: Samples[],
  sampleRate: number,
  leastAmplitude: number,
): Background[] {
  const offsets = silences.map(mean);
  silences.forEach((samples, input) => subtractOffset(samples, offsets[input]));
  const hum = findHum(silences, sampleRate);
  const length = silences[0].length;
  const window = tukey(length, 0.15);

  return silences.map((samples, input) => {
    const harmonics = hum?.lines[input] ?? [];
    removeTones(samples, harmonics, bothEnds(samples), sampleRate);
    const tones = takeWhines(samples, sampleRate, leastAmplitude);
    // A rectifier's buzz goes on far up, line after line, and is weaker there.
    const onGrid = tones.filter(
      ({ frequencyHz, amplitude }) =>
        harmonics.some((line) => line.amplitude > amplitude) &&
        Math.abs(frequencyHz - hum!.mainsHz * Math.round(frequencyHz / hum!.mainsHz)) < 0.5,
    );
    const buzz = onGrid.filter((line) =>
      [...harmonics, ...onGrid].some(
        (other) => other !== line && Math.abs(other.frequencyHz - line.frequencyHz) < 6.5 * hum!.mainsHz,
      ),
    );
    const [humLines, whines] = [[...harmonics, ...buzz], tones.filter((line) => !buzz.includes(line))];
    const power = periodogram(samples, window);
    const perHz = (2 * (power.length - 1)) / sampleRate;
    // Summed from the top, so that rumble does not round the treble away.
    const above = new Float64Array(power.length + 1);
    for (let bin = power.length - 1; bin >= 0; bin--) above[bin] = above[bin + 1] + power[bin];
    const varianceIn = (lowHz: number, highHz: number): number => {
      const to = Math.min(power.length, Math.ceil(Math.min(highHz, HIGHEST_HZ) * perHz) + 1);
      const from = Math.min(to - 1, Math.max(1, Math.floor(lowHz * perHz)));
      return (above[from] - above[to]) / (to - from);
    };
    return { offset: offsets[input], mainsHz: hum?.mainsHz, humLines, whines, varianceIn };
  });
}

export function subtractOffset(samples: Samples, offset: number): void {
  if (offset !== 0) rescale(samples, 1, -offset);
}

/** Wide enough in the bass to hold some tens of independent values. */
export function varianceAround(background: Background, frequencyHz: number): number {
  const reachHz = Math.max(25, 0.3 * frequencyHz);
  return background.varianceIn(Math.max(frequencyHz - reachHz, 0.4 * frequencyHz), frequencyHz + reachHz);
}

/** The variance that the remains of the tones add for a window of this resolution. */
export function toneVarianceAt(
  background: Background,
  frequencyHz: number,
  resolutionHz: number,
  {
    sampleRate,
    gapFrames,
    amplitudesLeft,
  }: { sampleRate: number; gapFrames: number; amplitudesLeft: number[] },
): number {
  if (amplitudesLeft.length === 0) return 0;
  return [...background.humLines, ...background.whines].reduce((total, line, k) => {
    const apart = (frequencyHz - line.frequencyHz) / resolutionHz;
    // The window's main lobe, and its side lobes.
    const nearness = Math.exp(-Math.PI * apart ** 2) + 0.1 / (1 + apart ** 4);
    // A phasor read through a Hann window errs by 6v/N in power; two of them are blended.
    const left = (4 * varianceAround(background, line.frequencyHz)) / gapFrames + amplitudesLeft[k] ** 2;
    return total + (nearness * left * sampleRate) / (4 * resolutionHz);
  }, 0);
}
