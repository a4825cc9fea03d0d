import { peak } from "../../dsp/statistics.js";
import type { FieldRig } from "../../rig/field.js";
import type { Matrix, Path } from "../model/measurement.js";
import type { RawPath, TakeResponses } from "../model/responses.js";
import type { Joined } from "./join.js";
import { assembleMatrix } from "./matrix.js";

/** Of all the impulse responses of a run: 200 MB. */
const MOST_SAMPLES = 5e7;
/** Kept before and after the first sound, however many there are. */
const LEAST_SECONDS = { before: 0.005, after: 0.025 };
const ONSET_SHARE = 0.03;
/** Well within the guard before time zero. */
const QUIET_FRAMES = 512;

/** Drops what a field's analysis does not read. A large grid keeps only the start of its impulse responses. */
export function condenseField(rig: FieldRig, take: TakeResponses): TakeResponses {
  const { sampleRate, outputs, inputs, paths } = take;
  const afterSeconds = Math.max(LEAST_SECONDS.after, (rig.windowMs ?? 0) / 1000);
  const frames = Math.ceil(
    Math.max(
      MOST_SAMPLES / rig.receivers.length / rig.components.length,
      (LEAST_SECONDS.before + afterSeconds) * sampleRate,
    ),
  );
  const firsts = inputs.map((_, input) => {
    const onset = onsetOf(outputs.map((_, output) => paths[output][input].impulse!.samples));
    return Math.max(0, onset - Math.round(LEAST_SECONDS.before * sampleRate));
  });
  const cut = ({ impulse }: RawPath, first: number): RawPath["impulse"] =>
    impulse && impulse.samples.length > frames
      ? {
          ...impulse,
          startFrame: impulse.startFrame + first,
          samples: impulse.samples.slice(first, first + frames),
        }
      : impulse;
  return {
    ...take,
    paths: paths.map((row, source) =>
      row.map((path, input) => ({
        ...path,
        harmonics: null,
        impulse: source < outputs.length ? cut(path, firsts[input]) : null,
      })),
    ),
  };
}

/** Uses the takes up: each raw response is let go as its corrected one is made. */
export function assembleField(rig: FieldRig, { parts, shared }: Joined): Matrix {
  const spending = parts.map((part) => {
    const path = (output: number, input: number): Path => {
      const corrected = part.correct.path(output, input);
      // Only played directions need the raw response after this.
      if (!rig.excitation.directions) part.paths[output][input].response = corrected.response;
      return corrected;
    };
    return { ...part, correct: { ...part.correct, path } };
  });
  return assembleMatrix(rig, { parts: spending, shared });
}

/** In the loudest of one input's responses, whose noise is the least likely to pass for sound. */
function onsetOf(responses: Float32Array[]): number {
  const peaks = responses.map(peak);
  const loudest = responses[peaks.indexOf(Math.max(...peaks))];
  const noise = peak(loudest.subarray(0, QUIET_FRAMES));
  const least = Math.max(ONSET_SHARE * Math.max(...peaks), 3 * noise);
  return loudest.findIndex((sample) => Math.abs(sample) > least);
}
