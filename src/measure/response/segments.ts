import { copyAround } from "../../dsp/audio.js";
import { analysisGridHz } from "../../dsp/grid.js";
import { type Response, delayed } from "../../dsp/spectrum.js";
import { windowedSpectrum } from "../../dsp/windowed-spectrum.js";
import type { RawPath } from "../model/responses.js";
import { type Source, waveformFrames } from "../stimulus/plan.js";
import { type Arrival, findArrivals } from "./arrivals.js";
import { harmonicReader } from "./distortion.js";
import { errorModel } from "./error-model.js";
import { type Deconvolved, type OpenTake, segmentReader } from "./segment-reader.js";

const IMPULSE_SECONDS = 0.29;

/** One excitation as the checks see it. Its lists are per port, and hold only until the next is read. */
export interface Segment extends Deconvolved {
  /** Among the plan's segments. */
  index: number;
  startFrame: number;
  source: Source;
  arrivals: Arrival[];
  paths: RawPath[];
  harmonicsOf(port: number): Response[] | null;
}

export interface Segments {
  resolutionHz: Float64Array;
  /** Σw² of the window at each frequency of the grid. */
  noiseGain: Float64Array;
  fundamentalsHz: number[];
  each: Iterable<Segment>;
}

export function readSegments(take: OpenTake): Segments {
  const { plan, clock, lagFrames, deconvolver } = take;
  const { waveform, sampleRate } = plan;
  const gridHz = analysisGridHz();
  const windowed = windowedSpectrum(gridHz, sampleRate, deconvolver);
  const harmonics = waveform.type === "sweep" ? harmonicReader(waveform, sampleRate) : undefined;
  const errors = errorModel(take, { frequenciesHz: gridHz, ...windowed }, harmonics);
  const deconvolve = segmentReader(take);
  const impulseFrames =
    plan.guardFrames +
    Math.round(Math.max(IMPULSE_SECONDS * sampleRate, waveform.type === "impulse" ? 0 : plan.tailFrames));
  /** Per input, its response to the loopback alone, where that stands out of the noise. */
  let leaks: (Float32Array | undefined)[] = [];

  /** Per input of a field. Windows that followed each peak would weigh reflections unequally, and not add up. */
  const centres: (number | undefined)[] = [];

  function read(index: number): Segment {
    const { startFrame } = plan.segments[index];
    const source = plan.sources[plan.segments[index].source];
    const driven = source.role !== "sync";
    const deconvolved = deconvolve(startFrame);
    const { responses } = deconvolved;
    if (driven)
      leaks.forEach((leak, c) => leak?.forEach((x, n) => (responses[c][n] -= plan.loopbackShare * x)));
    const arrivals = findArrivals(take, deconvolver, responses, driven);
    if (!driven)
      leaks = take.inputs.map((_, c) => (arrivals[c].found ? Float32Array.from(responses[c]) : undefined));
    // Timing shows most in the treble, which a sweep plays last.
    const lateFrames = clock.residualFramesAt(
      startFrame + waveformFrames(waveform) * (waveform.type === "sweep" ? 0.9 : 0.6),
    );
    const harmonicsOf = (c: number): Response[] | null =>
      harmonics
        ?.read(responses[c], arrivals[c].centreFrame)
        .map((harmonic, k) => ({ ...harmonic, sigma: errors.ofHarmonic(c, k) })) ?? null;

    const paths = responses.map((samples, c): RawPath => {
      const { centreFrame, found, strong } = arrivals[c];
      const isInput = c < take.inputs.length;
      const originFrame = deconvolver.zeroFrame - (isInput ? lagFrames : 0);
      if (take.subject === "field" && isInput && driven && found) centres[c] ??= centreFrame;
      const windowFrame = centres[c] ?? centreFrame;
      const spectrum = windowed.of(samples, windowFrame);
      const sigma = errors.ofResponse(c, spectrum, deconvolved, windowFrame);
      // The leak that was taken out had noise of its own.
      if (driven && leaks[c])
        sigma.forEach((value, i) => (sigma[i] = value * Math.hypot(1, plan.loopbackShare)));
      const first = deconvolver.zeroFrame - plan.guardFrames;
      const keep =
        isInput && ["output", "check"].includes(source.role) && (take.subject !== "chain" || strong);
      return {
        response: delayed(
          { ...spectrum, sigma },
          gridHz,
          (windowFrame - originFrame - lateFrames) / sampleRate,
        ),
        arrivalFrames: found ? centreFrame - originFrame : null,
        impulse: keep
          ? {
              startFrame: first - originFrame,
              samples: copyAround(samples, first, new Float32Array(impulseFrames)),
              lateFrames,
            }
          : null,
        harmonics: strong && (source.role === "output" || !driven) ? harmonicsOf(c) : null,
      };
    });
    return { ...deconvolved, index, startFrame, source, arrivals, paths, harmonicsOf };
  }

  function* each(): Generator<Segment> {
    // The leak must be known before anything else is read.
    const first = plan.segments.findIndex(({ source }) => plan.sources[source].role === "sync");
    if (first >= 0) yield read(first);
    for (const index of plan.segments.keys()) if (index !== first) yield read(index);
  }
  const { resolutionHz, noiseGain } = windowed;
  return { resolutionHz, noiseGain, fundamentalsHz: harmonics?.fundamentalsHz ?? [], each: each() };
}
