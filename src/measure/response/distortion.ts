import type { Samples } from "../../dsp/audio.js";
import { nearestIndex } from "../../dsp/grid.js";
import { magnitudeAt, type Response, type Spectrum } from "../../dsp/spectrum.js";
import { sweepRateFrames, type Sweep } from "../../dsp/sweep.js";
import { round } from "../../dsp/units.js";
import { windowedSpectrum } from "../../dsp/windowed-spectrum.js";
import type { Distortion } from "../model/measurement.js";

const HARMONICS = [2, 3, 4, 5];
const HIGHEST_HZ = 20_000;
/** Harmonics are faint and smooth: a quarter of the usual window halves their noise. */
const WINDOW_SHARE = 1 / 4;

/** Reads the harmonics, which an exponential sweep puts in front of the linear response (Farina's method). */
export interface HarmonicReader {
  fundamentalsHz: number[];
  /** Per harmonic, for the fundamentals that keep it in band. */
  windows: { frequenciesHz: number[]; noiseGain: Float64Array }[];
  read(response: Samples, centreFrame: number): Spectrum[];
}

export function harmonicReader(sweep: Sweep, sampleRate: number): HarmonicReader {
  const rateFrames = sweepRateFrames(sweep);
  // Harmonics lie too close together in time to resolve fundamentals below about 8 cycles per e-fold.
  const lowestHz = Math.min(1000, Math.max(1.5 * sweep.startHz, (8 * sampleRate) / rateFrames));
  const fundamentalsHz = Array.from({ length: 26 }, (_, i) => 1000 * 2 ** ((i - 16) / 3)).filter(
    (hz) => hz >= lowestHz,
  );
  const windows = HARMONICS.map((n) => {
    const frequenciesHz = fundamentalsHz.map((hz) => n * hz).filter((hz) => hz <= HIGHEST_HZ * 1.0001);
    const limits = {
      beforeFrames: Math.floor(0.45 * rateFrames * Math.log((n + 1) / n)),
      afterFrames: Math.floor(0.55 * rateFrames * Math.log(n / (n - 1))),
    };
    return { frequenciesHz, ...windowedSpectrum(frequenciesHz, sampleRate, limits, WINDOW_SHARE) };
  });
  return {
    fundamentalsHz,
    windows,
    read: (response, centreFrame) =>
      HARMONICS.map((n, k) => windows[k].of(response, centreFrame - Math.round(rateFrames * Math.log(n)))),
  };
}

export function distortionOf(
  driven: string,
  fundamentalsHz: number[],
  harmonics: Response[],
  linear: Spectrum,
  gridHz: Float64Array,
): Distortion {
  const rows = fundamentalsHz.map((hz, i) => {
    const percent = (power: number): number =>
      round(
        (100 * Math.sqrt(Math.max(0, power))) / (magnitudeAt(linear, nearestIndex(gridHz, hz)) || Infinity),
        6,
      );
    const inBand = harmonics.filter(({ re }) => i < re.length);
    const noise = inBand.map(({ sigma }) => sigma[i] ** 2);
    const signal = inBand.map((harmonic, k) => magnitudeAt(harmonic, i) ** 2 - noise[k]);
    const total = (powers: number[]): number => percent(powers.reduce((a, b) => a + b, 0));
    return { each: signal.map(percent), thd: total(signal), floor: total(noise) };
  });
  return {
    driven,
    frequenciesHz: fundamentalsHz.map((hz) => round(hz, 1)),
    harmonicsPercent: HARMONICS.map((_, k) => rows.map(({ each }) => each[k] ?? null)),
    thdPercent: rows.map(({ thd }) => thd),
    floorPercent: rows.map(({ floor }) => floor),
  };
}
