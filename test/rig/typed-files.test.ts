import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { InputError } from "../../src/errors.js";
import { loadRig, parseRig } from "../../src/kinds/load.js";
import { refusal } from "../support/refusal.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

const TEXT = `version: 1
name: Salle d’écoute
sampleRate: 48000
interface: { backend: simulated, nfc: false }
format: fuma
outputs: { W: 1, X: 2, Y: 3 }
speakers:
  - { name: LF, azimuth: 30.1, distance: 2.5, input: 1 }
  - { name: RF, azimuth: -30.1, distance: 2.5, input: 2 }
  - name: Back
    azimuth: 180
    distance: 2.25
    input: 10
excitation: { type: mls, levelDbfs: -18 }
design: { hfWeights: in-phase }
`;

const meaning = (rig) => ({ ...rig, source: undefined });
const read = (text) => meaning(parseRig({ folder: "/", text, attachments: {} }, "rig.yaml"));

function edited(from, to) {
  expect(TEXT).toContain(from);
  return TEXT.replaceAll(from, to);
}

describe("the same rig", () => {
  it.each([
    ["utf-8", true],
    ["utf-16le", true],
    ["utf-16be", true],
    ["utf-16le", false],
    ["windows-1252", false],
  ])("saved with CRLF as %s, byte-order mark %s", (encoding, addBOM) => {
    const path = join(scratchFolder(), "rig.yaml");
    writeFileSync(path, iconv.encode(TEXT.replaceAll("\n", "\r\n"), encoding, { addBOM }));
    expect(meaning(loadRig(path))).toEqual(read(TEXT));
  });

  it("as JSON", () => expect(read(JSON.stringify(parse(TEXT)))).toEqual(read(TEXT)));

  it("as JSON with comments and trailing commas", () => {
    const json = JSON.stringify({ ...parse(TEXT), name: "a // b /* c */ #1,}" }, null, 2)
      .replace('"fuma",', '"fuma", // the unit\'s "own": W X Y')
      .replace('"input": 10', '"input": 10, /* the\nlast */')
      .replace('"in-phase"', '"in-phase" // soft');
    expect(read(`// A rig\n${json}`)).toEqual({ ...read(TEXT), name: "a // b /* c */ #1,}" });
    expect(() => read(`/* A\nrig */${json.replace("48000", "fast")}`)).toThrow(/line 5, sampleRate/);
  });

  it.each([
    ["sampleRate", "SAMPLERATE"],
    ["sampleRate", "sample_rate"],
    ["backend: simulated", "Backend: Simulated"],
    ["fuma", "FuMa"],
    ["mls", "MLS"],
    ["in-phase", "inPhase"],
    ["W: 1, X: 2", "w: 1, x: '2'"],
    ["false", "Off"],
    ["version: 1", 'version: "1.0"\nKind: Decoder'],
    ["48000", '"48000"'],
    ["48000", "48000 Hz"],
    ["-30.1", "329.9"],
    ["-30.1", "329.9°"],
    ["-30.1", "−30.1"],
    ["-30.1", "–30,1"],
    [" 30.1", " +30.1"],
    ["180", "-180"],
    ["2.5", "2,5"],
    ["2.5", '"2,5"'],
    ["2.5, input", "2,50,input"],
    ["2.5", "2,5 m"],
    ["2.25", "2,25"],
    ["-18", "-18,0 dBFS"],
    ["input: 10", "input: 010"],
    ["  - ", "\u00a0\u00a0-\u00a0"],
    [": 48000", ":\t48000"],
    ["version: 1", "---\ncalibration:\nloopback: null"],
    [
      "2.5, input: 1 }\n  - { name: RF, azimuth: -30.1, distance: 2.5",
      "&d 2.5, input: 1 }\n  - { name: RF, azimuth: -30.1, distance: *d",
    ],
    [
      "{ name: LF, azimuth: 30.1, distance: 2.5, input: 1 }\n  - { name: RF, azimuth: -30.1, distance: 2.5",
      "&lf { name: LF, azimuth: 30.1, distance: 2.5, input: 1 }\n  - { <<: *lf, name: RF, Azimuth: -30.1",
    ],
  ])("with %j typed as %j", (from, to) => expect(read(edited(from, to))).toEqual(read(TEXT)));
});

it.each(["1", "01", "1.0", "1e3", "no", "true", "null", "0x1F", "2001-01-01", "lower case", "__proto__"])(
  "keeps a speaker's name %s as typed",
  (name) => expect(read(edited("Back", name)).speakers[2].name).toBe(name),
);

it("keeps a command's words as typed, with or without quotes", () => {
  const text = edited("simulated, nfc: false", "command, command: [sox, {in}, '{OUT}', gain, -6.0, 007]");
  expect(read(text).interface.command).toEqual(["sox", "{in}", "{out}", "gain", "-6.0", "007"]);
});

it.each([
  [
    "    distance",
    "    distanse",
    'line 12, speakers[Back]: There is no key "distanse". Did you mean distance?',
  ],
  ["levelDbfs", "level", 'line 14, excitation: There is no key "level". Did you mean levelDbfs?'],
  ["format", "fromat", 'line 5: There is no key "fromat". Did you mean format?'],
  ["backend", "bakend", 'line 4, interface: There is no key "bakend". Did you mean backend?'],
  ["fuma", "ambx", 'line 5, format: "ambx" is not one of its values. Did you mean ambix?'],
  [
    "48000",
    "48,000",
    'line 3, sampleRate: The comma in "48,000" could mean two things. Write 48.000 or 48000.',
  ],
  [
    "30.1, distance: 2.5, input: 1 ",
    "30.1, distance: 2,125, input: 1 ",
    "line 8, speakers[LF].distance: The comma in",
  ],
  [
    "2.5, input: 2",
    "2, 5, input: 2",
    'line 9, speakers[item 2]: "5" has no key. If it follows a decimal comma',
  ],
  ["2.25", "225 cm", 'line 12, speakers[Back].distance: "225 cm" is not a number.'],
  ["2.25", ".nan", "is not a number"],
  ["2.25", "1e999", "is not a number"],
  ["2.25", "", "line 12, speakers[Back].distance: It has no value."],
  ["input: 10", "input: 1,5", "line 13, speakers[Back].input: It is 1.5. Give a whole number."],
  ["X: 2", "X:2", 'line 6, outputs: "X:2" needs a space after the colon.'],
  ["format: fuma", "format: fuma\nFormat: n3d", "line 6, Format: It is given twice."],
  ["Y: 3", "Y: 3, X: 4", "line 6, outputs.X: It is given twice."],
  ["    azimuth", "\tazimuth", "line 11: It is indented with a tab"],
  ["Y: 3 }", "Y: 3", "This is not valid YAML"],
  ["design:", "---\ndesign:", "line 15: A second document"],
  ["Salle d’écoute", '"C:\\Users"', "line 2: A backslash"],
  ["Back", "*Back", "line 10, speakers[item 3].name: No anchor &Back"],
  ["hfWeights: in-phase", "soundField: { frequenciesHz: [62,50, 125] }", "may be a decimal comma"],
  ["format", "__proto__", "line 5, __proto__: It is no key"],
  ["W: 1", "W: 1, __proto__: 7", "outputs.__proto__: It is no key"],
  ["format", '"\\e[2Jformat"', 'There is no key "[2Jformat"'],
])("refuses %j typed as %j", (from, to, expected) => {
  expect(refusal(() => read(edited(from, to))).message).toContain(expected);
});

it.each(["", "# only a comment\n", "just words", "- a\n- list"])("says that %j is no rig", (text) => {
  expect(refusal(() => read(text)).message).toMatch(/is no rig\. `ambirig init`/);
});

describe("a file made to exhaust the loader", () => {
  const doubling = (line) =>
    ["a0: &a0 { x: 1 }", ...Array.from({ length: 60 }, (_, i) => line(i))].join("\n");

  it.each([
    ["aliases", doubling((i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`), /limit of 100000 values/],
    ["merges", doubling((i) => `a${i + 1}: &a${i + 1} { <<: [*a${i}, *a${i}] }`), /limit of 100000 values/],
    ["long text", `inputs: [&a "${" ".repeat(100_000)}1"${", *a".repeat(200)}]`, /limit of 100000 values/],
    ["a loop", "speakers: &a [*a]", /No anchor &a/],
    ["nesting", `speakers: ${"[".repeat(20_000)}${"]".repeat(20_000)}`, /nested too deeply/],
  ])("by %s is refused", (_, text, expected) => expect(refusal(() => read(text)).message).toMatch(expected));

  it("by size is refused", () => {
    const path = join(scratchFolder(), "rig.yaml");
    writeFileSync(path, `${TEXT}#${"x".repeat(2 ** 20)}`);
    expect(refusal(() => loadRig(path)).code).toBe("file-too-large");
  });
});

describe("properties", () => {
  it("any azimuth means the same with a point or a comma, and a turn further on", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: -17999, max: -1 }),
        fc.constantFrom(".", ","),
        fc.constantFrom(0, 36000),
        (hundredths, mark, turn) => {
          const typed = ((hundredths + turn) / 100).toFixed(2).replace(".", mark);
          expect(read(edited("-30.1", typed)).speakers[1].azimuthDeg).toBe(hundredths / 100);
        },
      ),
      { seed: 1, numRuns: 150 },
    );
  });

  it("any name comes back as it was written", () => {
    const names = fc
      .fullUnicodeString({ minLength: 1, maxLength: 12 })
      .filter((name) => name === name.trim());
    fc.assert(
      fc.property(
        fc.oneof(
          names,
          fc.string({ minLength: 1 }).filter((name) => name === name.trim()),
        ),
        (name) => {
          expect(rigFrom({ speakers: [{ name, azimuth: 0, input: 1 }] }).speakers[0].name).toBe(name);
        },
      ),
      { seed: 2, numRuns: 200 },
    );
  });

  it("any slip of the keyboard gives a rig, or one line that points into the file", () => {
    const piece = fc.constantFrom(..."{}[],:&*!|>?#-'\"\n\t 0.e", "", "<<: ", "null", "? ", ": ", "- ");
    const slip = fc.tuple(fc.nat(TEXT.length), fc.nat(6), piece);
    fc.assert(
      fc.property(fc.array(slip, { minLength: 1, maxLength: 3 }), (slips) => {
        const text = slips.reduce(
          (all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut),
          TEXT,
        );
        try {
          expect(read(text).speakers.every(({ azimuthDeg }) => Math.abs(azimuthDeg) <= 180)).toBe(true);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          expect(error.message).toMatch(/^rig\.yaml, line \d+[^\n]+$/);
          expect(error.message).not.toMatch(/undefined|Invalid input|\[object/);
        }
      }),
      { seed: 3, numRuns: 600 },
    );
  });
});
