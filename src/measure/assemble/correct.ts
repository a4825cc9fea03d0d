import { reused } from "../../dsp/audio.js";
import { followedPhase, midbandDelaySeconds } from "../../dsp/delay.js";
import { remembered, rememberedFor } from "../../dsp/engines/remember.js";
import { nextPowerOfTwo, realFft } from "../../dsp/fft.js";
import { divide, magnitudeAt, multiply, zeroResponse, type Response } from "../../dsp/spectrum.js";
import type { ImpulseResponse, Path } from "../model/measurement.js";
import type { TakeResponses, RawPath } from "../model/responses.js";
import { pathCorrection, type Calibration } from "../calibration/calibration.js";

/**
 * Takes the interface out of one take's paths, by the indices of its plan's outputs and its inputs.
 * Impulse responses are overwritten, since copies would double the memory of a run.
 */
export interface Corrector {
  /** All that lies between this output and input besides the unit. */
  interfaceOf(output: number, input: number): Response;
  path(output: number, input: number): Path;
}

export function corrector(
  take: TakeResponses,
  calibration: Calibration | undefined,
  gridHz: Float64Array,
): Corrector {
  const { outputs, inputs, sampleRate } = take;
  const unity = zeroResponse(gridHz.length);
  unity.re.fill(1);

  function interfaceOf(output: number, input: number): Response {
    const cable = { output: outputs[output].channel, input: inputs[input].channel };
    const loopback = take.loopback ?? unity;
    return calibration ? multiply(loopback, pathCorrection(calibration, cable, gridHz)) : loopback;
  }

  const delaysOf = rememberedFor((own: Response) => {
    const phase = followedPhase(own, gridHz);
    return { phase, skewFrames: Math.round(midbandDelaySeconds(phase, gridHz) * sampleRate) };
  });
  // Without a calibration, all inputs of one output share theirs.
  const filtersOf = rememberedFor((own: Response) =>
    remembered(outputs.length, (size: number, lateFrames: number) =>
      realFft(size).filter(inverseBins(size, lateFrames, own, delaysOf(own).phase, gridHz, sampleRate)),
    ),
  );

  function corrected(impulse: NonNullable<RawPath["impulse"]>, own: Response): ImpulseResponse {
    const { startFrame, samples, lateFrames } = impulse;
    if (!impulse.corrected && (own !== unity || Math.abs(lateFrames) >= 1e-4))
      samples.set(
        filtersOf(own)(nextPowerOfTwo(samples.length), lateFrames)(samples).subarray(0, samples.length),
      );
    impulse.corrected = true;
    return { startFrame, samples };
  }

  function path(output: number, input: number): Path {
    const raw = take.paths[output][input];
    const own = interfaceOf(output, input);
    const response = divide(raw.response, own);
    // Too few cycles fit in the window there, which can cost about a per cent.
    for (let i = 0; gridHz[i] < take.lowestValidHz; i++) response.sigma[i] += 0.01 * magnitudeAt(response, i);
    const { skewFrames } = delaysOf(own);
    return {
      response,
      arrivalSeconds: raw.arrivalFrames === null ? null : (raw.arrivalFrames - skewFrames) / sampleRate,
      impulse: raw.impulse && corrected(raw.impulse, own),
    };
  }
  return { interfaceOf, path };
}

let room: Float32Array = new Float32Array(0);

/** Bins that undo a lateness, and a smooth response that is known on the grid and held beyond it. They are lent. */
function inverseBins(
  size: number,
  lateFrames: number,
  by: Response,
  phase: Float64Array,
  gridHz: Float64Array,
  sampleRate: number,
): Float32Array {
  const last = gridHz.length - 1;
  const delayPerHz = -2 * Math.PI * midbandDelaySeconds(phase, gridHz);
  // DC has a phase of 0 or π.
  const knotsHz = [0, ...gridHz, sampleRate / 2];
  const phases = [
    Math.PI * Math.round(phase[0] / Math.PI),
    ...phase,
    phase[last] + delayPerHz * (sampleRate / 2 - gridHz[last]),
  ];
  const gains = knotsHz.map((_, k) => 1 / magnitudeAt(by, Math.min(last, Math.max(0, k - 1))));

  const bins = (room = reused(room, size + 2));
  const binHz = sampleRate / size;
  for (let bin = 0, k = 0; bin <= size / 2; k++) {
    // Between two knots, the gain and the phase move by the same step from each bin to the next.
    const stride = binHz / (knotsHz[k + 1] - knotsHz[k]);
    const share = (bin - knotsHz[k] / binHz) * stride;
    const [rise, turn] = [gains[k + 1] - gains[k], phases[k + 1] - phases[k]];
    const angle = (2 * Math.PI * bin * lateFrames) / size - phases[k] - share * turn;
    const step = (2 * Math.PI * lateFrames) / size - stride * turn;
    const [stepCos, stepSin] = [Math.cos(step), Math.sin(step)];
    let gain = gains[k] + share * rise;
    for (let cos = Math.cos(angle), sin = Math.sin(angle); bin * binHz <= knotsHz[k + 1]; bin++) {
      bins[2 * bin] = gain * cos;
      bins[2 * bin + 1] = gain * sin;
      const next = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = next;
      gain += stride * rise;
    }
  }
  return bins;
}
