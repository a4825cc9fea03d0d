import { copyAround, type Samples } from "../../dsp/audio.js";
import {
  impulseDeconvolver,
  mlsDeconvolver,
  sweepDeconvolver,
  type Deconvolver,
} from "../../dsp/deconvolve.js";
import { peak } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";
import { fromDb } from "../../dsp/units.js";
import type { AlignedTake } from "../align/align.js";
import { humFollower } from "../background/hum.js";
import { subtractOffset } from "../background/background.js";
import { type Background } from "../model/responses.js";
import { waveformFrames, type StimulusPlan } from "../stimulus/plan.js";

export function deconvolverFor({
  waveform,
  sampleRate,
  levelDbfs,
  guardFrames,
  tailFrames,
}: StimulusPlan): Deconvolver {
  const framing = { sampleRate, gain: fromDb(levelDbfs), guardFrames, tailFrames };
  if (waveform.type === "sweep") return sweepDeconvolver(waveform, framing);
  if (waveform.type === "mls") return mlsDeconvolver(waveform.order, waveform.leadFrames, framing);
  return impulseDeconvolver(framing);
}

/** The stretch on each side of an excitation in which hum is read; markers lie above the hum. */
export const humGapFrames = ({ sampleRate, guardFrames, tailFrames }: StimulusPlan): number =>
  Math.round(Math.min(0.2 * sampleRate, 0.8 * tailFrames + guardFrames));

/** One excitation, per port. */
export interface Segment {
  responses: Samples[];
  /** Of the capture. */
  peaks: number[];
  /** Per hum line, the amplitude that its removal may have left. */
  humLeft: number[][];
}

/** Reads the segments in order, by their first frames. Each call may overwrite what the last one gave. */
export function segmentReader(
  take: AlignedTake,
  deconvolver: Deconvolver,
  backgrounds: Background[],
): (startFrame: number) => Segment {
  const { plan } = take;
  const { cutStartFrame, cutFrames } = deconvolver;
  const hums = backgrounds.some(({ humLines }) => humLines.length > 0);
  const gap = tukey(humGapFrames(plan));
  const afterTail = waveformFrames(plan.waveform) + plan.tailFrames + plan.guardFrames;
  const [from, count] = hums ? [-gap.length, gap.length + afterTail] : [cutStartFrame, cutFrames];

  const followers = backgrounds.map(({ humLines }) => humFollower(humLines, gap, plan.sampleRate));

  let captured: Float32Array[] = [];
  return (startFrame) => {
    captured = take.read(startFrame + from, count, captured);
    const humLeft: number[][] = [];
    const cuts = captured.map((samples, c) => {
      subtractOffset(samples, backgrounds[c].offset);
      humLeft.push(followers[c](samples));
      if (!hums) return samples;
      return copyAround(samples, cutStartFrame - from, new Float32Array(cutFrames));
    });
    const peaks = deconvolver.reconvolve ? cuts.map(peak) : [];
    return { responses: deconvolver.apply(cuts), peaks, humLeft };
  };
}
