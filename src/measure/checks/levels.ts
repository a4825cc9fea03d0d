import { fromDb } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import type { Port } from "../../rig/wiring.js";
import { DROPOUT_ADVICE, describeInput, indicesOf, portsOf, type Take } from "../model/take.js";
import { describeFrame } from "../stimulus/plan.js";

const FULL_SCALE = 0.999;
/** -1 dBFS: many converters saturate a little below full scale. */
const NEARLY_FULL = 0.89;
const BLOCK_FRAMES = 16_384;

/** What the raw samples of a take show; each field is the error to raise, if any. */
export interface RawFaults {
  clipping?: TakeError;
  /** To blame if a later check fails. */
  likelyClipping?: TakeError;
  zeroedFrames?: TakeError;
}

/** Reads the capture as it was recorded, over the stimulus that starts at `offsetFrames` of the plan's clock. */
export function inspectSamples(take: Take, offsetFrames: number): RawFaults {
  const { plan, capture } = take;
  const ports = portsOf(take);
  const ratio = capture.sampleRate / plan.sampleRate;
  const toCapture = (frame: number): number => Math.round((frame + offsetFrames) * ratio);
  const where = (frame: number): string => describeFrame(plan, frame / ratio - offsetFrames);
  const from = Math.max(0, toCapture(plan.markerFrames[0] - plan.guardFrames));
  const to = Math.min(capture.frameCount, toCapture(plan.markerFrames.at(-1)! + plan.tailFrames));

  const peaks = ports.map(() => ({ size: 0, firstClipped: -1 }));
  const zeros = zeroRunFinder(take, toCapture);
  let channels: Float32Array[] = [];
  for (let start = from; start < to; start += BLOCK_FRAMES) {
    channels = capture.read(indicesOf(ports), start, Math.min(BLOCK_FRAMES, to - start), channels);
    channels.forEach((samples, c) => {
      const first = firstNearFullScale(samples);
      if (first < 0) return;
      if (peaks[c].firstClipped < 0) peaks[c].firstClipped = start + first;
      for (const sample of samples) peaks[c].size = Math.max(peaks[c].size, Math.abs(sample));
    });
    zeros.feed(channels, start);
  }

  // A sync pulse that was recorded directly is one sample, and may be meant to be at full scale.
  const unitSync = (port: Port, frame: number): boolean => {
    if (plan.waveform.type !== "impulse" || port !== take.loopback) return false;
    const [[before, , after]] = capture.read([port.channel - 1], frame - 1, 3);
    return before === 0 && after === 0;
  };
  const clippingFrom = (least: number): TakeError | undefined => {
    // Floating-point audio that goes on past full scale was not clipped.
    const clipped = ports
      .map((port, c) => ({ port, ...peaks[c] }))
      .filter(
        ({ port, size, firstClipped }) => size >= least && size <= 1.0001 && !unitSync(port, firstClipped),
      );
    if (clipped.length === 0) return undefined;
    const others = clipped.length > 1 ? `, as did ${clipped.length - 1} more` : "";
    return new TakeError(
      "clipping",
      `${describeInput(clipped[0].port)} clipped ${where(clipped[0].firstClipped)}${others}. ` +
        "Lower levelDbfs by 6 dB or turn that input's gain down.",
      clipped.map(({ port }) => port.name),
    );
  };
  const faults: RawFaults = { clipping: clippingFrom(FULL_SCALE), likelyClipping: clippingFrom(NEARLY_FULL) };
  const run = zeros.first();
  if (run) {
    const what = run.frameCount === 1 ? "One frame is" : `${run.frameCount} frames are`;
    faults.zeroedFrames = new TakeError(
      "dropout",
      `${what} zero on every input ${where(run.startFrame)}. ${DROPOUT_ADVICE}`,
    );
  }
  return faults;
}

function firstNearFullScale(samples: Float32Array): number {
  for (let i = 0; i < samples.length; i++) if (Math.abs(samples[i]) >= NEARLY_FULL) return i;
  return -1;
}

interface Run {
  startFrame: number;
  frameCount: number;
}

/**
 * Frames that are exactly zero on every input. Real converters hiss, so one such frame is a dropout.
 * Software is silent between sounds, so there only a run that cuts into a sound counts.
 */
function zeroRunFinder(
  take: Take,
  toCapture: (frame: number) => number,
): { feed(channels: Float32Array[], startFrame: number): void; first(): Run | undefined } {
  const { plan } = take;
  const hisses = chanceOfZeroFrame(take, toCapture) * plan.frameCount < 1e-4;
  const abrupt = 0.02 * fromDb(plan.levelDbfs);
  let found: Run | undefined;
  let runStart = -1;
  let edge = 0;

  function feed(channels: Float32Array[], startFrame: number): void {
    if (found || (!hisses && plan.waveform.type === "impulse")) return;
    const sizeAt = (i: number): number =>
      channels.reduce((most, c) => Math.max(most, Math.abs(c[i] ?? 0)), 0);
    const witness = channels.at(-1)!;
    for (let i = 0; i < witness.length && !found; i++) {
      let zero = witness[i] === 0;
      for (let c = 0; zero && c < channels.length; c++) zero = channels[c][i] === 0;
      if (zero && runStart < 0) [runStart, edge] = [startFrame + i, sizeAt(i - 1)];
      if (zero || runStart < 0) continue;
      const frameCount = startFrame + i - runStart;
      if (hisses || (frameCount >= 4 && Math.max(edge, sizeAt(i)) > abrupt))
        found = { startFrame: runStart, frameCount };
      runStart = -1;
    }
  }
  return { feed, first: () => found };
}

function chanceOfZeroFrame(take: Take, toCapture: (frame: number) => number): number {
  const { startFrame, frameCount } = take.plan.silence;
  // The second half, since a stream may open with digital silence.
  const from = Math.max(0, toCapture(startFrame + frameCount / 2));
  const count = toCapture(startFrame + frameCount) - from;
  if (count < 1000) return 1;
  const channels = take.capture.read(indicesOf(portsOf(take)), from, count);
  if (channels[0].some((_, i) => channels.every((samples) => samples[i] === 0))) return 1;
  return channels.reduce((chance, samples) => {
    const zeroCount = samples.reduce((total, sample) => total + (sample === 0 ? 1 : 0), 0);
    return (chance * (zeroCount + 1)) / count;
  }, 1);
}

/** The step of the integers that the capture was rounded to, if it was: 16 or 24 bits. */
export function roundingStep(take: Take, frame: number): number {
  const samples = take.capture.read(indicesOf(portsOf(take)), frame - 256, 2048);
  const fits = (step: number): boolean => samples.every((channel) => channel.every((x) => x % step === 0));
  return [2 ** -15, 2 ** -23].find(fits) ?? 0;
}
