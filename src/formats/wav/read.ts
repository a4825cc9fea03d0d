import { closeSync, openSync, readSync, statSync } from "node:fs";
import { reused, type Audio, type AudioSource } from "../../dsp/audio.js";
import { inWholeSteps, type Loops, loopsFor } from "../../dsp/engines/loops.js";
import { InputError } from "../../errors.js";
import { withFileErrors } from "../../io/file-error.js";
import type { SampleEncoding } from "./format.js";
import { readWavHeader, type WavHeader } from "./header.js";

export interface WavSource extends AudioSource {
  /** The LIST/INFO ICMT text. */
  comment?: string;
  close(): void;
}

/** How far the 32 bits at a sample are shifted up to leave it alone in them; -1 marks a float. */
const SHIFTS: Record<Exclude<SampleEncoding, "float64">, number> = {
  int16: 16,
  int24: 8,
  int32: 0,
  float32: -1,
};

/** Small enough to stay in the cache while its channels are picked out one by one. */
const BLOCK_BYTES = 2 ** 18;
/** The heap holds a block with room to read past its end, and then one channel of it. */
const DECODED_AT = BLOCK_BYTES / 2;
let shared: Loops | undefined;

/** Reads the header now, and samples as they are asked for. */
export function openWav(path: string): WavSource {
  const action = `read the WAV file ${path}`;
  return withFileErrors(action, () => {
    const size = sizeOf(path);
    const descriptor = openSync(path, "r");
    let isOpen = true;
    const close = (): void => {
      if (isOpen) closeSync(descriptor);
      isOpen = false;
    };
    try {
      const header = readWavHeader({ path, descriptor, size });
      const readFrames = frameReader(path, descriptor, header);
      const read: AudioSource["read"] = (...request) => {
        if (!isOpen) throw new Error(`${path} was read after it was closed.`);
        return withFileErrors(action, () => readFrames(...request));
      };
      const { sampleRate, channelCount, frameCount, comment } = header;
      return { sampleRate, channelCount, frameCount, comment, read, close };
    } catch (error) {
      close();
      throw error;
    }
  });
}

/** The whole file, in memory. */
export function readWav(path: string): Audio {
  const wav = openWav(path);
  try {
    const everyChannel = Array.from({ length: wav.channelCount }, (_, index) => index);
    return { sampleRate: wav.sampleRate, channels: wav.read(everyChannel, 0, wav.frameCount) };
  } finally {
    wav.close();
  }
}

function sizeOf(path: string): number {
  const stats = statSync(path);
  if (stats.isFile()) return stats.size;
  const detail = stats.isDirectory()
    ? "it is a folder. Name the WAV files in it."
    : "it is a pipe or a device, which cannot be read twice. Save it as a file first.";
  throw new InputError("not-wav", `${path} is not a WAV file: ${detail}`);
}

function frameReader(path: string, descriptor: number, header: WavHeader): AudioSource["read"] {
  const { bytesPerFrame, channelCount, encoding } = header;
  const blockFrames = Math.floor(BLOCK_BYTES / bytesPerFrame);
  const loops = (shared ??= loopsFor(DECODED_AT + BLOCK_BYTES / 2));
  const block = new DataView(loops.heap.buffer);

  // Samples bypass wavefile, which holds the whole file in memory, takes seconds over a long recording and
  // reads EXTENSIBLE float as integer.
  function decode(channelIndex: number, count: number): Float32Array {
    const first = (channelIndex * bytesPerFrame) / channelCount;
    const samples = loops.heap.subarray(DECODED_AT, DECODED_AT + count);
    if (encoding === "float64")
      for (let i = 0; i < count; i++) samples[i] = block.getFloat64(first + i * bytesPerFrame, true);
    else loops.unpack(first, bytesPerFrame, SHIFTS[encoding], DECODED_AT, inWholeSteps(count));
    return samples;
  }

  function firstNonFinite(samples: Float32Array): number {
    const count = inWholeSteps(samples.length);
    loops.heap.fill(0, DECODED_AT + samples.length, DECODED_AT + count);
    return Number.isFinite(loops.energy(DECODED_AT, count))
      ? -1
      : samples.findIndex((x) => !Number.isFinite(x));
  }

  return (channelIndices, startFrame, frameCount, spare) => {
    const missing = channelIndices.find((index) => !(index >= 0 && index < channelCount));
    if (missing !== undefined) throw new RangeError(`${path} has no channel ${missing + 1}.`);
    const endFrame = Math.min(startFrame + frameCount, header.frameCount);
    const channels = channelIndices.map((_, i) =>
      reused(spare?.[i], frameCount)
        .fill(0, 0, Math.max(0, -startFrame))
        .fill(0, Math.max(0, endFrame - startFrame)),
    );
    for (let frame = Math.max(0, startFrame); frame < endFrame; frame += blockFrames) {
      const count = Math.min(blockFrames, endFrame - frame);
      fill(path, descriptor, block, count * bytesPerFrame, header.dataOffset + frame * bytesPerFrame);
      channelIndices.forEach((index, i) => {
        const out = decode(index, count);
        channels[i].set(out, frame - startFrame);
        const bad = encoding.startsWith("float") ? firstNonFinite(out) : -1;
        if (bad >= 0) throw badSampleError(path, out[bad], index, (frame + bad) / header.sampleRate);
      });
    }
    return channels;
  };
}

function fill(path: string, descriptor: number, block: DataView, length: number, position: number): void {
  for (let done = 0; done < length;) {
    const count = readSync(descriptor, block, done, length - done, position + done);
    if (count === 0) {
      throw new InputError(
        "truncated-wav",
        `${path} was truncated while it was being read. Try again when it is whole.`,
      );
    }
    done += count;
  }
}

function badSampleError(path: string, value: number, channelIndex: number, seconds: number): InputError {
  return new InputError(
    "bad-samples",
    `${path} has ${Number.isNaN(value) ? "a NaN" : "an infinite"} sample in channel ${channelIndex + 1} at ${seconds.toFixed(3)} s. ` +
      "Look for an unstable filter or plug-in in whatever wrote it, and record again.",
  );
}
