import type { Samples } from "../../dsp/audio.js";
import { median, peakIndex } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";
import { periodogram, phasorOf, subtractTone } from "../../dsp/tones.js";
import type { HumLine } from "../model/responses.js";

export interface Hum {
  mainsHz: number;
  /** Per input. */
  lines: HumLine[][];
}

const HIGHEST_HARMONIC = 20;
/** Power over the surrounding noise; chance reaches this once in millions of bins. */
const LEAST_RATIO = 30;
/** Below -150 dBFS it is arithmetic, not hum. */
const LEAST_AMPLITUDE = 3e-8;

/** Finds the mains and its harmonics in the silence of each input, which is free of DC. */
export function findHum(silences: Samples[], sampleRate: number): Hum | undefined {
  const length = silences[0].length;
  const window = tukey(length);
  const spectra = silences.map((samples) => periodogram(samples, window));
  const perHz = (2 * (spectra[0].length - 1)) / sampleRate;

  const linesNear = (mainsHz: number, slack: number) =>
    spectra.flatMap((power, input) =>
      Array.from({ length: HIGHEST_HARMONIC }, (_, i) => {
        const hz = mainsHz * (i + 1);
        const reachHz = Math.min(3, slack * hz);
        const bin = peakIndex(
          power,
          Math.floor((hz - reachHz) * perHz),
          Math.ceil((hz + reachHz) * perHz) + 1,
        );
        const around = power.subarray(
          Math.max(1, Math.round((hz - 45) * perHz)),
          Math.round((hz + 45) * perHz),
        );
        // The median of exponentially distributed power is ln 2 of its mean; a Hann window's gain is 2/3.
        const ratio = power[bin] / (median(around) / Math.LN2 + 1e-300);
        return {
          input,
          harmonic: i + 1,
          hz: bin / perHz,
          ratio,
          amplitude: Math.sqrt((6 * power[bin]) / length),
        };
      }).filter(({ ratio, amplitude }) => ratio > LEAST_RATIO && amplitude > LEAST_AMPLITUDE),
    );

  const strongest = [50, 60]
    .map((mainsHz) => linesNear(mainsHz, 0.02))
    .map((lines) => ({ lines, power: lines.reduce((total, { amplitude }) => total + amplitude ** 2, 0) }))
    .reduce((a, b) => (b.power > a.power ? b : a));
  if (strongest.lines.length === 0) return undefined;

  const best = strongest.lines.reduce((a, b) =>
    b.ratio * b.harmonic ** 2 > a.ratio * a.harmonic ** 2 ? b : a,
  );
  const mainsHz =
    refineHz(silences[best.input], best.hz, tukey(Math.floor(0.6 * length)), sampleRate) / best.harmonic;
  const lines = silences.map((): HumLine[] => []);
  for (const { input, harmonic } of linesNear(mainsHz, 0)) {
    const { re, im } = phasorOf(silences[input], 0, window, (mainsHz * harmonic) / sampleRate);
    lines[input].push({ frequencyHz: mainsHz * harmonic, amplitude: Math.hypot(re, im) });
  }
  return { mainsHz, lines };
}

/** From how far the phase advances from one end of the samples to the other. */
function refineHz(samples: Samples, roughHz: number, window: Float64Array, sampleRate: number): number {
  const apart = samples.length - window.length;
  const [a, b] = [0, apart].map((first) => phasorOf(samples, first, window, roughHz / sampleRate));
  const advance = Math.atan2(b.im * a.re - b.re * a.im, b.re * a.re + b.im * a.im);
  return roughHz + (advance * sampleRate) / (2 * Math.PI * apart);
}

/**
 * Removes the hum in place. It is measured at both ends of the samples, where `window` must cover no
 * excitation, and carried across the middle; so it may wander from one excitation to the next.
 */
export function removeHum(
  samples: Samples,
  lines: HumLine[],
  window: Float64Array,
  sampleRate: number,
): void {
  for (const { frequencyHz } of lines) {
    const [a, b] = [0, samples.length - window.length].map((first) => ({
      ...phasorOf(samples, first, window, frequencyHz / sampleRate),
      frame: first + window.length / 2,
    }));
    subtractTone(samples, frequencyHz / sampleRate, a, b);
  }
}

/** What a wandering mains leaves of a line at the least. */
const LEAST_LEFT = 0.01;

/**
 * Removes one input's hum from each excitation in turn, following the mains as its frequency wanders.
 * Gives the amplitude that may be left of each line.
 */
export function humFollower(
  lines: HumLine[],
  window: Float64Array,
  sampleRate: number,
): (samples: Samples) => number[] {
  // A low harmonic turns slowly enough to be followed without slipping a cycle.
  const weight = ({ amplitude, frequencyHz }: HumLine): number => amplitude / frequencyHz;
  const lead = lines.toSorted((a, b) => weight(b) - weight(a))[0];
  let stretch = 1;
  let lastChange = 0;
  return (samples) => {
    if (!lead) return [];
    const change =
      refineHz(samples, lead.frequencyHz * stretch, window, sampleRate) / lead.frequencyHz - stretch;
    stretch += change;
    const followed = lines.map((line) => ({ ...line, frequencyHz: line.frequencyHz * stretch }));
    removeHum(samples, followed, window, sampleRate);
    // A frequency that changes by Δf over T bends the phase by πΔfT/4; the two changes here are only samples of it.
    const bend = Math.PI * Math.max(Math.abs(change), lastChange) * (samples.length / sampleRate);
    lastChange = Math.abs(change);
    return lines.map(
      ({ amplitude, frequencyHz }) => amplitude * Math.min(2, LEAST_LEFT + (bend * frequencyHz) / 2),
    );
  };
}
