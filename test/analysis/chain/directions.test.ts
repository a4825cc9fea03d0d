import { describe, expect, it } from "vitest";
import { directionRows } from "../../../src/analysis/chain/directions/changes.js";
import { parseLayoutFile } from "../../../src/formats/layout-file.js";
import { layoutTable } from "../../../src/report/pages/verify/layout.js";
import { missDeg, ring, verifyRoom } from "../../support/b-format.js";
import { faultsOf } from "../../support/chains.js";
import { rigFrom } from "../../support/rigs.js";

const [SQUARE, HEXAGON] = [ring(4), ring(6)];
const DOME = [...ring(3, 0), [50, 40, 2], [-130, 55, 2]];
const swapped = (places, a, b) => places.with(a, places[b]).with(b, places[a]);
const messageOf = ({ findings }, code) => findings.find((finding) => finding.code === code)?.message;
const ofMicrophone = ({ findings }) =>
  findings.map(({ code }) => code).filter((code) => /^microphone/.test(code));

describe("directions in an image-source room", () => {
  // The last two stand 25 cm from the floor and from the ceiling.
  const places = [
    [17, 3, 2.1],
    [101, 24, 2.4],
    [-163, -11, 2.6],
    [-58, -25, 2.25],
    [140, 62, 2.32],
  ];

  it.each([
    ["an ambiX microphone", {}, 0.2],
    ["a FuMa microphone", { format: "fuma" }, 0.2],
    ["noise 34 dB down", { sigma: 0.01 }, 1.5],
  ])("are found with %s, inside their intervals", (_, options, mostDeg) => {
    const result = verifyRoom(places, { reflection: 0.85, ...options });
    result.channels.forEach((channel, s) => {
      expect(missDeg(channel, places[s])).toBeLessThan(Math.min(mostDeg, channel.directionUncertaintyDeg));
      expect(channel.checks.at(-1)).toMatchObject({ id: "direction", status: "pass" });
    });
    expect(ofMicrophone(result)).toEqual([]);
  });

  it("are found with capsules 1.47 cm from the middle, and less sure for a speaker close to a surface", () => {
    const { channels } = verifyRoom(places, { reflection: 0.85, capsuleM: 0.0147 });
    const missesDeg = channels.map((channel, s) => missDeg(channel, places[s]));
    expect(Math.max(...missesDeg.slice(0, 3))).toBeLessThan(1.5);
    channels.forEach((channel, s) => expect(missesDeg[s]).toBeLessThan(channel.directionUncertaintyDeg));
  });

  it("are inside their intervals for speakers 5 to 20 cm from two walls", () => {
    const walls = [
      [-1.46, 1.51],
      [-1.56, 1.61],
      [-1.2, 2.3],
    ];
    const { channels } = verifyRoom(SQUARE, { reflection: 0.85, walls });
    channels.forEach((channel, s) =>
      expect(missDeg(channel, SQUARE[s])).toBeLessThan(channel.directionUncertaintyDeg),
    );
  });

  it("are measured where the rig states none, and set against a baseline", () => {
    const stated = SQUARE.map(() => []);
    const first = verifyRoom(stated, { real: SQUARE });
    expect(first.passed).toBe(true);
    const baseline = { ...first, provenance: { date: "2026-03-14" } };
    const later = verifyRoom(stated, { real: swapped(SQUARE, 0, 1), baseline });
    expect(faultsOf(later)).toEqual(["changed A", "changed B"]);
    expect(directionRows([first, later]).map(({ gaps }) => Math.round(gaps[0].value))).toEqual([
      90, 90, 0, 0,
    ]);
  });
});

describe("speakers", () => {
  it("names a swap, a misplaced speaker and a turned microphone at once, and writes the room as it is", () => {
    const real = swapped(HEXAGON, 2, 3).with(1, [80, 5, 2]);
    const result = verifyRoom(HEXAGON, { real, turn: -25 });
    expect(faultsOf(result)).toEqual(["channels-swapped C D", "speaker-misplaced B"]);
    expect(messageOf(result, "microphone-turned")).toMatch(/turned 25° to the right/);
    expect(result.channels[0].azimuthDeg).toBeCloseTo(55, 1);
    expect(result.localisation.rV.worstShiftDeg).toBeGreaterThan(10);

    result.room.speakers[0].name = '#1, "front"';
    const layout = parseLayoutFile(layoutTable({ ...result, provenance: {} }, result.room), "layout.csv");
    expect(layout[0].name).toBe('#1, "front"');
    layout.forEach((speaker, s) => expect(missDeg(speaker, real[s])).toBeLessThan(0.3));
    expect(layout.map(({ distanceM }) => distanceM.toFixed(1))).toEqual(real.map(() => "2.0"));
  });

  it("passes speakers that are all a little off", () => {
    const result = verifyRoom(SQUARE, { real: SQUARE.map(([azimuth], s) => [azimuth + 4 - s, 2, 2]) });
    expect([result.verdict, ofMicrophone(result)]).toEqual(["ready", []]);
  });

  it("does not take a rectangle for a turned square", () => {
    const result = verifyRoom(SQUARE, { real: [30, 150, -150, -30].map((azimuth) => [azimuth, 0, 2]) });
    expect(faultsOf(result)).toEqual([..."ABCD"].map((name) => `speaker-misplaced ${name}`));
    expect(ofMicrophone(result)).toEqual([]);
  });

  it("blames one pair of cables before the microphone, and says what else would read the same", () => {
    const result = verifyRoom(SQUARE, { real: swapped(SQUARE, 0, 2) });
    expect(faultsOf(result)).toEqual(["channels-swapped A C"]);
    expect(messageOf(result, "channels-swapped")).toMatch(/microphone that is upside down/);
  });

  it("tells two swapped pairs from an upside-down microphone by their distances", () => {
    const stated = SQUARE.map(([azimuth], s) => [azimuth, 0, s < 2 ? 2 : 2.4]);
    const cables = verifyRoom(stated, { real: stated.toReversed() });
    expect(faultsOf(cables)).toEqual(
      expect.arrayContaining(["channels-swapped A D", "channels-swapped B C"]),
    );
    expect(messageOf(cables, "channels-swapped")).not.toMatch(/microphone/);
    expect(ofMicrophone(verifyRoom(stated, { roll: 180 }))).toEqual(["microphone-upside-down"]);
  });
});

describe("the microphone", () => {
  it.each([
    [
      "hangs",
      DOME,
      { roll: 180, turn: 35 },
      "ready",
      "upside-down",
      /upside down and turned 35° to the left/,
    ],
    ["points its top forwards", DOME, { pitch: 90 }, "ready", "turned", /tilted by 90°/],
    ["hangs in a ring", SQUARE, { roll: 180 }, "inconclusive", "upside-down", /cables.*would read the same/],
    [
      "is turned by one speaker",
      SQUARE,
      { turn: 90 },
      "inconclusive",
      "turned",
      /cables would read the same/,
    ],
    ["stands low", SQUARE, { at: [0, 0, -0.3] }, "inconclusive", "off-centre", /30 cm below/],
    ["has Y inverted", DOME, { gains: [1, 1, -1, 1] }, "not-ready", "miswired", /Y is inverted/],
    [
      "has X 3 dB up",
      HEXAGON,
      { gains: [1, 1.41, 1, 1] },
      "inconclusive",
      "gain",
      /X is about (2\.9|3\.0) dB louder/,
    ],
    [
      "has X 3 dB up in a square",
      SQUARE,
      { gains: [1, 1.41, 1, 1] },
      "inconclusive",
      "gain",
      /X is about 3.0 dB louder/,
    ],
    [
      "has Y 3 dB down in a square",
      SQUARE,
      { gains: [1, 1, 0.707, 1] },
      "inconclusive",
      "gain",
      /3.0 dB louder than its Y/,
    ],
    ["has no X", SQUARE, { gains: [1, 0, 1, 1] }, "not-ready", "silent", /X \(input 4\) is silent/],
    ["has no Z in a dome", DOME, { gains: [1, 1, 1, 0] }, "not-ready", "silent", /no direction can be found/],
  ])("is named, and no speaker, when it %s", (_, places, options, verdict, code, words) => {
    const result = verifyRoom(places, options);
    expect([result.verdict, ofMicrophone(result)]).toEqual([verdict, [`microphone-${code}`]]);
    expect(messageOf(result, `microphone-${code}`)).toMatch(words);
    expect(faultsOf(result).filter((fault) => !fault.startsWith("microphone"))).toEqual([]);
  });

  it.each([
    ["fuma", "ambix"],
    ["ambix", "fuma"],
  ])("is found to give %s where the rig says %s", (format, declared) => {
    const result = verifyRoom(SQUARE, { format, declared });
    expect(faultsOf(result)).toEqual(["convention-mismatch"]);
    result.room.speakers.forEach(({ measured }, s) => expect(missDeg(measured, SQUARE[s])).toBeLessThan(0.1));
  });

  it("keeps its directions when only W is 3 dB down", () => {
    const result = verifyRoom(SQUARE, { gains: [0.707, 1, 1, 1] });
    expect([result.verdict, ofMicrophone(result)]).toEqual(["ready", ["microphone-gain"]]);
  });

  it("gives no directions and no trims from its capsules' own signals", () => {
    const result = verifyRoom(SQUARE, { format: "a", declared: "fuma" });
    expect([result.findings[0].code, result.room]).toEqual(["not-b-format", null]);
    expect(result.channels.flatMap(({ azimuthDeg, gainTrimDb }) => [azimuthDeg, gainTrimDb])).toEqual(
      Array(8).fill(null),
    );
  });

  it.each([
    [{ inputs: [1, 2, 3] }, {}, /four inputs/],
    [{ inputs: [1, 2, 2, 4] }, {}, /there twice/],
    [{}, { inputs: 1 }, /stands in for the speakers' inputs/],
    [{}, { loopback: { output: 9, input: 4 } }, /microphone X.* uses input 4 too/],
  ])("is refused with %j and %j", (own, keys, words) => {
    const bFormatMicrophone = { format: "ambix", inputs: [1, 2, 3, 4], ...own };
    for (const kind of [{ kind: "chain" }, { format: "fuma", outputs: { W: 1, X: 2, Y: 3 } }])
      expect(() =>
        rigFrom({ ...kind, speakers: undefined, layout: "square", bFormatMicrophone, ...keys }),
      ).toThrow(words);
  });
});
