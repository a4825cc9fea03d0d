import type { Samples } from "./audio.js";
import { nextPowerOfTwo, realFft } from "./fft.js";
import { indicesInBand } from "./grid.js";
import type { Spectrum } from "./spectrum.js";
import { clamp, fitLine } from "./statistics.js";
import { fade, limitToBand, type Band } from "./taper.js";

/**
 * By what fraction of a frame a signal lags the reference, when the two are aligned to about a frame.
 * It climbs the band-limited cross-correlation itself, so neither polarity nor the fraction biases it.
 */
export function fractionalDelay(
  reference: Samples,
  sampleRate: number,
  band: Band,
): (signal: Samples) => number {
  const size = nextPowerOfTwo(reference.length);
  const edge = reference.length >> 3;
  const binsOf = (samples: Samples): Samples => realFft(size).binsOf(fade(samples.slice(), edge, edge));
  const a = limitToBand(binsOf(reference).slice(), sampleRate, band, size);
  const perBin = (2 * Math.PI) / size;
  const cross = new Float64Array(size);

  return (signal) => {
    const b = binsOf(signal);
    let atZero = 0;
    for (let i = 2; i < size; i += 2) {
      atZero += cross[i] = b[i] * a[i] + b[i + 1] * a[i + 1];
      cross[i + 1] = b[i + 1] * a[i] - b[i] * a[i + 1];
    }
    const polarity = Math.sign(atZero);
    const longestStep = sampleRate / (6 * band[2]);
    let delay = 0;
    for (let step = Infinity, round = 0; Math.abs(step) > 1e-6 && round < 20; round++) {
      let slope = 0;
      let curvature = 0;
      const [turnCos, turnSin] = [Math.cos(perBin * delay), Math.sin(perBin * delay)];
      for (let bin = 1, cos = turnCos, sin = turnSin; bin < size / 2; bin++) {
        const omega = perBin * bin;
        slope -= polarity * omega * (cross[2 * bin] * sin + cross[2 * bin + 1] * cos);
        curvature -= polarity * omega * omega * (cross[2 * bin] * cos - cross[2 * bin + 1] * sin);
        const next = cos * turnCos - sin * turnSin;
        sin = sin * turnCos + cos * turnSin;
        cos = next;
      }
      step = curvature === 0 ? 0 : clamp(slope / Math.abs(curvature), -longestStep, longestStep);
      delay += step;
    }
    return delay;
  };
}

/** Unwrapped phase in radians on a logarithmic grid, where a delay turns it by more than π per step. */
export function followedPhase(spectrum: Spectrum, frequenciesHz: ArrayLike<number>): Float64Array {
  const phase = spectrum.re.map((re, i) => Math.atan2(spectrum.im[i], re));
  for (let i = 1; i < phase.length; i++) {
    const back = Math.max(0, i - 8);
    const slope = i > 8 ? (phase[i - 1] - phase[back]) / (frequenciesHz[i - 1] - frequenciesHz[back]) : 0;
    const expected = phase[i - 1] + slope * (frequenciesHz[i] - frequenciesHz[i - 1]);
    phase[i] -= 2 * Math.PI * Math.round((phase[i] - expected) / (2 * Math.PI));
  }
  return phase;
}

/** The slope of an unwrapped phase from 1 to 10 kHz, clear of coupling capacitors and roll-offs. */
export function midbandDelaySeconds(phase: ArrayLike<number>, frequenciesHz: ArrayLike<number>): number {
  const band = indicesInBand(frequenciesHz, 1000, 10_000);
  const { slope } = fitLine(
    band.map((i) => frequenciesHz[i]),
    band.map((i) => phase[i]),
  );
  return -slope / (2 * Math.PI);
}
