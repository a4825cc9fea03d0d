import type { Samples } from "../../dsp/audio.js";
import type { Deconvolver } from "../../dsp/deconvolve.js";
import { nextPowerOfTwo } from "../../dsp/fft.js";
import { inner } from "../../dsp/statistics.js";
import { magnitudeAt, type Spectrum } from "../../dsp/spectrum.js";
import { tukey } from "../../dsp/taper.js";
import { periodogram } from "../../dsp/tones.js";
import { SHORTEST_WINDOW_SECONDS } from "../../dsp/windowed-spectrum.js";
import type { AlignedTake } from "../align/align.js";
import { toneVarianceAt, varianceAround } from "../background/background.js";
import type { Take } from "../model/take.js";
import { reflects } from "../stimulus/plan.js";
import type { HarmonicReader } from "./distortion.js";
import { type Deconvolved, humGapFrames, type OpenTake } from "./segment-reader.js";

/** The RMS error of what is read from an impulse response, per port of the take. */
export interface ErrorModel {
  ofResponse(port: number, spectrum: Spectrum, segment: Deconvolved, centreFrame: number): Float64Array;
  ofHarmonic(port: number, harmonic: number): Float64Array;
}

/** The share of a response that windowing and resampling may cost even without noise. */
const METHOD_ERROR = 2e-5;
const LATE_BAND_HZ = [2000, 16_000] as const;

/** Noise of variance v leaves v · Σw² / |S(f)|² in a response read through the window w. */
export function errorModel(
  take: OpenTake,
  window: { frequenciesHz: Float64Array; noiseGain: Float64Array; resolutionHz: Float64Array },
  harmonics: HarmonicReader | undefined,
): ErrorModel {
  const { deconvolver, backgrounds } = take;
  const { frequenciesHz, noiseGain, resolutionHz } = window;
  const hum = { sampleRate: take.plan.sampleRate, gapFrames: humGapFrames(take.plan) };
  const gain = frequenciesHz.map((hz, i) => noiseGain[i] / deconvolver.powerAt(hz));
  const variances = backgrounds.map((background) =>
    frequenciesHz.map((hz) => {
      const measured = varianceAround(background, hz);
      return Math.max(measured, roundingVariance(take, hz, measured));
    }),
  );
  const harmonicSigmas = backgrounds.map((background) =>
    (harmonics?.windows ?? []).map((own) =>
      Float64Array.from(own.frequenciesHz, (hz, i) =>
        Math.sqrt((varianceAround(background, hz) * own.noiseGain[i]) / deconvolver.powerAt(hz)),
      ),
    ),
  );
  const lateVariance = lateVarianceReader(take, deconvolver);

  return {
    ofResponse(port, spectrum, { responses, tonesLeft }, centreFrame) {
      // Rounding, noise gates and the distortion of an MLS make noise that silence does not show.
      const inSilence = backgrounds[port].varianceIn(...LATE_BAND_HZ);
      const playing = lateVariance?.(responses[port], centreFrame) ?? 0;
      const extra = playing > 1.5 * inSilence ? playing - inSilence : 0;
      const ownHum = { ...hum, amplitudesLeft: tonesLeft[port] };
      const sigma = new Float64Array(gain.length);
      for (let i = 0; i < sigma.length; i++) {
        const ofHum = toneVarianceAt(backgrounds[port], frequenciesHz[i], resolutionHz[i], ownHum);
        sigma[i] = Math.sqrt(
          (variances[port][i] + extra + ofHum) * gain[i] + (METHOD_ERROR * magnitudeAt(spectrum, i)) ** 2,
        );
      }
      return sigma;
    },
    ofHarmonic: (port, harmonic) => harmonicSigmas[port][harmonic],
  };
}

/** The variance of the capture's treble noise while the excitation played, from just after the window. */
function lateVarianceReader(
  { plan, subject }: Take,
  deconvolver: Deconvolver,
): ((response: Samples, centreFrame: number) => number) | undefined {
  if (reflects(subject) || plan.waveform.type === "impulse") return undefined;
  const { sampleRate } = plan;
  const window = tukey(nextPowerOfTwo(0.03 * sampleRate));
  const perHz = window.length / sampleRate;
  const [from, to] = LATE_BAND_HZ.map((hz) => Math.round(hz * perHz));
  const powers = Float64Array.from({ length: to - from }, (_, i) => deconvolver.powerAt((from + i) / perHz));
  let power: Float64Array | undefined;
  return (response, centreFrame) => {
    const first = centreFrame + Math.round(SHORTEST_WINDOW_SECONDS.after * sampleRate);
    if (first + window.length > response.length) return 0;
    power = periodogram(response.subarray(first), window, power);
    return inner(powers, power.subarray(from)) / powers.length;
  };
}

/**
 * Rounding without dither leaves silence silent, but not the signal exact. After an impulse it also cuts
 * the slow tails off, which costs the bass far more than white noise would.
 */
function roundingVariance(
  { plan, roundingStep }: AlignedTake,
  frequencyHz: number,
  measured: number,
): number {
  const white = roundingStep ** 2 / 12;
  const cutsTails = plan.waveform.type === "impulse" && measured < white;
  return cutsTails ? white * (1 + 24 / (1 + (frequencyHz / 300) ** 2)) : white;
}
