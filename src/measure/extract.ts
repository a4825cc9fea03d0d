import { analysisGridHz } from "../dsp/grid.js";
import { average } from "../dsp/spectrum.js";
import { TakeError } from "../errors.js";
import { alignTake, locateTake } from "./align/align.js";
import type { TakeCheck } from "./checks/check.js";
import { CHECKS } from "./checks/index.js";
import { recordedSamples } from "./checks/samples.js";
import type { TakeResponses } from "./model/responses.js";
import { portsOf, type Take } from "./model/take.js";
import { checkLinearity } from "./response/linearity.js";
import { mend } from "./response/mend.js";
import { type OpenTake, openTake } from "./response/segment-reader.js";
import { readSegments } from "./response/segments.js";
import { excitationOf, loopbackShareOf } from "./stimulus/plan.js";
import { played } from "./stimulus/render.js";

/** Checks a take and deconvolves it. Throws, naming the cause, when it cannot be trusted. */
export function extractTake(given: Take): TakeResponses {
  const located = locateTake(given);
  const scans = CHECKS.map((check) => check.scan?.(located));
  for (const block of recordedSamples(located).blocksOf(portsOf(given)))
    for (const scan of scans) scan?.block(block);
  const checks = CHECKS.map((check, k) => scans[k] ?? check);
  const [likelyClipping] = checks.flatMap((check) => check.located?.(located) ?? []);
  try {
    const aligned = alignTake(located);
    for (const check of checks) check.aligned?.(aligned);
    return { ...responsesOf(openTake(aligned), checks), likelyClipping };
  } catch (error) {
    const symptom =
      error instanceof TakeError && ["dropout", "feedback", "unsteady-gain"].includes(error.code);
    throw (symptom ? likelyClipping : undefined) ?? error;
  }
}

function responsesOf(take: OpenTake, checks: TakeCheck[]): TakeResponses {
  const { plan, inputs, clock, deconvolver, backgrounds } = take;
  const { each, ...grid } = readSegments(take);
  const watchers = checks.flatMap((check) => check.watch?.(take, grid) ?? []);
  const segments: Parameters<typeof mend>[1] = [];
  for (const segment of each) {
    const spoiled = watchers.filter((watcher) => watcher.segment?.(segment)).length > 0;
    segments[segment.index] = { source: plan.segments[segment.index].source, paths: segment.paths, spoiled };
  }

  const sources = plan.sources.map((source) => played(plan, source));
  const { paths, leftOut } = mend(sources, segments, inputs.length);
  const fullLoopbacks = segments
    .filter(({ source }, k) => loopbackShareOf(plan, sources[source]) === 1 && !leftOut.has(k))
    .map((segment) => segment.paths.at(-1)!.response);
  const startHz = plan.waveform.type === "sweep" ? plan.waveform.startHz : 0;
  const responses: TakeResponses = {
    sampleRate: plan.sampleRate,
    excitation: excitationOf(plan),
    stimulusFrames: plan.frameCount,
    outputs: plan.outputs,
    inputs,
    sources,
    paths: paths.map((row) => row.slice(0, inputs.length)),
    loopback: take.loopback ? average(fullLoopbacks) : null,
    backgrounds: backgrounds.slice(0, inputs.length),
    fundamentalsHz: grid.fundamentalsHz,
    resolutionHz: grid.resolutionHz,
    // The window has to hold four cycles.
    lowestValidHz: Math.max(10, startHz, Math.ceil((4 * plan.sampleRate) / deconvolver.afterFrames)),
    offsetFrames: clock.offsetFrames,
    driftPpm: clock.driftPpm,
    findings: [],
    disturbed: false,
    likelyClipping: undefined,
  };
  const outcome = { responses, leftOut, linear: checkLinearity([responses], analysisGridHz()).linear };
  responses.findings = watchers.flatMap((watcher) => watcher.done(outcome));
  return responses;
}
