import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { readWav } from "../../../src/formats/wav/read.js";
import { scratchFolder } from "../../support/scratch.js";

export const newPath = (extension = "wav") => join(scratchFolder(), `audio.${extension}`);

export function saved(bytes) {
  const path = newPath();
  writeFileSync(path, bytes);
  return path;
}

// An odd count, so that 24-bit data needs a pad byte; and longer than one block of the reader.
export const FRAMES = 30_001;

/** Values of 16 bits, which every format holds exactly. */
export const integerAt = (channel, frame) => ((frame * 7919 + channel * 12_347) % 65_536) - 32_768;
export const rawPcm = (channelCount, frames = FRAMES) =>
  Buffer.from(
    Int16Array.from({ length: frames * channelCount }, (_, i) =>
      integerAt(i % channelCount, Math.floor(i / channelCount)),
    ).buffer,
  );

export function expectSignal(path, channelCount, frames = FRAMES) {
  const { sampleRate, channels } = readWav(path);
  expect([sampleRate, channels.length, channels[0].length]).toEqual([48000, channelCount, frames]);
  const firstWrong = channels.map((samples, c) =>
    samples.findIndex((value, i) => value !== integerAt(c, i) / 32_768),
  );
  expect(firstWrong).toEqual(channels.map(() => -1));
}

export function chunk(id, body, { size = body.length, padded = true } = {}) {
  const header = Buffer.from(`${id}....`);
  header.writeUInt32LE(size, 4);
  return Buffer.concat([header, Buffer.from(body), Buffer.alloc(padded ? body.length % 2 : 0)]);
}

export const riff = (...chunks) => chunk("RIFF", Buffer.concat([Buffer.from("WAVE"), ...chunks]));

export function format(
  channelCount,
  { tag = 1, bits = 16, rate = 48000, frameBytes = (channelCount * bits) / 8 } = {},
) {
  const body = Buffer.alloc(16);
  [
    [tag, 0, 2],
    [channelCount, 2, 2],
    [rate, 4, 4],
    [rate * frameBytes, 8, 4],
    [frameBytes, 12, 2],
    [bits, 14, 2],
  ].forEach((field) => body.writeUIntLE(...field));
  return chunk("fmt ", body);
}
