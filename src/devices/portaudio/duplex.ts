import { type Audio, frameCountOf } from "../../dsp/audio.js";
import type { Capture } from "../audio/audio-interface.js";
import type { AudioProcess } from "./audio-process.js";
import {
  BYTES_PER_SAMPLE,
  CHUNK_SECONDS,
  FRAMES_PER_READ,
  QUEUED_CHUNKS,
  type StreamRequest,
} from "./protocol.js";

/** Silence first, and not captured: drivers stumble and converters unmute as a stream starts. */
const SETTLING_SECONDS = 0.25;
const CHUNKS_BEFORE_START = QUEUED_CHUNKS / 2;
const CHUNKS_IN_FLIGHT = 8;

/** Interleaved. In one duplex stream the capture stops with the output, so a take's runs a little over. */
function* outputChunks({ audio, frameCount }: Playback, outputCount: number): Generator<Uint8Array, void> {
  const length = frameCountOf(audio);
  const chunkFrames = Math.round(CHUNK_SECONDS * audio.sampleRate);
  const end = (frameCount ?? Infinity) + FRAMES_PER_READ;
  for (let frame = -Math.round(SETTLING_SECONDS * audio.sampleRate); frame < end; frame += chunkFrames) {
    const chunk = new Float32Array(chunkFrames * outputCount);
    const count = frameCount === undefined ? chunkFrames : Math.min(chunkFrames, length - frame);
    audio.channels.forEach((samples, output) => {
      for (let i = Math.max(0, -frame); i < count; i++)
        chunk[i * outputCount + output] = samples[(frame + i) % length];
    });
    yield new Uint8Array(chunk.buffer);
  }
}

/** Turns chunks that may end anywhere into whole frames, less those of the settling time. */
function framer({ inputCount, sampleRate }: StreamRequest): (bytes: Uint8Array) => Audio {
  const frameBytes = inputCount * BYTES_PER_SAMPLE;
  let rest = Buffer.alloc(0);
  let toSkip = Math.round(SETTLING_SECONDS * sampleRate);
  return (bytes) => {
    const joined = Buffer.concat([rest, bytes]);
    const view = new DataView(joined.buffer, joined.byteOffset, joined.length);
    const frameCount = Math.floor(joined.length / frameBytes);
    const skipped = Math.min(toSkip, frameCount);
    toSkip -= skipped;
    rest = joined.subarray(frameCount * frameBytes);
    const channels = Array.from({ length: inputCount }, (_, input) => {
      const samples = new Float32Array(frameCount - skipped);
      const first = skipped * frameBytes + input * BYTES_PER_SAMPLE;
      for (let i = 0; i < samples.length; i++) samples[i] = view.getFloat32(first + i * frameBytes, true);
      return samples;
    });
    return { sampleRate, channels };
  };
}

/** `frameCount` is the length of a take; without it `audio` repeats for ever. */
export interface Playback {
  audio: Audio;
  frameCount?: number;
  signal?: AbortSignal;
}

/**
 * Starts an opened process, and yields consecutive pieces of capture; then it ends the process.
 * Output is fed as the device takes it, so neither side depends on the other's clock.
 */
export async function* runDuplex(
  child: AudioProcess,
  request: StreamRequest,
  playback: Playback,
): AsyncGenerator<Capture> {
  const chunks = outputChunks(playback, request.outputCount);
  const toFrames = framer(request);
  const pieces: Capture[] = [];
  let [sentCount, writtenCount, capturedFrames] = [0, 0, 0];
  const sendChunk = (): void => {
    const { done, value } = chunks.next();
    if (done) return;
    sentCount++;
    child.send({ type: "write", bytes: value });
  };
  child.listen((reply) => {
    if (reply.type === "written") {
      sendChunk();
      if (++writtenCount === Math.min(sentCount, CHUNKS_BEFORE_START)) child.send({ type: "start" });
    } else if (reply.type === "captured") {
      // What the driver says of the settling time is no dropout.
      if (capturedFrames === 0) child.reportedDropouts = 0;
      const piece = toFrames(reply.bytes);
      capturedFrames += frameCountOf(piece);
      if (frameCountOf(piece) > 0) pieces.push({ ...piece, reportedDropouts: child.reportedDropouts });
    }
  });
  let complete = false;
  const release = child.stopOn(playback.signal);
  try {
    for (let i = 0; i < CHUNKS_IN_FLIGHT; i++) sendChunk();
    for (let yieldedFrames = 0; yieldedFrames < (playback.frameCount ?? Infinity);) {
      await child.until(() => pieces.length > 0);
      const [piece] = pieces.splice(0, 1);
      yieldedFrames += frameCountOf(piece);
      yield piece;
    }
    complete = true;
  } finally {
    release();
    if (complete) child.finish();
    else await child.stop();
  }
}
