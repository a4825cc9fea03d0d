import { rescale, reused, type Samples } from "./audio.js";
import { remembered } from "./engines/remember.js";
import { nextPowerOfTwo, realFft } from "./fft.js";
import { renderMls } from "./mls.js";
import { clamp, sum } from "./statistics.js";
import { renderSweep, sweepRateFrames, type Sweep } from "./sweep.js";
import { fade, limitToBand, tukey, type Band } from "./taper.js";

/** Turns the capture of one excitation into impulse responses. */
export interface Deconvolver {
  /** The stretch of capture that it needs, counted from the excitation's first frame. */
  cutStartFrame: number;
  cutFrames: number;
  /** Where time zero lies in an impulse response. */
  zeroFrame: number;
  /** How far the linear response may reach on either side of its peak. */
  beforeFrames: number;
  afterFrames: number;
  /** May overwrite the cuts, and `spare`: an earlier result that is done with. */
  apply(cuts: Float32Array[], spare?: Samples[]): Samples[];
  /** The way back, within CLICK_BAND: the capture that a response stands for, lent until the next call. Not for impulses. */
  reconvolve?: (response: Samples) => Samples;
  /** |S(f)|² of the excitation, which divides the noise. */
  powerAt(frequencyHz: number): number;
}

/** Above the slow tails and hum, and below where converters and resamplers differ. */
const CLICK_BAND: Band = [1000, 3000, 15_000, 19_000];

/** Above this the inverse of a sweep is faded out; it is exact from here down to DC. */
const EXACT_TO_HZ = 20_400;

export const sweepDeconvolver = remembered(3, (sweep: Sweep, framing: Framing): Deconvolver => {
  const { sampleRate, gain, guardFrames, tailFrames } = framing;
  const cutFrames = guardFrames + sweep.frames + tailFrames;
  const size = nextPowerOfTwo(cutFrames);
  const zeroFrame = Math.round(0.35 * cutFrames);

  // Playing the reference `zeroFrame` early puts time zero there, with the harmonics in front of it.
  const reference = new Float64Array(size);
  const played = renderSweep(sweep, sampleRate);
  for (let i = 0; i < played.length; i++)
    reference[(i + guardFrames - zeroFrame + size) % size] = gain * played[i];
  const transform = realFft(size);
  const bins = transform.binsOf(reference).slice();
  const power = (bin: number): number => bins[2 * bin] ** 2 + bins[2 * bin + 1] ** 2;

  const weights = limitToBand(bins.slice(), sampleRate, [-2, -1, EXACT_TO_HZ, 0.985 * sweep.endHz], size);
  for (let bin = 0; bin <= size / 2; bin++) {
    const divisor = power(bin) || 1;
    weights[2 * bin] /= divisor;
    weights[2 * bin + 1] /= -divisor;
  }
  const inverse = transform.filter(weights);
  const forward = transform.filter(limitToBand(bins.slice(), sampleRate, CLICK_BAND, size));

  return {
    cutStartFrame: -guardFrames,
    cutFrames,
    zeroFrame,
    // Stops short of the second harmonic.
    beforeFrames: Math.floor(0.8 * Math.LN2 * sweepRateFrames(sweep)),
    afterFrames: Math.floor(clamp(framing.wantedAfterFrames ?? 0, 0.47 * cutFrames, 0.65 * cutFrames)),
    apply: (cuts, spare) =>
      cuts.map((cut, c) => {
        const response = reused(spare?.[c], size);
        response.set(inverse(fade(cut, guardFrames >> 1, Math.min(guardFrames, tailFrames) >> 2)));
        return response;
      }),
    reconvolve: (response) => forward(response).subarray(0, cutFrames),
    powerAt: (frequencyHz) => power(Math.min(size / 2, Math.round((frequencyHz * size) / sampleRate))),
  };
});

/** Circular cross-correlation over the one period that starts `leadFrames` into the excitation. */
export const mlsDeconvolver = remembered(
  2,
  (order: number, leadFrames: number, framing: Framing): Deconvolver => {
    const { sampleRate, gain } = framing;
    const sequence = renderMls(order);
    const period = sequence.length;
    const size = 2 * (period + 1);
    const zeroFrame = Math.round(0.37 * period);

    // Two periods in a power-of-two transform give one period of circular convolution.
    const transform = realFft(size);
    const kernel = (direction: 1 | -1, scale: number): Samples => {
      const data = new Float64Array(size);
      for (let lag = 1 - period; lag < period; lag++) {
        data[(lag + size) % size] = scale * sequence[(zeroFrame + direction * lag + period) % period];
      }
      return transform.binsOf(data).slice();
    };
    const inverse = transform.filter(kernel(-1, 1 / (gain * (period + 1))));
    const forward = transform.filter(limitToBand(kernel(1, gain), sampleRate, CLICK_BAND, size));
    const quiet = tukey(Math.floor(0.8 * zeroFrame));
    const quietSum = sum(quiet);

    // An MLS says nothing of DC, so the baseline comes from the quiet stretch before the response.
    const level = (circular: Samples): Samples => {
      const response = circular.slice(0, period);
      let baseline = 0;
      for (let i = 0; i < quiet.length; i++) baseline += (quiet[i] * response[i]) / quietSum;
      return rescale(response, 1, -baseline);
    };

    return {
      cutStartFrame: leadFrames,
      cutFrames: period,
      zeroFrame,
      beforeFrames: zeroFrame,
      afterFrames: period - zeroFrame,
      apply: (cuts) => cuts.map((cut) => level(inverse(cut))),
      reconvolve: (response) => forward(response).subarray(0, period),
      powerAt: () => gain ** 2 * (period + 1),
    };
  },
);

export function impulseDeconvolver({ gain, guardFrames, tailFrames }: Framing): Deconvolver {
  return {
    cutStartFrame: -guardFrames,
    cutFrames: guardFrames + tailFrames,
    zeroFrame: guardFrames,
    beforeFrames: guardFrames,
    afterFrames: Math.floor(0.9 * tailFrames),
    apply: (cuts) => cuts.map((cut) => rescale(cut, 1 / gain)),
    powerAt: () => gain ** 2,
  };
}

export interface Framing {
  sampleRate: number;
  /** The excitation's peak. */
  gain: number;
  /** Silence before and after it. */
  guardFrames: number;
  tailFrames: number;
  /** How far past its peak a sweep's response should reach, if the cut allows. */
  wantedAfterFrames?: number;
}
