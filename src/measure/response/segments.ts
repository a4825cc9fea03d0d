import { copyAround, type Samples } from "../../dsp/audio.js";
import type { Deconvolver } from "../../dsp/deconvolve.js";
import { analysisGridHz } from "../../dsp/grid.js";
import { average, delayed } from "../../dsp/spectrum.js";
import { mean } from "../../dsp/statistics.js";
import { windowedSpectrum } from "../../dsp/windowed-spectrum.js";
import type { Finding } from "../../findings.js";
import type { AlignedTake } from "../align/align.js";
import { checkEchoes, findArrivals, findClicking, type Clicking } from "../checks/segment-checks.js";
import type { RawPath, Background } from "../model/responses.js";
import { waveformFrames } from "../stimulus/plan.js";
import { harmonicReader } from "./distortion.js";
import { errorModel } from "./error-model.js";
import { segmentReader } from "./segment-reader.js";

const IMPULSE_SECONDS = 0.29;

/** Deconvolves and checks each segment in turn. `repeats` is [segment][port]. */
export function readSegments(
  take: AlignedTake,
  deconvolver: Deconvolver,
  backgrounds: Background[],
): {
  repeats: RawPath[][];
  findings: Finding[];
  clicking: Clicking[];
  resolutionHz: Float64Array;
  fundamentalsHz: number[];
} {
  const { plan, clock, lagFrames } = take;
  const { waveform, sampleRate } = plan;
  const gridHz = analysisGridHz();
  const windowed = windowedSpectrum(gridHz, sampleRate, deconvolver);
  const harmonics = waveform.type === "sweep" ? harmonicReader(waveform, sampleRate) : undefined;
  const errors = errorModel(
    take,
    deconvolver,
    backgrounds,
    { frequenciesHz: gridHz, ...windowed },
    harmonics,
  );
  const readSegment = segmentReader(take, deconvolver, backgrounds);
  const impulseFrames =
    plan.guardFrames +
    Math.round(Math.max(IMPULSE_SECONDS * sampleRate, waveform.type === "impulse" ? 0 : plan.tailFrames));
  const findings = new Map<string, Finding>();
  const clicking: Clicking[] = [];

  const repeats = plan.segments.map(({ startFrame, source }) => {
    const segment = readSegment(startFrame);
    const arrivals = findArrivals(take, deconvolver, segment.responses);
    const single = plan.sources[source].role === "output";
    if (single)
      for (const finding of checkEchoes(take, segment.responses, arrivals))
        findings.set(finding.channels[0], finding);
    clicking.push(...findClicking(take, deconvolver, startFrame, segment, arrivals));
    // Timing shows most in the treble, which a sweep plays last.
    const lateFrames = clock.residualFramesAt(
      startFrame + waveformFrames(waveform) * (waveform.type === "sweep" ? 0.9 : 0.6),
    );

    return segment.responses.map((samples: Samples, c): RawPath => {
      const { centreFrame, found, strong } = arrivals[c];
      const originFrame = deconvolver.zeroFrame - (c < take.inputs.length ? lagFrames : 0);
      const spectrum = windowed.of(samples, centreFrame);
      const response = { ...spectrum, sigma: errors.ofResponse(c, spectrum, segment, centreFrame) };
      const first = deconvolver.zeroFrame - plan.guardFrames;
      const keep = single && c < take.inputs.length && (take.subject === "decoder" || strong);
      return {
        response: delayed(response, gridHz, (centreFrame - originFrame - lateFrames) / sampleRate),
        arrivalFrames: found ? centreFrame - originFrame : null,
        impulse: keep
          ? {
              startFrame: first - originFrame,
              samples: copyAround(samples, first, new Float32Array(impulseFrames)),
              lateFrames,
            }
          : null,
        harmonics:
          single && strong && harmonics
            ? harmonics
                .read(samples, centreFrame)
                .map((harmonic, k) => ({ ...harmonic, sigma: errors.ofHarmonic(c, k) }))
            : null,
      };
    });
  });
  return {
    repeats,
    findings: [...findings.values()],
    clicking,
    resolutionHz: windowed.resolutionHz,
    fundamentalsHz: harmonics?.fundamentalsHz ?? [],
  };
}

export function averagePaths(repeats: RawPath[]): RawPath {
  const [first] = repeats;
  if (repeats.length === 1) return first;
  const impulses = repeats.flatMap(({ impulse }) => impulse ?? []);
  const harmonics = repeats.flatMap((path) => (path.harmonics ? [path.harmonics] : []));
  const samples = new Float32Array(impulses[0]?.samples.length ?? 0);
  for (const impulse of impulses)
    for (let i = 0; i < samples.length; i++) samples[i] += impulse.samples[i] / impulses.length;
  return {
    response: average(repeats.map(({ response }) => response)),
    arrivalFrames: first.arrivalFrames,
    impulse: impulses.length
      ? { ...impulses[0], samples, lateFrames: mean(impulses.map(({ lateFrames }) => lateFrames)) }
      : null,
    harmonics: harmonics[0]?.map((_, k) => average(harmonics.map((repeat) => repeat[k]))) ?? null,
  };
}
