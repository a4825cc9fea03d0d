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
  scan({ plan }) {
    const abrupt = 0.02 * fromDb(plan.levelDbfs);
    let first: Run | undefined;
    let firstInSound: Run | undefined;
    let open: { startFrame: number; edge: number } | undefined;
    return {
      block({ startFrame, channels }) {
        const sizeAt = (i: number): number =>
          Math.max(...channels.map((samples) => Math.abs(samples[i] ?? 0)));
        for (let i = 0; (i = nextFrame(channels, i, !open)) >= 0;) {
          if (open) {
            const run = { startFrame: open.startFrame, count: startFrame + i - open.startFrame };
            first ??= run;
            if (run.count >= 4 && Math.max(open.edge, sizeAt(i)) > abrupt) firstInSound ??= run;
          }
          open = open ? undefined : { startFrame: startFrame + i, edge: sizeAt(i - 1) };
        }
      },
      aligned(take) {
        if (!first) return;
        const hisses = chanceOfZeroFrame(take) * plan.frameCount < 1e-4;
        const run = hisses ? first : plan.waveform.type !== "impulse" && firstInSound;
        if (!run) return;
        const what = run.count === 1 ? "One frame is" : `${run.count} frames are`;
        const where = recordedSamples(take).where(run.startFrame);
        throw new TakeError("dropout", `${what} zero on every input ${where}. ${DROPOUT_ADVICE}`);
      },
    };
  },
};

interface Run {
  startFrame: number;
  count: number;
}

function isZero(channels: Float32Array[], frame: number): boolean {
  for (let c = 0; c < channels.length; c++) if (channels[c][frame] !== 0) return false;
  return true;
}

/** From `from` on, the first that is zero on every channel, or the first that is not; -1 for none. */
function nextFrame(channels: Float32Array[], from: number, zero: boolean): number {
  const [lead] = channels;
  for (let i = from; i < lead.length; i++) {
    if (zero && lead[i] !== 0 && (i = lead.indexOf(0, i)) < 0) break;
    if (isZero(channels, i) === zero) return i;
  }
  return -1;
}

function chanceOfZeroFrame(take: AlignedTake): number {
  const { toCapture } = recordedSamples(take);
  const { startFrame, frameCount } = take.plan.silence;
  // The second half, since a stream may open with digital silence.
  const from = Math.max(0, toCapture(startFrame + frameCount / 2));
  const count = toCapture(startFrame + frameCount) - from;
  if (count < 1000) return 1;
  const channels = take.capture.read(indicesOf(portsOf(take)), from, count);
  if (nextFrame(channels, 0, true) >= 0) return 1;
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
  let total = 0;
  for (let n = 2; n < samples.length; n++)
    total += (samples[n] - twiceCos * samples[n - 1] + samples[n - 2]) ** 2;
  return Math.sqrt(total / (samples.length - 2) / (2 + twiceCos ** 2));
}
