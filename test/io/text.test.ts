import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { readText } from "../../src/io/text.js";
import { refusal } from "../support/refusal.js";
import { scratchFolder } from "../support/scratch.js";

const folder = scratchFolder();
const path = join(folder, "a.txt");

function read(bytes, maxBytes) {
  writeFileSync(path, bytes);
  return readText(path, "test file", maxBytes);
}

it("reads any lines in any Unicode encoding, with any line end", () => {
  const line = fc.fullUnicodeString({ maxLength: 4 }).filter((text) => !/\p{Cc}/u.test(text));
  const encoding = fc.constantFrom("utf-8", "utf-16le", "utf-16be");
  fc.assert(
    fc.property(
      fc.array(line),
      encoding,
      fc.boolean(),
      fc.constantFrom("\n", "\r\n", "\r"),
      (names, name, addBOM, end) => {
        const lines = ["version: 1", ...names.map((text) => `name: ${text}`)];
        expect(read(iconv.encode(lines.join(end), name, { addBOM }))).toBe(lines.join("\n"));
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

it("reads Windows-1252, not Latin-1", () => {
  expect(read(Buffer.from([0x96, 0x33, 0x30, 0xb0, 0x20, 0x80, 0x0d, 0x0a, 0x1a]))).toBe("–30° €\n");
});

it("keeps to UTF-8 past a stray byte", () => {
  expect(read(Buffer.concat([Buffer.from("Arrière côté # 30"), Buffer.of(0xb0)]))).toBe(
    "Arrière côté # 30\uFFFD",
  );
});

it("refuses what is no text file, by name", () => {
  expect(refusal(() => read(Buffer.from("RIFF$\x08\0\0WAVEfmt \x10\0\0\0"))).message).toMatch(
    /test file .*a\.txt is not a text/,
  );
  expect(refusal(() => read("x".repeat(2 ** 20 + 1), 2 ** 20)).message).toMatch(/limit of 1 MB/);
  expect(refusal(() => readText(join(folder, "b"), "rig file")).message).toMatch(
    /the rig file .*no such file/,
  );
  expect(refusal(() => readText(folder, "rig file")).message).toMatch(/is a folder/);
});
