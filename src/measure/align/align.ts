import type { AudioSource } from "../../dsp/audio.js";
import type { Match } from "../../dsp/matched-filter.js";
import { resampledSource } from "../../dsp/resample.js";
import { InputError } from "../../errors.js";
import type { Port } from "../../rig/wiring.js";
import { counted } from "../../text/numbers.js";
import { describeInput, indicesOf, portsOf, type Take } from "../model/take.js";
import { timingMarker } from "../stimulus/marker.js";
import { followClock, type Clock } from "./clock.js";
import { inputLags, type Lag } from "./input-lag.js";
import { locateStart, markerSearch, type MarkerSearch } from "./locate.js";

/** A take in which the stimulus has been found. */
export interface LocatedTake extends Take {
  /** The capture at the plan's nominal rate. */
  source: AudioSource;
  search: MarkerSearch;
  start: Match & { port: Port };
  /** The frame of `source` at which the stimulus starts. */
  offsetFrames: number;
}

/** A take on the stimulus's own clock. */
export interface AlignedTake extends LocatedTake {
  clock: Clock;
  roundingStep: number;
  lags: Lag[];
  /** How much later than the loopback the inputs are read. */
  lagFrames: number;
  /** Every port, by frames of the stimulus. */
  read(startFrame: number, frameCount: number, spare?: Float32Array[]): Float32Array[];
}

const LOWEST_RATE = 44_100;

export function locateTake(take: Take): LocatedTake {
  const { plan, capture } = take;
  const missing = portsOf(take).find(({ channel }) => channel > capture.channelCount);
  if (missing) {
    throw new InputError(
      "too-few-channels",
      `${describeInput(missing)} is not in the recording, which has ${counted(capture.channelCount, "channel")}. ` +
        "Channel n must be input n: give one multichannel file, or one mono file per input.",
    );
  }
  if (capture.sampleRate < LOWEST_RATE) {
    throw new InputError(
      "sample-rate",
      `The capture is at ${capture.sampleRate} Hz, which cannot hold 20 kHz. Record at ${LOWEST_RATE} Hz or more.`,
    );
  }
  const ratio = capture.sampleRate / plan.sampleRate;
  const source = ratio === 1 ? capture : resampledSource(capture, plan.sampleRate, ratio);
  const search = markerSearch(source, timingMarker(plan));
  const start = locateStart(take, source, search);
  return { ...take, source, search, start, offsetFrames: start.frame - plan.markerFrames[0] };
}

export function alignTake(take: LocatedTake): AlignedTake {
  const { plan, source, search, start } = take;
  const clock = followClock(take, source, search, start);
  const { aligned } = clock;
  const lags = inputLags(take, aligned);
  const earliest = lags.length ? Math.min(...lags.map(({ frame }) => frame)) : 0;
  // The guard absorbs a small lag, and one read of all channels is quicker than two.
  const lagFrames = Math.abs(earliest) < plan.guardFrames / 8 ? 0 : earliest;
  const read: AlignedTake["read"] = (startFrame, frameCount, spare) =>
    lagFrames === 0 || !take.loopback
      ? aligned.read(indicesOf(portsOf(take)), startFrame, frameCount, spare)
      : [
          ...aligned.read(indicesOf(take.inputs), startFrame + lagFrames, frameCount, spare),
          ...aligned.read(indicesOf([take.loopback]), startFrame, frameCount),
        ];
  const step = roundingStep(take, Math.round((start.frame * take.capture.sampleRate) / plan.sampleRate));
  return { ...take, clock, lags, lagFrames, read, roundingStep: step };
}

/** The step of the integers that the capture was rounded to, if it was: 16 or 24 bits. */
function roundingStep(take: Take, frame: number): number {
  const samples = take.capture.read(indicesOf(portsOf(take)), frame - 256, 2048);
  const fits = (step: number): boolean => samples.every((channel) => channel.every((x) => x % step === 0));
  return [2 ** -15, 2 ** -23].find(fits) ?? 0;
}
