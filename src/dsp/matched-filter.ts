import type { Samples } from "./audio.js";
import { nextPowerOfTwo, realFft } from "./fft.js";
import { energy, peakIndex } from "./statistics.js";
import { bandBins, fade, limitToBand, type Band } from "./taper.js";

export interface Match {
  /** Where the template starts. */
  frame: number;
  /** Negative when inverted. */
  gain: number;
}

/** Normalised correlation above this is no chance: over 20 ms, noise reaches about 0.25 and a sweep 0.3. */
const LEAST_SCORE = 0.5;
const SCORE_SECONDS = 0.02;
/** Keeps the rounding errors of digital silence from matching anything. */
const LEAST_RMS = 1e-7;
/** Of a signal's energy, well above what rounding in its transform moves to other frames. */
const ROUNDING_SHARE = 1e-12;

/** Finds the first copy of a short template in a signal, at any level and either polarity. */
export function matchedFilter(
  template: Samples,
  sampleRate: number,
  band: Band,
): (signal: Samples) => Match | undefined {
  const length = template.length;
  const leastSquared = LEAST_SCORE ** 2 * Math.min(1, (SCORE_SECONDS * sampleRate) / length);
  const filters = new Map<number, ReturnType<typeof filtersFor>>();

  function filtersFor(size: number) {
    const transform = realFft(size);
    const bins = limitToBand(transform.binsOf(template).slice(), sampleRate, band, size);
    return {
      templateEnergy: (2 * energy(bins) - bins[0] ** 2 - bins[size] ** 2) / size,
      correlated: transform.filter(conjugate(limitToBand(bins, sampleRate, band, size))),
      limited: transform.filter(bandBins(size, sampleRate, band)),
    };
  }

  return (signal) => {
    const size = nextPowerOfTwo(signal.length);
    if (!filters.has(size)) filters.set(size, filtersFor(size));
    const { correlated, limited, templateEnergy } = filters.get(size)!;
    // Without the fade, the cut ends of a hum or an offset would look like impulses.
    const faded = fade(signal.slice(), length >> 2, length >> 2);
    const least = length * LEAST_RMS ** 2 + ROUNDING_SHARE * energy(faded);
    const last = signal.length - length;
    const correlation = correlated(faded).slice(0, last + 1);
    const inBand = limited(faded);

    let local = energy(inBand, 0, length);
    let most = 0;
    for (let i = 0; i <= last; i++) {
      if (local > most) most = local;
      const floor = least + 1e-10 * most;
      if (correlation[i] ** 2 > leastSquared * templateEnergy * (local + floor)) {
        const frame = peakIndex(correlation, i, Math.min(last + 1, i + length));
        return { frame, gain: correlation[frame] / templateEnergy };
      }
      if (i < last) local += inBand[i + length] ** 2 - inBand[i] ** 2;
    }
    return undefined;
  };
}

/** Linear cross-correlation: entry n compares the template with the signal from frame n on. */
export function correlate(signal: Samples, template: Samples): Float64Array {
  const transform = realFft(nextPowerOfTwo(signal.length + template.length));
  const correlated = transform.filter(conjugate(transform.binsOf(template).slice()));
  return new Float64Array(correlated(signal).subarray(0, signal.length));
}

function conjugate(bins: Samples): Samples {
  for (let i = 1; i < bins.length; i += 2) bins[i] = -bins[i];
  return bins;
}
