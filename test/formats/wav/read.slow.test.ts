import { execFileSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { openWav } from "../../../src/formats/wav/read.js";
import { refusal } from "../../support/refusal.js";
import { missing } from "../../support/tools.js";
import { newPath, saved, rawPcm, expectSignal, chunk, riff, format } from "./samples.js";

const words = (text) => text.split(" ").filter(Boolean);
const tool = (program, args, channelCount) =>
  execFileSync(program, args, { input: rawPcm(channelCount), stdio: "pipe", maxBuffer: 2 ** 26 });
const sox = (channelCount, options, out) =>
  tool("sox", [...words(`-D -t s16 -r 48000 -c ${channelCount} - ${options}`), out], channelCount);
const ffmpeg = (channelCount, options, out) =>
  tool(
    "ffmpeg",
    [...words(`-v error -f s16le -ar 48000 -ac ${channelCount} -i - ${options}`), out],
    channelCount,
  );
const PROGRAMS = { sox, ffmpeg };

function made(program, channelCount, options, extension) {
  const path = newPath(extension);
  PROGRAMS[program](channelCount, options, path);
  return path;
}

describe.skipIf(missing({ sox: "sox", ffmpeg: "ffmpeg" }))("files from sox and ffmpeg", () => {
  it.each([
    ["sox", 1, "-b 16"],
    ["sox", 5, "-b 16"],
    ["sox", 1, "-b 24"],
    ["sox", 5, "-b 24 -t wavpcm"],
    ["sox", 5, "-b 32"],
    ["sox", 2, "-b 32 -t wavpcm"],
    ["sox", 5, "-e float -b 32"],
    ["sox", 5, "-e float -b 64"],
    ["sox", 3, "-b 24 -t amb"],
    ["sox", 4, "-e float -b 32 -t amb"],
    ["sox", 256, "-b 16"],
    ["ffmpeg", 5, "-c:a pcm_s24le -write_bext 1 -metadata description=odd"],
    ["ffmpeg", 5, "-c:a pcm_s32le"],
    ["ffmpeg", 5, "-c:a pcm_f32le"],
    ["ffmpeg", 5, "-c:a pcm_f64le"],
    ["ffmpeg", 5, "-c:a pcm_s24le -rf64 always"],
    ["ffmpeg", 2, "-c:a pcm_s16le -rf64 auto -write_peak on"],
  ])("%s, %i channels, %s", (program, channelCount, options) => {
    expectSignal(made(program, channelCount, options), channelCount);
  });

  it.each([
    ["sox", 5, "-b 24 -t wav"],
    ["sox", 1, "-b 16 -t wav"],
    ["sox", 5, "-e float -b 32 -t wav"],
    ["ffmpeg", 5, "-c:a pcm_s24le -f wav"],
    ["ffmpeg", 5, "-c:a pcm_f32le -rf64 always -f wav"],
  ])("%s through a pipe, %i channels, %s", (program, channelCount, options) => {
    expectSignal(saved(PROGRAMS[program](channelCount, options, "-")), channelCount);
  });

  it("reads BW64", () => {
    const bytes = readFileSync(made("ffmpeg", 3, "-c:a pcm_s24le -rf64 always"));
    bytes.write("BW64");
    expectSignal(saved(bytes), 3);
  });

  it("reads the comment", () => {
    const wav = openWav(made("ffmpeg", 1, "-metadata artist=me -metadata comment=prise_n°2"));
    expect(wav.comment).toBe("prise_n°2");
    wav.close();
  });

  it.each([
    ["flac", /looks like FLAC\. Convert it with: ffmpeg/],
    ["aiff", /looks like AIFF/],
    ["caf", /looks like CAF/],
    ["w64", /W64/],
    ["mp3", /looks like MP3.*Lossy/],
    ["m4a", /M4A/],
  ])("names a %s file", (extension, expected) => {
    const path = saved(readFileSync(made("ffmpeg", 1, "", extension)));
    expect(refusal(() => openWav(path))).toMatchObject({
      code: "not-wav",
      message: expect.stringMatching(expected),
    });
  });

  it.each([
    ["-b 8", /8-bit PCM/],
    ["-e a-law", /A-law/],
    ["-B -b 16", /RIFX/],
  ])("names sox %s", (options, expected) => {
    expect(refusal(() => openWav(made("sox", 1, options))).message).toMatch(expected);
  });

  it.each(["", "-rf64 always"])("refuses a truncated copy %s", (options) => {
    const path = made("ffmpeg", 2, options);
    truncateSync(path, 48_100);
    expect(refusal(() => openWav(path)).message).toMatch(
      /truncated: its header promises 0\.625 s, but it holds 0\.250 s/,
    );
  });

  it("refuses a header that stops short, with a repair that works", () => {
    const path = saved(riff(format(2), chunk("data", rawPcm(2), { size: 48_000 })));
    expect(refusal(() => openWav(path)).message).toMatch(
      /declares 0\.250 s.*0\.625 s.*sox --ignore-length INPUT/,
    );
    const repaired = newPath();
    execFileSync("sox", ["--ignore-length", path, repaired]);
    expectSignal(repaired, 2);
  });
});
