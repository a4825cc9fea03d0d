import type { Deconvolver } from "../dsp/deconvolve.js";
import { analysisGridHz } from "../dsp/grid.js";
import { TakeError } from "../errors.js";
import { alignTake, type AlignedTake } from "./align/align.js";
import { truncatedError } from "./align/clock.js";
import { measureBackgrounds } from "./background/background.js";
import { checkLinearity } from "./checks/linearity.js";
import { checkLoopback } from "./checks/loopback.js";
import { judgeClicking } from "./checks/segment-checks.js";
import type { TakeResponses } from "./model/responses.js";
import type { Take } from "./model/take.js";
import { deconvolverFor } from "./response/segment-reader.js";
import { averagePaths, readSegments } from "./response/segments.js";

/** Checks a take and deconvolves it. Throws, naming the cause, when it cannot be trusted. */
export function extractTake(given: Take): TakeResponses {
  const take = alignTake(given);
  try {
    return responsesOf(take);
  } catch (error) {
    const symptom = error instanceof TakeError && ["dropout", "feedback"].includes(error.code);
    throw (symptom ? take.likelyClipping : undefined) ?? error;
  }
}

function responsesOf(take: AlignedTake): TakeResponses {
  const { plan, inputs, clock } = take;
  const deconvolver = deconvolverFor(plan);
  const backgrounds = measureBackgrounds(readSilence(take, deconvolver), plan.sampleRate);
  const { repeats, findings, clicking, resolutionHz, fundamentalsHz } = readSegments(
    take,
    deconvolver,
    backgrounds,
  );
  const loopback =
    take.loopback &&
    checkLoopback(
      take,
      take.loopback,
      repeats.map((paths) => paths[inputs.length]),
      fundamentalsHz,
    );
  const startHz = plan.waveform.type === "sweep" ? plan.waveform.startHz : 0;
  const responses: TakeResponses = {
    plan,
    inputs,
    paths: plan.sources.map((_, source) => {
      const ofSource = repeats.filter((_, k) => plan.segments[k].source === source);
      return inputs.map((_, c) => averagePaths(ofSource.map((paths) => paths[c])));
    }),
    loopback: loopback?.response ?? null,
    backgrounds: backgrounds.slice(0, inputs.length),
    fundamentalsHz,
    resolutionHz,
    // The window has to hold four cycles.
    lowestValidHz: Math.max(10, startHz, Math.ceil((4 * plan.sampleRate) / deconvolver.afterFrames)),
    offsetFrames: clock.offsetFrames,
    driftPpm: clock.driftPpm,
    likelyClipping: take.likelyClipping,
    findings: [...findings, ...(loopback?.findings ?? [])],
  };
  if (clicking.length > 0) {
    responses.findings.push(
      ...judgeClicking(take, clicking, checkLinearity([responses], analysisGridHz()).linear),
    );
  }
  return responses;
}

/** Also refuses a capture that begins after most of the silence, or ends before the last response has. */
function readSilence(take: AlignedTake, { cutStartFrame, cutFrames }: Deconvolver): Float32Array[] {
  const { plan, clock, lagFrames } = take;
  const lastFrame = plan.segments.at(-1)!.startFrame + cutStartFrame + cutFrames + Math.max(0, lagFrames);
  const from = Math.max(plan.silence.startFrame, Math.ceil(-clock.offsetFrames - Math.min(0, lagFrames)));
  const count = plan.silence.startFrame + plan.silence.frameCount - from;
  if (lastFrame > clock.aligned.frameCount || count < plan.silence.frameCount / 2) throw truncatedError(take);
  return take.read(from, count);
}
