import { execFileSync } from "node:child_process";
import { closeSync, openSync, readFileSync, truncateSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/errors.js";
import { openWav, readWav } from "../../src/formats/wav/read.js";
import { refusal } from "../support/refusal.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

const folder = scratchFolder();
let fileCount = 0;
const newPath = (extension = "wav") => join(folder, `${++fileCount}.${extension}`);

function saved(bytes) {
  const path = newPath();
  writeFileSync(path, bytes);
  return path;
}

// An odd count, so that 24-bit data needs a pad byte; and longer than one block of the reader.
const FRAMES = 30_001;

/** Values of 16 bits, which every format holds exactly. */
const integerAt = (channel, frame) => ((frame * 7919 + channel * 12_347) % 65_536) - 32_768;
const rawPcm = (channelCount, frames = FRAMES) =>
  Buffer.from(
    Int16Array.from({ length: frames * channelCount }, (_, i) =>
      integerAt(i % channelCount, Math.floor(i / channelCount)),
    ).buffer,
  );

function expectSignal(path, channelCount, frames = FRAMES) {
  const { sampleRate, channels } = readWav(path);
  expect([sampleRate, channels.length, channels[0].length]).toEqual([48000, channelCount, frames]);
  const firstWrong = channels.map((samples, c) =>
    samples.findIndex((value, i) => value !== integerAt(c, i) / 32_768),
  );
  expect(firstWrong).toEqual(channels.map(() => -1));
}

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

function chunk(id, body, { size = body.length, padded = true } = {}) {
  const header = Buffer.from(`${id}....`);
  header.writeUInt32LE(size, 4);
  return Buffer.concat([header, Buffer.from(body), Buffer.alloc(padded ? body.length % 2 : 0)]);
}

const riff = (...chunks) => chunk("RIFF", Buffer.concat([Buffer.from("WAVE"), ...chunks]));

function format(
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

const data = chunk("data", rawPcm(2, 100));

it.each([
  ["odd iXML on both sides", riff(chunk("iXML", "<x/>."), format(2), data, chunk("iXML", "<x/>."))],
  ["odd chunks with no pad byte", riff(format(2), chunk("iXML", "<x/>.", { padded: false }), data)],
  ["the format last", riff(data, format(2))],
  ["an ID3 tag after the end", Buffer.concat([riff(format(2), data), Buffer.from("ID3\x03\0\0\0\0\0\0...")])],
  ["zero padding after the end", Buffer.concat([riff(format(2), data), Buffer.alloc(68)])],
  ["a length of zero", riff(format(2), chunk("data", rawPcm(2, 100), { size: 0 }))],
  ["arecord's placeholder", riff(format(2), chunk("data", rawPcm(2, 100), { size: 0x80000000 }))],
])("reads a file with %s", (_, bytes) => expectSignal(saved(bytes), 2, 100));

it.each([
  ["nothing", Buffer.alloc(0), "not-wav", /it is empty/],
  ["text", Buffer.from("version: 1\n"), "not-wav", /looks like text/],
  ["half a header", riff(format(2), data).subarray(0, 30), "truncated-wav", /before any samples/],
  ["no format", riff(data), "bad-wav-header", /no format chunk/],
  ["no channels", riff(format(0), data), "bad-wav-header", /0 channels/],
  ["a wrong frame size", riff(format(2, { frameBytes: 6 }), data), "bad-wav-header", /6 bytes a frame/],
  ["a part of a frame", riff(format(3), data), "bad-wav-header", /no whole number/],
  ["30000 channels", riff(format(30_000), data), "wav-beyond-limits", /1024 channels/],
  ["a rate of 1 Hz", riff(format(2, { rate: 1 }), data), "wav-beyond-limits", /8000 to 768000 Hz/],
  ["3 GB promised", riff(format(2), chunk("data", "abcd", { size: 3e9 })), "truncated-wav", /promises 15625/],
])("refuses a file with %s", (_, bytes, code, expected) => {
  const path = saved(bytes);
  const error = refusal(() => openWav(path));
  expect(error).toMatchObject({ code, message: expect.stringMatching(expected) });
  expect(error.message).toContain(path);
});

it("names a missing file and a folder", () => {
  expect(refusal(() => openWav(newPath())).code).toBe("file-not-found");
  expect(refusal(() => openWav(folder)).message).toMatch(/is a folder/);
});

it("keeps all 24 bits", () => {
  const path = saved(
    riff(format(1, { bits: 24 }), chunk("data", Buffer.from("010000ffff7f000080ffffff", "hex"))),
  );
  expect([...readWav(path).channels[0]]).toEqual([2 ** -23, 1 - 2 ** -23, -1, -(2 ** -23)]);
});

it.each([
  [NaN, /a NaN sample in channel 2 at 0\.500 s/],
  [-Infinity, /an infinite sample in channel 2 at 0\.500 s/],
])("refuses %d, but only in a channel that is read", (value, expected) => {
  const samples = new Float32Array(96_000).fill(value, 48_001, 48_002);
  const wav = openWav(
    saved(riff(format(2, { tag: 3, bits: 32 }), chunk("data", Buffer.from(samples.buffer)))),
  );
  expect(wav.read([0], 0, 48_000)[0]).toHaveLength(48_000);
  expect(refusal(() => wav.read([0, 1], 100, 48_000)).message).toMatch(expected);
  wav.close();
});

it.each([
  ["has wrapped round", 400],
  ["is a placeholder", 0xffffffff],
])("reads past 4 GB where the length %s", (_, size) => {
  const header = riff(format(2), chunk("data", rawPcm(2, 200), { size }));
  const path = saved(header);
  const file = openSync(path, "r+");
  writeSync(file, rawPcm(2, 100), 0, 400, 44 + 2 ** 32);
  closeSync(file);
  const wav = openWav(path);
  expect(wav.frameCount).toBe(2 ** 30 + 100);
  expect(wav.read([1], 2 ** 30 + 99, 1)[0][0]).toBe(integerAt(1, 99) / 32_768);
  wav.close();
});

it("reads any piece of any channels, with zeros outside the file", () => {
  const wav = openWav(saved(riff(format(9), chunk("data", rawPcm(9)))));
  const request = [
    fc.array(fc.nat(8), { maxLength: 3 }),
    fc.integer({ min: -20_000, max: 40_000 }),
    fc.nat(35_000),
  ];
  fc.assert(
    fc.property(...request, (indices, start, count) => {
      const expected = (c, frame) => (frame < 0 || frame >= FRAMES ? 0 : integerAt(c, frame) / 32_768);
      const pieces = wav.read(indices, start, count);
      return indices.every(
        (c, i) => pieces[i].length === count && pieces[i].every((v, n) => v === expected(c, start + n)),
      );
    }),
    { seed: 1, numRuns: 60 },
  );
  wav.close();
});

it("reads or refuses any damaged header, and never claims more samples than the file has", () => {
  const whole = riff(
    format(2),
    chunk("LIST", Buffer.concat([Buffer.from("INFO"), chunk("ICMT", "hi\0")])),
    data,
  );
  const path = newPath();
  const damage = fc.array(fc.tuple(fc.nat(68), fc.oneof(fc.nat(255), fc.constantFrom(0, 0xfe, 0xff))), {
    maxLength: 5,
  });
  fc.assert(
    fc.property(damage, fc.oneof(fc.nat(whole.length), fc.constant(whole.length)), (changes, length) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      writeFileSync(path, bytes.subarray(0, length));
      try {
        const { channels } = readWav(path);
        expect(2 * channels.length * channels[0].length).toBeLessThan(length);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { seed: 2, numRuns: 600 },
  );
});
