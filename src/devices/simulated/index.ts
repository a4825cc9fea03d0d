import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { type Audio, frameCountOf, silence } from "../../dsp/audio.js";
import { clamp, peak } from "../../dsp/statistics.js";
import { throwIfInterrupted } from "../../errors.js";
import type { Rig } from "../../rig/rig.js";
import type { SimulatedConfig } from "./schema.js";
import { channelCounts, groupingsOf } from "../../rig/wiring.js";
import type { AudioInterface, Capture, PlayOptions, SimulatedControls } from "../audio/audio-interface.js";
import { captureFrameCount, checkPlayable } from "../audio/playable.js";
import { BLOCK_FRAMES } from "./stages/blocks.js";
import { noKnobError } from "./decoders.js";
import { applyDropout } from "./dropout.js";
import { type Model, modelOf } from "./model.js";
import { randomFor } from "./parts.js";
import { type BenchState, clockPpm, openSignalPath, type SignalPath } from "./signal-path.js";

/** Anything shorter is the quiet probe before a take, which dropouts spare. */
const SHORTEST_TAKE_SECONDS = 3;
const BLOCKS_PER_TURN = 64;
const BLOCKS_PER_PIECE = 8;

function controlsOf(model: Model, state: BenchState): SimulatedControls {
  return {
    setKnob(position) {
      if (!model.hasKnob) throw noKnobError();
      state.knob = clamp(position, 0, 1);
    },
    setNfc: (on) => void (state.nfc = on),
    setPatch: (cables) => void (state.patch = cables && [...cables]),
    setGrouping: (grouping) => void (state.grouping = grouping),
  };
}

async function fill(capture: Audio, path: SignalPath, { signal, onProgress }: PlayOptions): Promise<void> {
  const frameCount = frameCountOf(capture);
  for (let at = 0; at < frameCount;) {
    for (let i = 0; i < BLOCKS_PER_TURN && at < frameCount; i++) at += path.advance(capture.channels, at);
    onProgress?.(Math.min(1, at / frameCount));
    await nextTurn();
    throwIfInterrupted(signal);
  }
}

const firstFrames = ({ sampleRate, channels }: Audio, frameCount: number): Audio => ({
  sampleRate,
  channels: channels.map((samples) => samples.subarray(0, frameCount)),
});

function normalise({ channels }: Audio): void {
  const loudest = Math.max(...channels.map(peak));
  for (const samples of channels) for (let i = 0; i < samples.length; i++) samples[i] /= loudest;
}

export function openSimulated(rig: Rig, config: SimulatedConfig): AudioInterface {
  const { sampleRate } = rig;
  const { inputCount } = channelCounts(rig);
  const model = modelOf(rig, config);
  const state: BenchState = { ...model.firstPanel, patch: undefined, grouping: groupingsOf(rig)[0] };
  let streamCount = 0;
  let spoiltCount = 0;

  function openPath(audio: Audio, repeat: boolean): SignalPath {
    // A calibration and the measurement that uses it must not have the same noise, even in two processes.
    const random = randomFor(config, "take", 2 * streamCount++ + (state.patch ? 1 : 0));
    model.flaws.pause();
    return openSignalPath(model, state, { audio, repeat, random });
  }

  async function playAndCapture(stimulus: Audio, options: PlayOptions): Promise<Capture> {
    checkPlayable(rig, stimulus, options.signal);
    const isTake = frameCountOf(stimulus) >= SHORTEST_TAKE_SECONDS * sampleRate;
    const dropout = isTake && spoiltCount < (config.dropout?.takes ?? 0) ? config.dropout : undefined;
    const frameCount = captureFrameCount(stimulus, options);
    const capture = silence(sampleRate, inputCount, frameCount + (dropout?.frames ?? 0));
    const path = openPath(stimulus, false);
    await fill(capture, path, options);
    if (dropout) {
      spoiltCount++;
      applyDropout(capture, dropout, stimulus, path.latencyFrames);
    }
    if (config.normalised) normalise(capture);
    return { ...firstFrames(capture, frameCount), reportedDropouts: dropout?.reported ? 1 : 0 };
  }

  async function* stream(period: Audio, signal?: AbortSignal): AsyncGenerator<Audio> {
    checkPlayable(rig, period, signal);
    const path = openPath(period, true);
    const mostFrames = Math.ceil((BLOCKS_PER_PIECE + 1) * BLOCK_FRAMES * (1 + clockPpm(model) / 1e6));
    for (let dueMs = performance.now(); ;) {
      const piece = silence(sampleRate, inputCount, mostFrames);
      let frameCount = 0;
      for (let i = 0; i < BLOCKS_PER_PIECE; i++) frameCount += path.advance(piece.channels, frameCount);
      dueMs += (1000 * frameCount) / sampleRate;
      await (config.realTime && dueMs > performance.now() ? sleep(dueMs - performance.now()) : nextTurn());
      throwIfInterrupted(signal);
      yield firstFrames(piece, frameCount);
    }
  }

  return {
    device: "simulated bench",
    // A normalised probe would say nothing about the level.
    live: !config.normalised,
    simulated: controlsOf(model, state),
    playAndCapture,
    stream,
    close: () => Promise.resolve(),
  };
}
