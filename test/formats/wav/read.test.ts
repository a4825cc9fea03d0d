import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../../src/errors.js";
import { openWav, readWav } from "../../../src/formats/wav/read.js";
import { refusal } from "../../support/refusal.js";
import { scratchFolder } from "../../support/scratch.js";
import { newPath, saved, FRAMES, integerAt, rawPcm, expectSignal, chunk, riff, format } from "./samples.js";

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
  expect(refusal(() => openWav(scratchFolder())).message).toMatch(/is a folder/);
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
