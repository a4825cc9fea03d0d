import { copyAround, type Samples } from "../../dsp/audio.js";
import {
  impulseDeconvolver,
  mlsDeconvolver,
  sweepDeconvolver,
  type Deconvolver,
} from "../../dsp/deconvolve.js";
import { differencePower, peak } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";
import { fromDb } from "../../dsp/units.js";
import type { AlignedTake } from "../align/align.js";
import { truncatedError } from "../align/clock.js";
import { measureBackgrounds, subtractOffset } from "../background/background.js";
import { toneRemover, type Gaps } from "../background/follow.js";
import { type Background } from "../model/responses.js";
import { indicesOf, portsOf } from "../model/take.js";
import { MARKER_BAND } from "../stimulus/marker.js";
import { waveformFrames, type StimulusPlan } from "../stimulus/plan.js";
import { type MarkerLeaks, markerLeaksOf, subtractMarkerLeaks } from "./marker-leak.js";

export function deconvolverFor(plan: StimulusPlan): Deconvolver {
  const { waveform, sampleRate, guardFrames, tailFrames } = plan;
  const framing = { sampleRate, gain: fromDb(plan.levelDbfs), guardFrames, tailFrames };
  // Four cycles of 10 Hz, and a margin. A stimulus of version 1 keeps the window that gave its figures.
  const wantedAfterFrames = plan.ambirigStimulus > 1 ? Math.ceil(0.44 * sampleRate) : 0;
  if (waveform.type === "sweep") return sweepDeconvolver(waveform, { ...framing, wantedAfterFrames });
  if (waveform.type === "mls") return mlsDeconvolver(waveform.order, waveform.leadFrames, framing);
  return impulseDeconvolver(framing);
}

/** A take with what it takes to read its segments. */
export interface OpenTake extends AlignedTake {
  deconvolver: Deconvolver;
  /** Per port. */
  backgrounds: Background[];
  markerLeaks: MarkerLeaks | undefined;
}

/** The stretch on each side of an excitation in which hum is read; markers lie above the hum. */
export const humGapFrames = ({ sampleRate, guardFrames, tailFrames }: StimulusPlan): number =>
  Math.round(Math.min(0.2 * sampleRate, 0.8 * tailFrames + guardFrames));

export function openTake(take: AlignedTake): OpenTake {
  const { plan } = take;
  const deconvolver = deconvolverFor(plan);
  // Rounding makes faint tones of its own, out of the keep-awake tone.
  const leastTone = Math.max(take.roundingStep, fromDb(plan.levelDbfs - 85));
  const backgrounds = measureBackgrounds(readSilence(take, deconvolver), plan.sampleRate, leastTone);
  return { ...take, deconvolver, backgrounds, markerLeaks: markerLeaksOf(take, backgrounds) };
}

/** Also refuses a capture that begins after most of the silence, or ends before the last response has. */
function readSilence(take: AlignedTake, { cutStartFrame, cutFrames }: Deconvolver): Float32Array[] {
  const { plan, clock, lagFrames } = take;
  const lastFrame = plan.segments.at(-1)!.startFrame + cutStartFrame + cutFrames + Math.max(0, lagFrames);
  const from = Math.max(plan.silence.startFrame, Math.ceil(-clock.offsetFrames - Math.min(0, lagFrames)));
  const count = plan.silence.startFrame + plan.silence.frameCount - from;
  if (lastFrame > clock.aligned.frameCount || count < plan.silence.frameCount / 2) throw truncatedError(take);
  const silences = take.read(from, count);
  if (lagFrames <= 0) return silences;
  // By the time that a late unit is silent, the loopback plays, and may leak.
  const early = clock.aligned.read(indicesOf(portsOf(take)), from, count);
  return silences.map((samples, c) =>
    differencePower(samples) > 2 * differencePower(early[c]) ? early[c] : samples,
  );
}

/** One excitation, per port. */
export interface Deconvolved {
  responses: Samples[];
  /** Of the capture. */
  peaks: number[];
  /** The capture from the start of the witness to the excitation's. */
  witnesses: Float32Array[];
  /** Per tone, the amplitude that its removal may have left. */
  tonesLeft: number[][];
}

/** Reads the segments in order, by their first frames. Each call may overwrite what the last one gave. */
export function segmentReader(take: OpenTake): (startFrame: number) => Deconvolved {
  const { plan, deconvolver, backgrounds } = take;
  const { cutStartFrame, cutFrames } = deconvolver;
  const { witnessLeadFrames, sampleRate } = plan;
  const tones = backgrounds.some(({ humLines, whines }) => humLines.length + whines.length > 0);

  const tailEnd = waveformFrames(plan.waveform) + plan.tailFrames;
  const markerLead =
    plan.waveform.type === "impulse" ? 0 : plan.segments[0].startFrame - plan.markerFrames[0];
  const from = tones ? -markerLead - humGapFrames(plan) : Math.min(cutStartFrame, -witnessLeadFrames);
  const count = (tones ? tailEnd + plan.guardFrames : cutStartFrame + cutFrames) - from;
  const gapsEnding = (length: number, before: number, after: number): Gaps => ({
    window: tukey(length),
    firstFrames: [before - length - from, after - length - from],
  });
  const humGaps = gapsEnding(humGapFrames(plan), -witnessLeadFrames, tailEnd + plan.guardFrames);
  // A whine may lie among the markers' frequencies.
  const whineGaps = gapsEnding(humGapFrames(plan) - plan.guardFrames, -markerLead, tailEnd);
  const removers = backgrounds.map(({ humLines, whines }) =>
    toneRemover(
      [
        { lines: humLines, gaps: humGaps },
        ...whines.map((whine) => ({
          lines: [whine],
          gaps: whine.frequencyHz < MARKER_BAND[0] ? humGaps : whineGaps,
        })),
      ],
      sampleRate,
    ),
  );

  const witnesses = backgrounds.map(() => new Float32Array(witnessLeadFrames));
  let captured: Float32Array[] = [];
  let responses: Samples[] = [];
  return (startFrame) => {
    captured = take.read(startFrame + from, count, captured);
    if (take.markerLeaks) subtractMarkerLeaks(take, take.markerLeaks, captured, startFrame + from);
    const tonesLeft = captured.map((samples, c) => {
      subtractOffset(samples, backgrounds[c].offset);
      return removers[c](samples);
    });
    captured.forEach((samples, c) => copyAround(samples, -witnessLeadFrames - from, witnesses[c]));
    const cuts = captured.map((samples) =>
      samples.subarray(cutStartFrame - from, cutStartFrame - from + cutFrames),
    );
    const peaks = deconvolver.reconvolve ? cuts.map(peak) : [];
    responses = deconvolver.apply(cuts, responses);
    return { responses, peaks, witnesses, tonesLeft };
  };
}
