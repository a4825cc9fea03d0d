import { resampledSource } from "../../dsp/resample.js";
import { InputError, type TakeError } from "../../errors.js";
import { followClock, type Clock } from "./clock.js";
import { refuseHowl, refuseLeaks } from "../checks/feedback.js";
import { inputLagFrames } from "./input-lag.js";
import { inspectSamples, roundingStep } from "../checks/levels.js";
import { locateStart, markerSearch } from "./locate.js";
import { timingMarker } from "../stimulus/marker.js";
import { describeInput, indicesOf, portsOf, type Take } from "../model/take.js";

export interface AlignedTake extends Take {
  clock: Clock;
  roundingStep: number;
  /** Set when an input came near full scale, which then explains any fault that shows later. */
  likelyClipping: TakeError | undefined;
  /** How much later than the loopback the inputs are read. */
  lagFrames: number;
  /** Every port, by frames of the stimulus. */
  read(startFrame: number, frameCount: number, spare?: Float32Array[]): Float32Array[];
}

const LOWEST_RATE = 44_100;

/** Finds the stimulus in the capture, and refuses what shows without deconvolving. */
export function alignTake(take: Take): AlignedTake {
  const { plan, capture } = take;
  const missing = portsOf(take).find(({ channel }) => channel > capture.channelCount);
  if (missing) {
    throw new InputError(
      "too-few-channels",
      `${describeInput(missing)} is not in the recording, which has ${capture.channelCount} channel(s). ` +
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

  // Causes before their effects: a howl clips, and clipping or a gap can hide a marker.
  const offsetFrames = start.frame - plan.markerFrames[0];
  const faults = inspectSamples(take, offsetFrames);
  if (faults.clipping) {
    refuseHowl(take, source, offsetFrames);
    throw faults.clipping;
  }
  const clock = followClock(take, source, search, start);
  if (faults.zeroedFrames) throw faults.zeroedFrames;
  const { aligned } = clock;
  refuseLeaks(take, aligned, start.gain);

  const lagFrames = inputLagFrames(take, aligned);
  const read: AlignedTake["read"] = (startFrame, frameCount, spare) =>
    lagFrames === 0 || !take.loopback
      ? aligned.read(indicesOf(portsOf(take)), startFrame, frameCount, spare)
      : [
          ...aligned.read(indicesOf(take.inputs), startFrame + lagFrames, frameCount, spare),
          ...aligned.read(indicesOf([take.loopback]), startFrame, frameCount),
        ];
  const step = roundingStep(take, Math.round(start.frame * ratio));
  return { ...take, clock, lagFrames, read, roundingStep: step, likelyClipping: faults.likelyClipping };
}
