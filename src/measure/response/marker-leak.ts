import { nextPowerOfTwo, realFft } from "../../dsp/fft.js";
import { matchedFilter } from "../../dsp/matched-filter.js";
import { energy } from "../../dsp/statistics.js";
import { bandBins, fade, type Band } from "../../dsp/taper.js";
import type { AlignedTake } from "../align/align.js";
import { bothEnds, removeTones } from "../background/follow.js";
import type { Background } from "../model/responses.js";
import { indicesOf } from "../model/take.js";
import { MARKER_BAND, timingMarker } from "../stimulus/marker.js";

/** All of a marker, and neither hum nor the keep-awake tone. */
const BAND: Band = [700, 1400, 16_500, 19_000];
/** A leak stands this far over what follows it, in energy. */
const LEAST_RISE = 10;

/** Whether the unit answers so long after the loopback that even the outputs' marker misses the loopback's first. */
export const isLate = ({ plan, lagFrames }: AlignedTake): boolean =>
  plan.ambirigStimulus > 1 && lagFrames > (2 * plan.markerSeconds + 0.035) * plan.sampleRate;

/**
 * A late unit's excitations arrive while the loopback's markers play, so those that leak would fall inside them.
 * The first marker leaks into silence, and stands for all. The function that is returned subtracts them, in place,
 * from the inputs as they are read from a frame on.
 */
export function markerLeakRemover(
  { plan, inputs, clock, lagFrames }: AlignedTake,
  backgrounds: Background[],
): (channels: Float32Array[], startFrame: number) => void {
  const margin = Math.round(0.003 * plan.sampleRate);
  const length = Math.round(plan.markerSeconds * plan.sampleRate) + 2 * margin;
  const size = nextPowerOfTwo(2 * length);
  const limited = realFft(size).filter(bandBins(size, plan.sampleRate, BAND));
  const isMarker = matchedFilter(timingMarker(plan).samples, plan.sampleRate, MARKER_BAND);
  const lead = plan.silence.frameCount >> 1;
  const first = plan.markerFrames[0] - margin - lead;
  const leaks = clock.aligned.read(indicesOf(inputs), first, lead + 2 * length).map((samples, c) => {
    const { humLines, whines } = backgrounds[c];
    const quiet = samples.subarray(0, plan.outputMarkerFrames[0] - first);
    removeTones(samples, [...humLines, ...whines], bothEnds(quiet), plan.sampleRate);
    const heard = limited(fade(samples.subarray(lead), margin, margin));
    const stands = energy(heard, 0, length) > LEAST_RISE * energy(heard, length, 2 * length);
    const leak = fade(heard.slice(0, length), margin, margin);
    // The unit may still be playing the chirps that woke it.
    return stands && isMarker(heard.slice(0, 2 * length)) ? leak : undefined;
  });
  return (channels, startFrame) => {
    for (const frame of plan.markerFrames) {
      const at = frame - margin - startFrame - lagFrames;
      leaks.forEach((leak, c) => {
        const to = Math.min(leak?.length ?? 0, channels[c].length - at);
        for (let i = Math.max(0, -at); i < to; i++) channels[c][at + i] -= leak![i];
      });
    }
  };
}
