import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { designDecoder, designResponses } from "../../../src/ambisonics/design/design.js";
import { aspectOfKnob, knobOfAspect } from "../../../src/devices/simulated/minim.js";
import { trueResponse } from "./true-response.js";
import { packagePath } from "../../../src/package.js";
import { loadRig } from "../../../src/kinds/load.js";
import { phasor, ratio, sizeOf, toneAudio } from "../../support/tones.js";
import { benchWith, expectNear, IDEAL, polar, QUIET } from "./bench.js";

const BAND_HZ = [20, 380, 3000, 20_000];
const at = (response, i) => ({ re: response.re[i], im: response.im[i] });

/** The gains that the shelves leave alone, as [speaker][component]. */
const bassMatrix = (rig) => trueResponse(rig, [0], { nfc: false }).map((row) => row.map(({ re }) => re[0]));
const near = (rows) => rows.map((row) => row.map((value) => expect.closeTo(value, 3)));
const cabled = (azimuths) =>
  azimuths.map((azimuth, s) => ({ name: `S${s}`, azimuth, distance: 2, input: s + 1 }));

describe("the simulated Minim", () => {
  it("is the decoder of Heller et al., Appendix A", async () => {
    const { responseTo } = await benchWith(IDEAL);
    // Eq. 25, 26 and 42, through the bilinear transform of Eq. 41.
    const warped = (hz, cornerHz) =>
      Math.tan((Math.PI * hz) / 48000) / Math.tan((Math.PI * cornerHz) / 48000);
    const columns = [
      { gain: Math.SQRT2 / 4, high: 1.224745, signs: [1, 1, 1, 1] },
      { gain: 0.288675, high: 0.866025, signs: [1, 1, -1, -1] },
      { gain: 0.5, high: 0.866025, signs: [1, -1, -1, 1] },
    ];
    for (const [c, { gain, high, signs }] of columns.entries()) {
      const response = await responseTo(c + 1, BAND_HZ);
      for (const hz of BAND_HZ) {
        const x = warped(hz, 380);
        const nfcAngle = c === 0 ? 0 : Math.atan(1 / warped(hz, 343 / (4 * Math.PI)));
        const size = (gain * Math.cos(nfcAngle) * (1 + high * x * x)) / (1 + x * x);
        signs.forEach((sign, s) =>
          expectNear(response(s + 1, hz), polar(sign * size, nfcAngle - 2 * Math.atan(x))),
        );
      }
    }
  });

  it("turns from 1:2 to 2:1 on a nonlinear pot", async () => {
    for (const [knob, aspect] of [
      [0, 0.5],
      [1, 2],
      [knobOfAspect(1.3), 1.3],
    ]) {
      const [[, x, y]] = bassMatrix((await benchWith({ ...IDEAL, knob })).rig);
      expect([y / x, aspectOfKnob(knob)]).toEqual([expect.closeTo(aspect, 9), expect.closeTo(aspect, 9)]);
    }
    expect(aspectOfKnob(0.5)).toBeGreaterThan(1.3);
  });

  it("has parts within their tolerance, which leave the knob's scale true", async () => {
    const [built, ideal] = [
      await benchWith({ aspect: 1.5, couplingHz: 0 }),
      await benchWith({ ...IDEAL, aspect: 1.5 }),
    ];
    const [real, nominal] = [bassMatrix(built.rig), bassMatrix(ideal.rig)];
    const errors = real.flatMap((row, s) => row.map((gain, c) => Math.abs(gain / nominal[s][c] - 1)));
    expect(Math.max(...errors)).toBeGreaterThan(0.005);
    expect(Math.max(...errors)).toBeLessThan(0.025);
    const total = (c) => real.reduce((sum, row) => sum + Math.abs(row[c]), 0);
    expect(total(2) / total(1)).toBeCloseTo(1.5, 9);
  });

  it.each([[[90, 30, -150, -30, 150, -90]], [[0, 60, 120, 180, -120, -60]]])(
    "feeds the hexagon %j",
    async (azimuths) => {
      const { rig } = await benchWith(
        { ...IDEAL, unit: "minim" },
        {
          speakers: cabled(azimuths),
          loopback: undefined,
          format: "ambix",
          outputs: { acn1: 1, acn0: 2, acn3: 3 },
        },
      );
      const radians = azimuths.map((azimuth) => (azimuth * Math.PI) / 180);
      expect(bassMatrix(rig)).toEqual(
        near(radians.map((angle) => [Math.sin(angle) / 3, 1 / 6, Math.cos(angle) / 3])),
      );
    },
  );

  it("follows its knob and NFC switch in an open stream", async () => {
    const { audio } = await benchWith({ ...IDEAL, realTime: false, aspect: 1, nfc: false });
    const period = {
      sampleRate: 48000,
      channels: toneAudio({ 3: [30] }, { seconds: 0.2 }).channels.map((c) => c.slice(4800)),
    };
    const pieces = audio.stream(period)[Symbol.asyncIterator]();
    const level = async () => {
      const samples = [];
      while (samples.length < 24_000) samples.push(...(await pieces.next()).value.channels[0]);
      return sizeOf(phasor({ sampleRate: 48000, channels: [samples] }, 1, 30, [0.3, 0.5]));
    };
    const square = await level();
    audio.simulated.setKnob(1);
    const narrow = await level();
    audio.simulated.setNfc(true);
    expect(narrow / square).toBeCloseTo(Math.sqrt(5 / 2), 4);
    expect((await level()) / narrow).toBeCloseTo(30 / Math.hypot(30, 27.295), 3);
  });

  it("is refused where it cannot be cabled, and so is a knob that is not there", async () => {
    await expect(benchWith({ unit: "minim" }, { layout: "octagon", loopback: undefined })).rejects.toThrow(
      /rectangle or a hexagon/,
    );
    await expect(benchWith({ unit: "designed", knob: 0.5 })).rejects.toThrow(/no layout knob/);
    const { audio } = await benchWith({}, { layout: "5.0", loopback: undefined });
    expect(() => audio.simulated.setKnob(0.5)).toThrow(/no layout knob/);
  });
});

describe("the other simulated decoders", () => {
  it("play the rig's design, with each speaker's own delay, gain and NFC", async () => {
    const speakers = cabled([0, 60, 120, 180, -120, -60]).map((each, s) => ({
      ...each,
      distance: 2 + 0.137 * s,
    }));
    const keys = { speakers, format: "ambix", order: { horizontal: 2 }, loopback: { output: 6, input: 7 } };
    const { rig, responseTo } = await benchWith(QUIET, keys);
    const frequenciesHz = [20, 380, 20_000];
    const analog = designResponses(designDecoder(rig), frequenciesHz);
    const c = rig.components.findIndex(({ acn }) => acn === 8);
    const response = await responseTo(rig.components[c].output, frequenciesHz);
    // The bilinear transform bends the frequency axis, so the top of the band is near the analog design only.
    const limits = [{ deg: 0.01 }, {}, { db: 0.01, deg: 2.5 }];
    speakers.forEach((_, s) =>
      frequenciesHz.forEach((hz, i) => expectNear(response(s + 1, hz), at(analog[s][c], i), limits[i])),
    );
  });

  it("regular-polygon aims a microphone at each speaker, which is exact on a regular layout", async () => {
    const [first] = bassMatrix((await benchWith({ ...IDEAL, unit: "regular-polygon" })).rig);
    expect([first]).toEqual(near([[Math.SQRT2 / 4, Math.sqrt(3) / 4, 1 / 4]]));
    for (const keys of [
      { layout: "octagon", order: { horizontal: 3 } },
      { layout: "dodecahedron", order: 2 },
    ]) {
      const rigOf = async (unit) => (await benchWith({ unit }, { ...keys, loopback: undefined })).rig;
      expect(bassMatrix(await rigOf("regular-polygon"))).toEqual(near(bassMatrix(await rigOf("designed"))));
    }
  });

  it("single-band is flat, and unmatched-shelves parts velocity from pressure at the crossover", async () => {
    const flat = await (
      await benchWith({ ...IDEAL, unit: "single-band", nfc: false })
    ).responseTo(3, BAND_HZ);
    for (const hz of BAND_HZ) expectNear(flat(1, hz), polar(0.5));
    const { responseTo } = await benchWith({ ...IDEAL, unit: "unmatched-shelves", nfc: false });
    const [w, y] = [await responseTo(1, [380]), await responseTo(3, [380])];
    expect(ratio(y(1, 380), w(1, 380)).deg).toBeCloseTo(
      ((Math.atan(0.866025) - Math.atan(1.224745)) * 180) / Math.PI,
      2,
    );
  });

  it("steering treats one component as the plain unit does, but favours a real source's speaker", async () => {
    const [plain, steered] = [await benchWith(IDEAL), await benchWith({ ...IDEAL, unit: "steering" })];
    expectNear((await steered.responseTo(2, [1000]))(1, 1000), (await plain.responseTo(2, [1000]))(1, 1000));
    const source = toneAudio({ 1: [1000], 2: [1000], 3: [1000] });
    [Math.SQRT1_2, Math.sqrt(3) / 2, 1 / 2].forEach(
      (gain, c) => (source.channels[c] = source.channels[c].map((x) => gain * x)),
    );
    const [before, after] = [await plain.play(source), await steered.play(source)];
    const change = (input) => sizeOf(phasor(after, input, 1000)) / sizeOf(phasor(before, input, 1000));
    expect(change(1)).toBeGreaterThan(1.5);
    expect(change(3)).toBeLessThan(0.5);
  });
});

describe("the true response", () => {
  const faults = [
    { speaker: "LF", swappedWith: "RB", gainDb: -1.5 },
    { speaker: "rf", inverted: true, delayUs: -37.3, crosstalkFrom: "LB", crosstalkDb: -20 },
    { component: "X", swappedWith: "Y", delayUs: 10.4 },
    { component: "W", crosstalkFrom: "X", crosstalkDb: -12 },
  ];

  it.each([44_100, 192_000])("is what the faulty unit does to a signal at %d Hz", async (sampleRate) => {
    const { rig, responseTo } = await benchWith({ ...QUIET, thdPercent: 0, faults }, { sampleRate });
    const truth = trueResponse(rig, BAND_HZ);
    for (const c of [0, 1, 2]) {
      const response = await responseTo(c + 1, BAND_HZ);
      truth.forEach((row, s) => BAND_HZ.forEach((hz, i) => expectNear(response(s + 1, hz), at(row[c], i))));
    }
  });

  it("is out of reach of everything that measures or analyses", () => {
    const sources = readdirSync(packagePath("src"), { recursive: true })
      .map((name) => name.replaceAll("\\", "/"))
      .filter((name) => name.endsWith(".ts") && !name.startsWith("devices/simulated/"));
    const mentioning = (pattern) =>
      sources.filter((name) => pattern.test(readFileSync(packagePath("src", name), "utf8")));
    expect(mentioning(/true-response/)).toEqual([]);
    // The arrow keys start from where the knob stands, as a hand would; the index exports the settings' type.
    const allowed = ["cli/commands/knob.ts", "index.ts"];
    expect(mentioning(/["/]simulated\/.*\.js"/).filter((name) => !allowed.includes(name))).toEqual([
      "devices/backends.ts",
    ]);
    const simulator = readdirSync(packagePath("src/devices/simulated"), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => readFileSync(packagePath("src/devices/simulated", name), "utf8"));
    expect(simulator.join("")).not.toMatch(/from ".*(measure\/|analysis\/|resample|true-response)/);
  });

  it("of the third-order example makes pressure from W alone", () => {
    const rig = loadRig(packagePath("rigs/simulated-third-order.yaml"));
    const pressure = bassMatrix(rig).reduce((total, row) => total.map((sum, c) => sum + row[c]));
    expect([pressure]).toEqual(near([[1, ...Array(15).fill(0)]]));
  });
});
