import { nearestIndex } from "../../dsp/grid.js";
import { combine, divide, type Response } from "../../dsp/spectrum.js";
import { energy, peakIndex } from "../../dsp/statistics.js";
import { rise } from "../../dsp/taper.js";
import { fromDb } from "../../dsp/units.js";
import type { Matrix, Path } from "../../measure/model/measurement.js";
import type { FieldMicrophone } from "../../rig/field.js";
import { gatedSpectrum, microphoneResponse } from "../chain/survey/acoustic.js";
import { impulseNoisePower } from "../chain/survey/transfer.js";
import type { SoundWindow } from "./window.js";

/** Room for the ringing of linear-phase filters. */
const LEAD_SECONDS = 0.004;
/** After the last direct sound, whatever reflections that lets in. */
const LEAST_TAIL_SECONDS = 0.0006;

/** One microphone's path from a source whose components have these gains. */
export function superposedPath(row: Path[], gains: number[], sampleRate: number): Path {
  const impulses = row.map(({ impulse }) => impulse!);
  const startFrame = Math.min(...impulses.map((impulse) => impulse.startFrame));
  const endFrame = Math.max(...impulses.map((impulse) => impulse.startFrame + impulse.samples.length));
  const samples = new Float32Array(endFrame - startFrame);
  impulses.forEach((impulse, c) => {
    const offset = impulse.startFrame - startFrame;
    for (let n = 0; n < impulse.samples.length; n++) samples[offset + n] += gains[c] * impulse.samples[n];
  });
  return {
    response: combine(
      row.map(({ response }) => response),
      gains,
    ),
    arrivalSeconds: (startFrame + peakIndex(samples)) / sampleRate,
    impulse: { startFrame, samples },
  };
}

/**
 * The direct sound at a microphone, with the microphone taken out. No sound reaches it more than `flightSeconds`
 * sooner or later than it reaches the centre one, which tells where its window must lie.
 */
export function directPressure(
  path: Path,
  { calibration, sensitivityDb = 0 }: FieldMicrophone,
  {
    window,
    flightSeconds,
  }: { window: Omit<SoundWindow, "reflectionSeconds" | "late">; flightSeconds: number },
  frequenciesHz: Float64Array,
  grid: Matrix,
): Response {
  const { sampleRate } = grid;
  const { startFrame, samples } = path.impulse!;
  const opens = window.firstSeconds - flightSeconds - LEAD_SECONDS;
  const last = window.firstSeconds + window.lastDirectSeconds + flightSeconds;
  const clear = window.firstSeconds + window.lengthSeconds - flightSeconds;
  const closes = Math.max(clear, last + LEAST_TAIL_SECONDS);
  const first = Math.max(Math.ceil(opens * sampleRate), startFrame + 1);
  const count = Math.max(0, Math.min(Math.floor(closes * sampleRate), startFrame + samples.length) - first);
  const weights = new Float64Array(count).map((_, n) => {
    const seconds = (first + n) / sampleRate;
    return rise((2 * (seconds - opens)) / LEAD_SECONDS) * rise((2 * (closes - seconds)) / (closes - last));
  });
  // Windowing the slope instead of the response makes it cost far less to cut off a woofer's slow tail.
  // But a reflection that falls into a short fade would be magnified.
  const previous = closes === clear ? 1 : 0;
  const slopes = weights.map((weight, n) => {
    const frame = first - startFrame + n;
    return weight * (samples[frame] - previous * samples[frame - 1]);
  });
  const noiseGain = energy(weights);
  const edgeGain = energy(weights.map((weight, n) => weight - (weights[n - 1] ?? weight)));

  const omegas = frequenciesHz.map((hz) => (2 * Math.PI * hz) / sampleRate);
  const windowed = gatedSpectrum(slopes, first / sampleRate, frequenciesHz, grid, (i) => {
    const noisePower = impulseNoisePower(path, grid, nearestIndex(grid.frequenciesHz, frequenciesHz[i]));
    return noisePower * (previous ? noiseGain * omegas[i] ** 2 + edgeGain : noiseGain);
  });
  const step = Float64Array.of(1, -previous).map((tap) => fromDb(sensitivityDb) * tap);
  const slope = gatedSpectrum(step, 0, frequenciesHz, grid, () => 0);
  return divide(divide(windowed, slope), microphoneResponse(calibration, frequenciesHz));
}
