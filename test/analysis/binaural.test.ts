import { describe, expect, it } from "vitest";
import { analyseBinaural } from "../../src/analysis/binaural/analyse.js";
import { analysisGridHz } from "../../src/dsp/grid.js";
import {
  BINAURAL,
  CUE_HZ,
  cuesOf,
  harmonics,
  ORDERS,
  rad,
  sphereMode,
  times,
  towards,
  weighted,
  worstErrors,
} from "../support/heads.js";
import { rigFrom } from "../support/rigs.js";

const GRID = analysisGridHz();
const N3D = ORDERS.map((n) => Math.sqrt(2 * n + 1));

/** The exact ambiX decoder on a rigid sphere whose ears sit 10° behind its middle: (ear, Hz) → a value per ACN. */
const sphere =
  (radiusM = 0.0875, turnDeg = 0) =>
  (ear, hz) => {
    const modes = [0, 1, 2].map((n) => sphereMode(n, (2 * Math.PI * hz * radiusM) / 343));
    return harmonics(towards((ear ? -100 : 100) - turnDeg)).map((y, acn) =>
      weighted([modes[ORDERS[acn]]], [(2 * ORDERS[acn] + 1) * y]),
    );
  };
const exact = sphere();
const scaled =
  (gains, decoder = exact) =>
  (ear, hz) =>
    decoder(ear, hz).map((value, acn) => weighted([value], [gains[acn] ?? 0]));
const byOrder = (weights) => scaled(ORDERS.map((n) => weights[n]));
const rightTimes = (filter) => (ear, hz) =>
  exact(ear, hz).map((value) => (ear ? times(value, filter(hz)) : value));
const late = (us, sign = 1) =>
  rightTimes((hz) => [sign * Math.cos(rad(360e-6 * hz * us)), -sign * Math.sin(rad(360e-6 * hz * us))]);
const crossfed = (share) => (ear, hz) =>
  exact(ear, hz).map((value, acn) => weighted([value, exact(1 - ear, hz)[acn]], [1, share]));
const channels =
  (acns, decoder = exact) =>
  (ear, hz) =>
    acns.map((acn) => decoder(ear, hz)[acn]);
const FUMA = channels([0, 3, 1, 2], scaled([Math.SQRT2, 1, 1, 1]));

/** The decoder's channel n is on the rig's output n. */
function analysed(decoder, keys = {}, { sigma = 1e-5, ...changes } = {}) {
  const rig = rigFrom({ ...BINAURAL, ...keys });
  const paths = [0, 1].map((ear) => {
    const values = Array.from(GRID, (hz) => decoder(ear, hz));
    return rig.components.map(({ output }) => {
      const [re, im] = [0, 1].map((part) => GRID.map((_, i) => values[i][output - 1][part]));
      return { response: { re, im, sigma: GRID.map(() => sigma) } };
    });
  });
  const measurement = {
    frequenciesHz: GRID,
    resolutionHz: GRID.map((hz) => hz / 50),
    validBandHz: { lowHz: 20, highHz: 20_000 },
    format: rig.format,
    components: rig.components,
    paths,
    directions: [],
    linearity: { linear: true },
    findings: [],
    ...changes,
  };
  return analyseBinaural(measurement, rig, {});
}
const named = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);
const SECOND = { order: 2 };

describe("the cues of a decoder on a rigid sphere", () => {
  it.each([
    ["ambix", exact],
    ["n3d", scaled(N3D.map((gain) => 1 / gain))],
  ])("are those of the closed form, in %s", (format, decoder) => {
    const { cues, figures } = analysed(decoder, { format, order: 2 });
    expect(cues.map(({ azimuthDeg }) => azimuthDeg)).toEqual(Array.from({ length: 72 }, (_, i) => 5 * i));
    const columns = [0, 1].map((ear) => CUE_HZ.map((hz) => exact(ear, hz)));
    const errors = worstErrors(cues, (azimuth) =>
      cuesOf(columns.map((ear) => ear.map((row) => weighted(row, harmonics(towards(azimuth)))))),
    );
    expect(errors.itdUs).toBeLessThan(0.1);
    expect(errors.ildDb).toBeLessThan(0.02);
    expect(cues[18].itdUs).toBeGreaterThan(700);
    expect(figures.asymmetry).toEqual({ itdUs: 0, ildDb: 0, spectrumDb: 0 });
  });

  it("have a colouration of half the step where the front alone is brighter in half the bands", () => {
    // Above 1.12 kHz, which is 11 of the 22 bands, the gain is 1 + cos(azimuth) / 2.
    const { figures } = analysed((_, hz) => [
      [1, 0],
      [0, 0],
      [0, 0],
      [hz > 1122 ? 0.5 : 0, 0],
    ]);
    const meanGain = (1 + Math.sqrt(0.75)) / 2;
    expect(figures.colourationByAzimuthDb[0]).toBeCloseTo(10 * Math.log10(1.5 / meanGain), 1);
    expect(figures.colourationByAzimuthDb[36]).toBeCloseTo(-10 * Math.log10(0.5 / meanGain), 1);
  });
});

describe("a sound decoder is not accused", () => {
  it.each([
    ["first order", exact, {}],
    ["FuMa", FUMA, { format: "fuma" }],
    ["horizontal", exact, { order: { horizontal: 2 } }],
    ["a small head", sphere(0.072), SECOND],
    ["a large head", sphere(0.105), SECOND],
    ["both ears inverted", scaled(ORDERS.map(() => -1)), {}],
    ["ears 1 dB apart", rightTimes(() => [0.89, 0]), {}],
    ["ears 30 µs apart", late(30), {}],
    ["a head measured 5° askew", sphere(0.0875, 5), SECOND],
  ])("%s", (_, decoder, keys) => {
    const result = analysed(decoder, keys);
    expect([result.verdict, named(result)]).toEqual(["sound", []]);
  });

  it.each([
    [1, [1, 0.577]],
    [2, [1, 0.775, 0.4]],
  ])("max-rE weights of order %i get a remark at most", (order, weights) => {
    const { verdict, findings } = analysed(byOrder(weights), { order });
    expect([verdict, findings.filter(({ severity }) => severity !== "info")]).toEqual(["sound", []]);
  });

  it("bass reverberation as strong as the direct sound makes it inconclusive", () => {
    // A late echo of its own on every path.
    const result = analysed((ear, hz) =>
      exact(ear, hz).map((value, acn) => {
        const phase = rad(360 * hz * (0.031 + 0.0173 * acn + 0.0419 * ear));
        return weighted([value, [Math.cos(phase), Math.sin(phase)]], [1, hz > 1500 ? 0 : acn ? 0.2 : 1.1]);
      }),
    );
    expect([result.verdict, named(result)]).toEqual(["inconclusive", ["info reverberant"]]);
  });

  it("noise makes it inconclusive", () => {
    const result = analysed(exact, {}, { sigma: 0.6 });
    expect([result.verdict, named(result)]).toEqual(["inconclusive", []]);
  });
});

describe("a fault is named", () => {
  const exchanged = (ear, hz) => exact(1 - ear, hz);
  it.each([
    ["exchanged ears", exchanged, {}, ["error channels-swapped"], /input 1 has the left ear/],
    ["an inverted ear", late(0, -1), {}, ["error polarity-inverted"], /One ear is inverted/],
    [
      "both",
      (ear, hz) => late(0, -1)(1 - ear, hz),
      {},
      ["error polarity-inverted", "error channels-swapped"],
      /inverted/,
    ],
    ["half a cycle of delay at 400 Hz", late(1250), {}, ["warning delay-mismatch"], /1250 µs earlier/],
    ["a weak ear", rightTimes(() => [0.5, 0]), {}, ["warning gain-mismatch"], /6.0 dB louder/],
    ["a dead ear", rightTimes(() => [0, 0]), {}, ["error dead-channel"], /right ear \(input 2\)/],
    ["no W", scaled([0, 1, 1, 1]), {}, ["error component-ignored"], /acn0 \(output 1\) reaches neither ear/],
    ["ambiX into FuMa", FUMA, {}, ["error convention-mismatch"], /format: fuma/],
    ["FuMa into ambiX", exact, { format: "fuma" }, ["error convention-mismatch"], /format: ambix/],
    ["N3D into SN3D", exact, { format: "n3d" }, ["error convention-mismatch"], /expects SN3D/],
    [
      "SN3D into N3D",
      scaled(N3D.map((gain) => 1 / gain)),
      SECOND,
      ["error convention-mismatch"],
      /expects N3D/,
    ],
    [
      "the same at first order, where it could be max-rE",
      byOrder([1, 0.577]),
      {},
      ["info convention-mismatch"],
      /max-rE.*N3D/,
    ],
    ["W 3 dB short", byOrder([Math.SQRT1_2, 1]), {}, ["error convention-mismatch"], /W 3 dB stronger/],
    ["X and Y exchanged", channels([0, 3, 2, 1]), {}, ["error channels-swapped"], /from acn3/],
    ["a turned scene", sphere(0.0875, 40), SECOND, ["error scene-turned"], /40° to the left/],
    [
      "U and V exchanged",
      channels([0, 1, 2, 3, 8, 5, 6, 7, 4]),
      SECOND,
      ["warning asymmetric"],
      /Mirrored sources differ/,
    ],
    ["a lower order", byOrder([1, 1, 0]), SECOND, ["warning component-ignored"], /above order 1/],
    ["in-phase weights", byOrder([1, 1 / 3]), {}, ["error weak-cues"], /in-phase/],
    ["crossfeed", crossfed(0.3), SECOND, ["warning weak-cues"], /crossfeed/],
    ["mono", crossfed(1), {}, ["error weak-cues", "error weak-cues"], /is 0 %/],
    [
      "mono in the treble",
      (ear, hz) => (hz > 1500 ? crossfed(1) : exact)(ear, hz),
      {},
      ["error weak-cues"],
      /ILD at the side is 0.0 dB/,
    ],
  ])("%s", (_, decoder, keys, expected, message) => {
    const result = analysed(decoder, keys);
    expect(named(result)).toEqual(expected);
    expect(result.findings[0].message).toMatch(message);
    expect(result.verdict).toBe(expected[0].startsWith("error") ? "faulty" : "sound");
  });
});

describe("a decoder that is not linear", () => {
  const linearity = { linear: false };

  it("has no cues by superposition", () => {
    expect(analysed(exact, {}, { linearity })).toMatchObject({ verdict: "inconclusive", cues: [] });
  });

  it("is judged by the directions that were played", () => {
    const directions = Array.from({ length: 12 }, (_, i) => ({
      azimuthDeg: 30 * i,
      gains: [1, -1].map((side) => {
        const y = side * Math.sin(rad(30 * i));
        const [re, im] = [Math.cos, Math.sin].map((part) =>
          GRID.map((hz) => 2 ** y * part(rad(360 * hz * 400e-6 * y))),
        );
        return { re, im, sigma: GRID.map(() => 1e-5) };
      }),
    }));
    const { verdict, cues } = analysed(crossfed(1), {}, { linearity, directions });
    expect([verdict, cues.length, cues[3].itdUs, cues[3].ildDb]).toEqual(["sound", 12, 800, 12.041]);
  });
});
