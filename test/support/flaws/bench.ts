// A bench with everyday flaws, modelled from their physics. Nothing in this folder uses src/ or knows the stimulus.
import { setImmediate as nextTurn } from "node:timers/promises";
import { decoder } from "./decoder.js";
import { clockRatio, openPath } from "./path.js";
import { randomOf } from "./signal.js";

export { cables, chain, room } from "./chains.js";
export { decoder, rectangle, ring } from "./decoder.js";

const BLOCK_FRAMES = 4096;

/** The next `count` frames of every output; `fill(block, output)` puts in what is played. */
const blockOf = (path, count, fill) =>
  Array.from({ length: path.outputCount }, (_, output) => {
    const block = new Float64Array(count);
    fill(block, output);
    return block;
  });

/** Plays `played` after `latency` frames of silence, until it has ended and `frameCount` frames are captured. */
function record(path, played, latency, frameCount) {
  const channels = Array.from({ length: path.inputCount }, () => new Float32Array(frameCount));
  for (let at = -latency, got = 0; got < frameCount || at < (played[0]?.length ?? 0); at += BLOCK_FRAMES) {
    const inputs = path.run(
      blockOf(path, BLOCK_FRAMES, (block, output) => {
        if (played[output] && at + BLOCK_FRAMES > 0)
          block.set(played[output].subarray(Math.max(0, at), at + BLOCK_FRAMES), Math.max(0, -at));
      }),
    );
    if (got < frameCount) inputs.forEach((x, i) => channels[i].set(x.subarray(0, frameCount - got), got));
    got += inputs[0].length;
  }
  return channels;
}

function limit(channels, normalised) {
  let peak = 0;
  for (const x of channels)
    for (let i = 0; i < x.length; i++) if (Math.abs(x[i]) > peak) peak = Math.abs(x[i]);
  if (!normalised && peak <= 1) return channels;
  const divisor = normalised ? Math.min(1, peak) : 1;
  for (const x of channels)
    for (let i = 0; i < x.length; i++) x[i] = Math.max(-1, Math.min(1, x[i] / divisor));
  return channels;
}

/**
 * A unit on an interface whose last output is cabled to its last input. Channels count from 1. A live bench
 * keeps its state and its clock from play to play, with `pauseSeconds` between them; any other starts afresh.
 *
 * - `loopback: false`, `padDb`, `lateSeconds`, `noiseDbfs`, `outputGainsDb: []`, `inputGainsDb: []`
 * - `driftPpm`, and `inputRateHz`: what the inputs really run at
 * - `normalised: true`
 * - `leak: { db, from, rising, uneven }`: of output `from`, or of the loopback, into the unit's inputs
 * - `wake: { seconds, fadeSeconds, thresholdDbfs, holdSeconds, output, each }`: all outputs as one, or one, or each
 * - `mute: { holdSeconds, cutSeconds, fadeSeconds, bits, scope }`: "unit", "interface" or "each-output"
 * - `agc: { targetDbfs, mostDb, seconds }`
 * - `compressor: { thresholdDbfs, ratio, attackSeconds, releaseSeconds }`
 * - `gate: { thresholdDbfs, holdSeconds, attackSeconds, releaseSeconds }`
 * - `tick` and `door: { atSeconds, dbfs }`, `whine` and `hum: { hz, dbfs }`, `rumble: { dbfs }`. These and `leak`
 *   may be lists. Only a tick reaches the loopback, unless `onLoopback` says otherwise.
 */
export function modelBench(flaws = {}) {
  const spec = {
    unit: decoder(),
    live: false,
    loopback: true,
    sampleRate: 48_000,
    noiseDbfs: -100,
    pauseSeconds: 0.3,
    seed: 1,
    ...flaws,
  };
  const { unit, live, loopback, sampleRate } = spec;
  const random = randomOf(spec.seed + 2);
  const nextLatency = () => spec.latencyFrames ?? (live ? 600 + Math.floor(3000 * random()) : 1500);
  /** The length of every capture so far. */
  const playsSeconds = [];
  let path = openPath(spec);

  function begin() {
    if (playsSeconds.length === 0) return;
    if (live) record(path, [], 0, Math.round(spec.pauseSeconds * sampleRate));
    else path = openPath({ ...spec, seed: spec.seed + 1000 * playsSeconds.length });
  }

  /** By default the capture is long enough to hold all of the response. */
  function capture(stimulus, extraSeconds = undefined) {
    const played = stimulus.channels[0].length;
    const frameCount = Math.round(
      extraSeconds === undefined
        ? (played + (1 + (spec.lateSeconds ?? 0)) * sampleRate) * clockRatio(spec)
        : played + extraSeconds * sampleRate,
    );
    begin();
    playsSeconds.push(frameCount / sampleRate);
    const channels = record(path, stimulus.channels, nextLatency(), frameCount);
    return { sampleRate, channels: limit(channels, spec.normalised) };
  }

  async function playAndCapture(stimulus, { extraSeconds, signal }) {
    await nextTurn();
    signal?.throwIfAborted();
    return { ...capture(stimulus, extraSeconds), reportedDropouts: 0 };
  }

  async function* stream({ channels: period }, signal) {
    begin();
    const play = playsSeconds.push(0) - 1;
    for (let at = -nextLatency(); ; at += BLOCK_FRAMES) {
      await nextTurn();
      if (signal?.aborted) return;
      const outputs = blockOf(path, BLOCK_FRAMES, (block, output) => {
        const x = period[output];
        for (let i = Math.max(0, -at); x && i < BLOCK_FRAMES; i++) block[i] = x[(at + i) % x.length];
      });
      playsSeconds[play] += BLOCK_FRAMES / sampleRate;
      yield { sampleRate, channels: limit(path.run(outputs).map((x) => Float32Array.from(x))) };
    }
  }

  return {
    audio: { device: "model bench", live, playAndCapture, stream, close: () => Promise.resolve() },
    capture,
    playsSeconds,
    /** For `rigFrom`. The program that it names does not exist: pass `audio`. */
    rigKeys: {
      sampleRate,
      interface: { backend: "command", command: ["model-bench", "{in}", "{out}"], device: "model bench" },
      loopback: loopback ? { output: unit.outputCount + 1, input: unit.inputCount + 1 } : undefined,
      ...unit.rigKeys,
    },
    /** Of the first unit alone, without the pad and the lateness. */
    truth: unit.truth(sampleRate),
    /** Moves the cables, or turns a knob; an open stream hears it. */
    replaceUnit(other) {
      spec.unit = other;
      path.replaceUnit(other);
    },
  };
}
