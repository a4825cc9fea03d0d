import type { Samples } from "../../dsp/audio.js";
import { median, peakIndex } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";
import { periodogram, phasorOf } from "../../dsp/tones.js";
import type { ToneLine } from "../model/responses.js";
import { refineHz, bothEnds } from "./follow.js";

export interface Hum {
  mainsHz: number;
  /** Per input. */
  lines: ToneLine[][];
}

const HIGHEST_HARMONIC = 20;
/** The mains is told by these. Any tone lies near some higher harmonic of it. */
const TELLING_HARMONICS = 7;
/** Power over the surrounding noise; chance reaches this once in millions of bins. */
export const LEAST_RATIO = 30;
/** Below -150 dBFS it is arithmetic, not hum. */
export const LEAST_AMPLITUDE = 3e-8;

/** Finds the mains and its harmonics in the silence of each input, which is free of DC. */
export function findHum(silences: Samples[], sampleRate: number): Hum | undefined {
  const length = silences[0].length;
  const window = tukey(length);
  const gaps = bothEnds(silences[0]);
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
    .map((nominalHz) => {
      const lines = linesNear(nominalHz, 0.02).filter(({ harmonic }) => harmonic <= TELLING_HARMONICS);
      if (new Set(lines.map(({ harmonic }) => harmonic)).size > 1) return lines;
      // One line alone has to be where a real grid puts it.
      return lines.filter(({ input, hz, harmonic }) => {
        const mainsHz = refineHz(silences[input], hz, gaps, sampleRate) / harmonic;
        return harmonic <= 3 && Math.abs(mainsHz / nominalHz - 1) < 0.006;
      });
    })
    .map((lines) => ({
      lines,
      count: new Set(lines.map(({ harmonic }) => harmonic)).size,
      power: lines.reduce((total, { amplitude }) => total + amplitude ** 2, 0),
    }))
    // The larger family, since one loud whine may lie near a harmonic of the other.
    .reduce((a, b) => ((b.count - a.count || b.power - a.power) > 0 ? b : a));
  if (strongest.lines.length === 0) return undefined;

  const best = strongest.lines.reduce((a, b) =>
    b.ratio * b.harmonic ** 2 > a.ratio * a.harmonic ** 2 ? b : a,
  );
  const mainsHz = refineHz(silences[best.input], best.hz, gaps, sampleRate) / best.harmonic;
  const lines = silences.map((): ToneLine[] => []);
  const loudest = Math.max(...strongest.lines.map(({ amplitude }) => amplitude));
  for (const { input, harmonic, hz, amplitude } of linesNear(mainsHz, 0)) {
    const offHz = Math.abs(refineHz(silences[input], hz, gaps, sampleRate) - harmonic * mainsHz);
    if (harmonic > TELLING_HARMONICS && (amplitude > loudest || offHz > 0.5)) continue;
    const { re, im } = phasorOf(silences[input], 0, window, (mainsHz * harmonic) / sampleRate);
    lines[input].push({ frequencyHz: mainsHz * harmonic, amplitude: Math.hypot(re, im) });
  }
  return { mainsHz, lines };
}
