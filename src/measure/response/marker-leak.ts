import { nextPowerOfTwo, realFft } from "../../dsp/fft.js";
import { matchedFilter } from "../../dsp/matched-filter.js";
import { differencePower, energy, sum } from "../../dsp/statistics.js";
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
const isLate = ({ plan, lagFrames }: AlignedTake): boolean =>
  plan.ambirigStimulus > 1 && lagFrames > (2 * plan.markerSeconds + 0.035) * plan.sampleRate;

/** A late unit's excitations arrive while the loopback's markers play, so those that leak fall inside them. */
export interface MarkerLeaks {
  /** Of the marker that leaks into silence, and stands for all. */
  frame: number;
  /** Per input, where it stands out. They begin `marginFrames` ahead of a marker. */
  pulses: (Float32Array | undefined)[];
  marginFrames: number;
}

/** Undefined unless the unit is late. */
export function markerLeaksOf(take: AlignedTake, backgrounds: Background[]): MarkerLeaks | undefined {
  if (!isLate(take)) return undefined;
  const { plan, inputs, clock } = take;
  const margin = Math.round(0.003 * plan.sampleRate);
  const length = Math.round(plan.markerSeconds * plan.sampleRate) + 2 * margin;
  const size = nextPowerOfTwo(2 * length);
  const limited = realFft(size).filter(bandBins(size, plan.sampleRate, BAND));
  const isMarker = matchedFilter(timingMarker(plan).samples, plan.sampleRate, MARKER_BAND);
  const frame = plan.wakeFrames > 0 ? quietestMarker(take, margin, length) : plan.markerFrames[0];
  const lead = plan.silence.frameCount >> 1;
  const quietFrames = lead + margin + plan.outputMarkerFrames[0] - plan.markerFrames[0];
  const pulses = clock.aligned
    .read(indicesOf(inputs), frame - margin - lead, lead + 2 * length)
    .map((samples, c) => {
      const { humLines, whines } = backgrounds[c];
      removeTones(
        samples,
        [...humLines, ...whines],
        bothEnds(samples.subarray(0, quietFrames)),
        plan.sampleRate,
      );
      const heard = limited(fade(samples.subarray(lead), margin, margin));
      const stands = energy(heard, 0, length) > LEAST_RISE * energy(heard, length, 2 * length);
      const pulse = fade(Float32Array.from(heard.subarray(0, length)), margin, margin);
      return stands && isMarker(heard.slice(0, 2 * length)) ? pulse : undefined;
    });
  return { frame, pulses, marginFrames: margin };
}

/** The first may meet the chirps that woke the unit, but one always falls into the silence of the loopback's own turn. */
function quietestMarker({ plan, inputs, clock }: AlignedTake, margin: number, length: number): number {
  const powers = plan.markerFrames.map((frame) =>
    sum(clock.aligned.read(indicesOf(inputs), frame - margin - length, 3 * length).map(differencePower)),
  );
  return plan.markerFrames[powers.indexOf(Math.min(...powers))];
}

/** In place, from the inputs as they are read from `startFrame` on. */
export function subtractMarkerLeaks(
  { plan, lagFrames }: AlignedTake,
  { pulses, marginFrames }: MarkerLeaks,
  channels: Float32Array[],
  startFrame: number,
): void {
  for (const frame of plan.markerFrames) {
    const at = frame - marginFrames - startFrame - lagFrames;
    pulses.forEach((pulse, c) => {
      const to = Math.min(pulse?.length ?? 0, channels[c].length - at);
      for (let i = Math.max(0, -at); i < to; i++) channels[c][at + i] -= pulse![i];
    });
  }
}
