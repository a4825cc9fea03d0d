import { interpolate, nearestIndex } from "../../../dsp/grid.js";
import { divide, type Response, zeroResponse } from "../../../dsp/spectrum.js";
import { clamp, energy } from "../../../dsp/statistics.js";
import { rise } from "../../../dsp/taper.js";
import { fromDb, round, toRadians } from "../../../dsp/units.js";
import type { MicrophoneCalibration } from "../../../formats/microphone.js";
import type { Path } from "../../../measure/model/measurement.js";
import { findDirectSound } from "./direct-sound.js";
import type { ElectricalLeak } from "./electrical-leak.js";
import { amongFellows, polarityOf } from "./polarity.js";
import {
  gainAt,
  type Grid,
  impulseNoisePower,
  type LivePath,
  REFERENCE_HZ,
  type Transfer,
  upright,
} from "./transfer.js";

const LEAD_SECONDS = 0.001;
const FADE_SHARE = 0.25;
/** A reflection's band-limited pulse starts a little before its peak. */
const REFLECTION_MARGIN_MS = 0.2;
const AUTOMATIC_WINDOW_MS = [1, 10] as const;

/** Flat around the arrival, with half-Hann ends. */
function windowAt(seconds: number, lengthSeconds: number, leadSeconds: number): number {
  const opening = (seconds + leadSeconds) / (leadSeconds / 2);
  return rise(opening) * rise((lengthSeconds - seconds) / (FADE_SHARE * lengthSeconds));
}

/** The response of the direct sound alone, with its arrival as time zero. `path` must have kept its impulse response. */
export function windowedResponse(
  path: Path,
  arrivalSeconds: number,
  lengthSeconds: number,
  grid: Grid,
  leadSeconds = LEAD_SECONDS,
): Response {
  const first = Math.floor((arrivalSeconds - leadSeconds) * grid.sampleRate);
  const count = Math.ceil((leadSeconds + lengthSeconds) * grid.sampleRate) + 1;
  const times = new Float64Array(count).map((_, n) => (first + n) / grid.sampleRate - arrivalSeconds);
  const window = times.map((seconds) => windowAt(seconds, lengthSeconds, leadSeconds));
  const { samples, startFrame } = path.impulse!;
  const windowed = window.map((weight, n) => weight * (samples[first - startFrame + n] ?? 0));
  const windowEnergy = energy(window);

  return gatedSpectrum(
    windowed,
    times[0],
    grid.frequenciesHz,
    grid,
    (i) => impulseNoisePower(path, grid, i) * windowEnergy,
  );
}

/** Of samples that start at `firstSeconds`, with the noise's variance at each frequency. */
export function gatedSpectrum(
  samples: Float64Array,
  firstSeconds: number,
  frequenciesHz: Float64Array,
  { sampleRate }: Grid,
  varianceAt: (i: number) => number,
): Response {
  const response = zeroResponse(frequenciesHz.length);
  frequenciesHz.forEach((frequencyHz, i) => {
    const turn = -2 * Math.PI * frequencyHz;
    const [stepCos, stepSin] = [Math.cos(turn / sampleRate), Math.sin(turn / sampleRate)];
    for (
      let n = 0, cos = Math.cos(turn * firstSeconds), sin = Math.sin(turn * firstSeconds);
      n < samples.length;
      n++
    ) {
      response.re[i] += samples[n] * cos;
      response.im[i] += samples[n] * sin;
      const next = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = next;
    }
    response.sigma[i] = Math.sqrt(varianceAt(i));
  });
  return response;
}

export function microphoneResponse(
  microphone: MicrophoneCalibration | undefined,
  gridHz: Float64Array,
): Response {
  const response = zeroResponse(gridHz.length);
  gridHz.forEach((frequencyHz, i) => {
    const at = (values: ArrayLike<number> | null | undefined): number =>
      microphone && values ? interpolate(microphone.frequenciesHz, values, frequencyHz) : 0;
    const [size, phase] = [fromDb(at(microphone?.magnitudeDb)), toRadians(at(microphone?.phaseDeg))];
    response.re[i] = size * Math.cos(phase);
    response.im[i] = size * Math.sin(phase);
  });
  return response;
}

/** All speakers get one window, so that their responses can be compared. */
export function readAcoustic(
  paths: (LivePath | null)[],
  grid: Grid,
  options: { microphone: Response; windowMs?: number; leaks: (ElectricalLeak | null)[] },
): { transfers: (Transfer | null)[]; windowMs: number; firstReflectionMs: number } {
  const sounds = paths.map((path, s) => path && findDirectSound(path, grid, options.leaks[s]?.clearSeconds));
  const firstReflectionMs = 1000 * Math.min(...sounds.map((sound) => sound?.clearSeconds ?? Infinity));
  const windowMs =
    options.windowMs ?? round(clamp(firstReflectionMs - REFLECTION_MARGIN_MS, ...AUTOMATIC_WINDOW_MS), 1);

  const heard = sounds.flatMap((sound, s) => {
    const path = paths[s];
    if (!sound || !path) return [];
    const { value, uncertainty } = sound.arrivalSeconds;
    return {
      s,
      delayUs: { value: 1e6 * value, uncertainty: 1e6 * uncertainty },
      polarity: polarityOf(path, value, grid),
      response: divide(windowedResponse(path, value, windowMs / 1000, grid), options.microphone),
    };
  });
  const transfers = paths.map((): Transfer | null => null);
  amongFellows(heard, grid).forEach((polarity, k) => {
    const { s, delayUs, response } = heard[k];
    const gainDb = gainAt(response, nearestIndex(grid.frequenciesHz, REFERENCE_HZ));
    transfers[s] = { gainDb, delayUs, polarity, aligned: upright(response, polarity) };
  });
  return { transfers, windowMs, firstReflectionMs };
}
