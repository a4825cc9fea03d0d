import type { Samples } from "../../dsp/audio.js";
import type { Deconvolver } from "../../dsp/deconvolve.js";
import { energy, peakIndex } from "../../dsp/statistics.js";
import { SHORTEST_WINDOW_SECONDS } from "../../dsp/windowed-spectrum.js";
import { lateError, portsOf, type Take } from "../model/take.js";

/** Where one impulse response peaks. */
export interface Arrival {
  /** The frame to window around: the peak, or where it was expected when none stands out. */
  centreFrame: number;
  found: boolean;
  /** The loopback, and every input within 20 dB of the strongest. */
  strong: boolean;
}

/** Peak over RMS; noise alone stays under 5.5. */
const LEAST_CREST = 7;

/** `driven` is false while only the loopback plays. */
export function findArrivals(
  take: Take,
  deconvolver: Deconvolver,
  responses: Samples[],
  driven: boolean,
): Arrival[] {
  const { plan } = take;
  const { zeroFrame } = deconvolver;
  const from = zeroFrame - Math.min(plan.guardFrames, deconvolver.beforeFrames);
  const to = zeroFrame + deconvolver.afterFrames;
  const frames = responses.map((response) => peakIndex(response, from, to));
  const sizes = responses.map((response, c) => Math.abs(response[frames[c]]));
  const strongest = sizes
    .slice(0, take.inputs.length)
    .reduce((best, size, c) => (size > sizes[best] ? c : best), 0);
  const latest = zeroFrame + plan.tailFrames - SHORTEST_WINDOW_SECONDS.after * plan.sampleRate;

  const arrivals = portsOf(take).map((port, c): Arrival => {
    const found =
      sizes[c] > 1e-7 && sizes[c] ** 2 * (to - from) > LEAST_CREST ** 2 * energy(responses[c], from, to);
    const strong = found && (port === take.loopback || (driven && sizes[c] > 0.1 * sizes[strongest]));
    const late = frames[c] > latest;
    if (late && strong && sizes[c] > 1e-3) throw lateError(port, (frames[c] - zeroFrame) / plan.sampleRate);
    return { centreFrame: frames[c], found: found && !late, strong: strong && !late };
  });
  // Crosstalk that is lost in the noise would have come with the path that caused it.
  const usual = arrivals[strongest].found ? frames[strongest] : zeroFrame;
  return arrivals.map((arrival) => (arrival.found ? arrival : { ...arrival, centreFrame: usual }));
}
