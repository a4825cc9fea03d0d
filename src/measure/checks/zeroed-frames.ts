import { rms } from "../../dsp/statistics.js";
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
    const hisses = chanceOfZeroFrame(take, toCapture) * plan.frameCount < 1e-4;
    if (!hisses && plan.waveform.type === "impulse") return;
    const abrupt = 0.02 * fromDb(plan.levelDbfs);
    const ports = portsOf(take);
    let runStart = -1;
    let edge = 0;

    for (const {
      startFrame,
      channels: [last],
    } of blocksOf(ports.slice(-1))) {
      // The others need reading only where this one has a zero.
      if (runStart < 0 && !last.includes(0)) continue;
      const channels = capture.read(indicesOf(ports), startFrame, last.length);
      const sizeAt = (i: number): number =>
        channels.reduce((most, c) => Math.max(most, Math.abs(c[i] ?? 0)), 0);
      for (let i = 0; i < last.length; i++) {
        let zero = last[i] === 0;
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

function chanceOfZeroFrame(take: AlignedTake, toCapture: (frame: number) => number): number {
  const { startFrame, frameCount } = take.plan.silence;
  // The second half, since a stream may open with digital silence.
  const from = Math.max(0, toCapture(startFrame + frameCount / 2));
  const count = toCapture(startFrame + frameCount) - from;
  if (count < 1000) return 1;
  const channels = take.capture.read(indicesOf(portsOf(take)), from, count);
  if (channels[0].some((_, i) => channels.every((samples) => samples[i] === 0))) return 1;
  const toneHz = take.plan.keepAwakeDbfs === null ? undefined : keepAwakeHz(take.plan.sampleRate);
  return channels.reduce((chance, samples) => {
    const zeroCount = samples.reduce((total, sample) => total + (sample === 0 ? 1 : 0), 0);
    // The keep-awake tone is no hiss: it pauses for each sound.
    const hiss = toneHz ? rmsWithout(samples, toneHz / take.capture.sampleRate) : Infinity;
    const step = Math.max(take.roundingStep, LEAST_HISS);
    return chance * Math.max((zeroCount + 1) / count, Math.min(1, step / (2 * hiss)));
  }, 1);
}

/** Of white noise, through a notch at this many cycles per frame. */
function rmsWithout(samples: Float32Array, cycles: number): number {
  const twiceCos = 2 * Math.cos(2 * Math.PI * cycles);
  const notched = samples.subarray(2).map((x, n) => x - twiceCos * samples[n + 1] + samples[n]);
  return rms(notched) / Math.sqrt(2 + twiceCos ** 2);
}
