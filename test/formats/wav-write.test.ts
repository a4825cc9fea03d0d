import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import wavefile from "wavefile";
import { openWav, readWav } from "../../src/formats/wav/read.js";
import { wavHeader, writeWav } from "../../src/formats/wav/write.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

// Six channels would pass for 5.1, and be reordered, if the file had a speaker mask.
const FRAMES = 200_000;
const sampleAt = (channel, frame) => (((frame * 31 + channel * 500) % 4096) - 2048) / 4096;
const audio = {
  sampleRate: 96000,
  channels: [0, 1, 2, 3, 4, 5].map((c) => Float32Array.from({ length: FRAMES }, (_, i) => sampleAt(c, i))),
};
const interleaved = Buffer.from(
  Float32Array.from({ length: 6 * FRAMES }, (_, i) => sampleAt(i % 6, Math.floor(i / 6))).buffer,
);
const comment = JSON.stringify({ names: Array(30_000).fill("Arrière") });

const folder = scratchFolder();
const path = join(folder, "six.wav");
writeWav(path, audio, { comment });

describe.skipIf(missing({ sox: "sox", ffmpeg: "ffmpeg", csound: "csound" }))("other programs", () => {
  it.each([
    ["sox", [path, "-t", "f32", "-"]],
    ["ffmpeg", ["-v", "warning", "-guess_layout_max", "0", "-i", path, "-f", "f32le", "-"]],
  ])("%s reads every sample, with no warning", (program, args) => {
    const { stdout, stderr } = spawnSync(program, args, { maxBuffer: 2 ** 26 });
    expect(stderr.toString()).toBe("");
    expect(stdout.equals(interleaved)).toBe(true);
  });

  it("Csound reads every sample", () => {
    const orchestra =
      'sr=96000\nksmps=100\nnchnls=6\n0dbfs=1\ninstr 1\np3 filelen "-i"\naIn[] init 6\naIn in\nout aIn\nendin';
    writeFileSync(join(folder, "a.orc"), orchestra);
    writeFileSync(join(folder, "a.sco"), "i 1 0 1");
    execFileSync("csound", ["-h", "-f", "-i", path, "-o", "out.raw", "a.orc", "a.sco"], {
      cwd: folder,
      stdio: "ignore",
    });
    expect(readFileSync(join(folder, "out.raw")).equals(interleaved)).toBe(true);
  });

  it("ffmpeg finds the length of an RF64 file", () => {
    const frameCount = 2 ** 28 + 1;
    const big = join(folder, "big.wav");
    const header = wavHeader({ sampleRate: 48000, channelCount: 5, frameCount }, 0);
    writeFileSync(big, header);
    truncateSync(big, header.length + 20 * (frameCount - 1));
    appendFileSync(big, Buffer.from(Float32Array.of(0.1, 0.2, 0.3, 0.4, 0.5).buffer));
    const probe = ["-v", "error", "-show_entries", "stream=duration_ts", "-of", "csv=p=0", big];
    expect(Number(execFileSync("ffprobe", probe))).toBe(frameCount);
    const wav = openWav(big);
    expect([wav.frameCount, wav.read([4], frameCount - 1, 1)[0][0]]).toEqual([frameCount, 0.5]);
    wav.close();
  });
});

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
