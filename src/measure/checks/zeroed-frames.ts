import { fromDb } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import type { AlignedTake } from "../align/align.js";
import { DROPOUT_ADVICE, indicesOf, portsOf } from "../model/take.js";
import { keepAwakeHz } from "../stimulus/waking.js";
import type { TakeCheck } from "./check.js";
import { recordedSamples } from "./samples.js";

/** Below this it is the rounding of floating-point arithmetic. */
const LEAST_HISS = 3e-8;

/**
 * Frames that are exactly zero on every input. Real converters hiss, so one such frame is a dropout.
 * Software is silent between sounds, so there only a run that cuts into a sound counts.
 */
export const zeroedFrames: TakeCheck = {
  aligned(take) {
    const { plan, capture } = take;
    const { toCapture, where, blocksOf } = recordedSamples(take);
    const chances = chancesOfZero(take, toCapture);
    const hisses = chances.reduce((a, b) => a * b) * plan.frameCount < 1e-4;
    if (!hisses && plan.waveform.type === "impulse") return;
    const abrupt = 0.02 * fromDb(plan.levelDbfs);
    const ports = portsOf(take);
    const noisiest = ports[chances.lastIndexOf(Math.min(...chances))];
    let channels: Float32Array[] = [];
    let runStart = -1;
    let edge = 0;

    for (const {
      startFrame,
      channels: [watched],
    } of blocksOf([noisiest])) {
      // The others need reading only where this one has a zero.
      if (runStart < 0 && !watched.includes(0)) continue;
      channels = capture.read(indicesOf(ports), startFrame, watched.length, channels);
      const sizeAt = (i: number): number =>
        channels.reduce((most, c) => Math.max(most, Math.abs(c[i] ?? 0)), 0);
      for (let i = 0; i < watched.length; i++) {
        let zero = watched[i] === 0;
        for (let c = 0; zero && c < channels.length; c++) zero = channels[c][i] === 0;
        if (zero && runStart < 0) [runStart, edge] = [startFrame + i, sizeAt(i - 1)];
        if (zero || runStart < 0) continue;
        const count = startFrame + i - runStart;
        if (hisses || (count >= 4 && Math.max(edge, sizeAt(i)) > abrupt)) {
          const what = count === 1 ? "One frame is" : `${count} frames are`;
          throw new TakeError("dropout", `${what} zero on every input ${where(runStart)}. ${DROPOUT_ADVICE}`);
        }
        runStart = -1;
      }
    }
  },
};

/** For each port, that one of its samples is zero; 1 for all where the silence has a frame of zeros. */
function chancesOfZero(take: AlignedTake, toCapture: (frame: number) => number): number[] {
  const { startFrame, frameCount } = take.plan.silence;
  const ports = portsOf(take);
  // The second half, since a stream may open with digital silence.
  const from = Math.max(0, toCapture(startFrame + frameCount / 2));
  const count = toCapture(startFrame + frameCount) - from;
  if (count < 1000) return ports.map(() => 1);
  const channels = take.capture.read(indicesOf(ports), from, count);
  const zeros = channels.map(zerosOf);
  if (zeros[0].some((i) => channels.every((samples) => samples[i] === 0))) return ports.map(() => 1);
  const toneHz = take.plan.keepAwakeDbfs === null ? undefined : keepAwakeHz(take.plan.sampleRate);
  return channels.map((samples, c) => {
    // The keep-awake tone is no hiss: it pauses for each sound.
    const hiss = toneHz ? rmsWithout(samples, toneHz / take.capture.sampleRate) : Infinity;
    const step = Math.max(take.roundingStep, LEAST_HISS);
    return Math.max((zeros[c].length + 1) / count, Math.min(1, step / (2 * hiss)));
  });
}

function zerosOf(samples: Float32Array): number[] {
  const zeros = [];
  for (let i = samples.indexOf(0); i >= 0; i = samples.indexOf(0, i + 1)) zeros.push(i);
  return zeros;
}

/** Of white noise, through a notch at this many cycles per frame. */
function rmsWithout(samples: Float32Array, cycles: number): number {
  const twiceCos = 2 * Math.cos(2 * Math.PI * cycles);
  let total = 0;
  for (let n = 2; n < samples.length; n++)
    total += (samples[n] - twiceCos * samples[n - 1] + samples[n - 2]) ** 2;
  return Math.sqrt(total / (samples.length - 2) / (2 + twiceCos ** 2));
}
