import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openWav } from "../../../src/formats/wav/read.js";
import { wavHeader, writeWav } from "../../../src/formats/wav/write.js";
import { missing } from "../../support/tools.js";
import { scratchFolder } from "../../support/scratch.js";
import { FRAMES, sampleAt, audio, comment } from "./audio.js";

const folder = scratchFolder();
const path = join(folder, "six.wav");

const interleaved = Buffer.from(
  Float32Array.from({ length: 6 * FRAMES }, (_, i) => sampleAt(i % 6, Math.floor(i / 6))).buffer,
);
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
