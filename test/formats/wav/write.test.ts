import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import wavefile from "wavefile";
import { openWav, readWav } from "../../../src/formats/wav/read.js";
import { writeWav } from "../../../src/formats/wav/write.js";
import { scratchFolder } from "../../support/scratch.js";
import { sampleAt, audio, comment } from "./audio.js";

const folder = scratchFolder();
const path = join(folder, "six.wav");

writeWav(path, audio, { comment });

it("is plain float to wavefile", () => {
  const wav = new wavefile.WaveFile(readFileSync(path));
  expect(wav.fmt).toMatchObject({ audioFormat: 3, numChannels: 6, sampleRate: 96000, byteRate: 96000 * 24 });
  expect(wav.getSample(6 * 1000 + 5)).toBe(sampleAt(5, 1000));
  expect(wav.getTag("ICMT")).toBe(comment);
});

it("reads back any audio and any comment", () => {
  const samples = fc.float({ noNaN: true, noDefaultInfinity: true });
  const text = fc.fullUnicodeString({ minLength: 1 }).filter((value) => !value.includes("\0"));
  fc.assert(
    fc.property(fc.array(samples), fc.integer({ min: 1, max: 4 }), text, (values, channelCount, comment) => {
      const written = { sampleRate: 44100, channels: Array(channelCount).fill(Float32Array.from(values)) };
      const path = join(folder, "any.wav");
      writeWav(path, written, { comment });
      expect(readWav(path)).toEqual(written);
      const wav = openWav(path);
      wav.close();
      expect(wav.comment).toBe(comment);
    }),
    { seed: 1, numRuns: 50 },
  );
});

it("leaves nothing when the source fails half-way", () => {
  const empty = scratchFolder();
  const read = (_, start, count) => (start > 0 ? expect.unreachable("lost") : [new Float32Array(count)]);
  expect(() =>
    writeWav(join(empty, "a.wav"), { sampleRate: 48000, channelCount: 1, frameCount: 3e6, read }),
  ).toThrow("lost");
  expect(readdirSync(empty)).toEqual([]);
});
