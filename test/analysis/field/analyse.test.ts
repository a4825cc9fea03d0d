import { describe, expect, it } from "vitest";
import { compareRuns } from "../../../src/analysis/compare/compare.js";
import { compareFields } from "../../../src/analysis/compare/kinds/field.js";
import { fieldPage } from "../../../src/report/pages/field/page.js";
import { exactErrors, gridOf, ringOf, WOOFER, worstErrors } from "../../support/field.js";
import { filter, lowPass, responseOf, scale, wholeDelay } from "../../support/flaws/signal.js";
import {
  analysed,
  codesOf,
  expectClosedForm,
  FLOOR,
  mapped,
  radiusAt,
  ROOM,
  runOf,
  SMALL,
  SQUARE,
} from "./runs.js";

describe("the field of point sources", () => {
  it("is the closed form in free field, at the very frequencies asked for", () => {
    const result = analysed({ keys: mapped({ azimuthDeg: -110, frequenciesHz: [100, 440, 2000] }) });
    expect(result.findings).toEqual([]);
    expect(result.soundField).toMatchObject({
      measured: true,
      firstReflectionMs: null,
      frequenciesHz: [100, 440, 2000],
    });
    expect(result.soundField.points).toHaveLength(75);
    expectClosedForm(result.soundField.points, SQUARE, { deg: -110 });
  });

  it("is that of the direct sound in a room, and not once the window lets the room in", () => {
    const { soundField, findings } = analysed({ walls: ROOM });
    expect(soundField.firstReflectionMs).toBeCloseTo((1000 * (Math.hypot(2, 3.2) - 2)) / 343, 1);
    expect(codesOf({ findings })).toEqual([]);
    expectClosedForm(soundField.points, SQUARE);
    const open = analysed({ walls: ROOM, keys: { acoustic: { windowMs: 30 } } });
    expect(worstErrors(open.soundField.points, SQUARE).db).toBeGreaterThan(1);
    expect(open.findings[0].message).toContain("include the room");
  });

  it("says which places a near floor leaves in doubt, and is right at the others", () => {
    const result = analysed({
      walls: FLOOR,
      microphones: gridOf(9, 0.15),
      keys: mapped({ frequenciesHz: [250, 1000] }),
    });
    const { points } = result.soundField;
    expect(result.findings[0]).toMatchObject({
      code: "window-short",
      message: expect.stringContaining("all at 250 Hz"),
    });
    expectClosedForm(
      points.filter(({ trusted }) => trusted),
      SQUARE,
    );
    expect(points.at(-1).trusted).toBe(false);
  });

  it.each([
    ["the rear pair", (s) => (s === 1 || s === 2 ? 3 : 2)],
    ["one speaker", (s) => (s === 3 ? 2.6 : 2)],
  ])("does not take %s, further off than the rig knows, for a reflection", (_, distanceM) => {
    const speakers = ringOf(1, { distanceM, sections: [WOOFER] });
    const result = analysed({ speakers, walls: [[2, -2.6, 0.8]], keys: mapped({ frequenciesHz: [1000] }) });
    expect(codesOf(result)).toEqual(["delay-mismatch"]);
    expectClosedForm(result.soundField.points, speakers);
  });

  it("does not take a room for late speakers where the layout is lopsided", () => {
    const speakers = SQUARE.filter((_, s) => s !== 1);
    const result = analysed({ speakers, walls: ROOM });
    expect(codesOf(result)).toEqual([]);
    expectClosedForm(result.soundField.points, speakers);
  });

  it("leaves out what reaches the inputs by wire", () => {
    const through = (x) => x.with(0, x[0] + 0.2);
    expectClosedForm(analysed({ through }).soundField.points, SQUARE);
  });

  it("does not leave the speakers out as reflections of a leak that comes after the electronics", () => {
    const leaky = (x) => wholeDelay(200)(x).with(60, 0.09);
    const result = analysed({ through: leaky });
    expect(codesOf(result)).toEqual(["leak"]);
    expectClosedForm(result.soundField.points, SQUARE);
    const alone = analysed({ through: (x, { xM, yM }) => (xM || yM ? wholeDelay(200)(x) : leaky(x)) });
    expect([codesOf(alone), alone.soundField.firstReflectionMs]).toEqual([["delay-mismatch"], null]);
  });

  it("is scaled to the microphone nearest the centre, and can want a point source", () => {
    const microphones = [
      { x: 0.4, y: 0.1 },
      { x: 0.03, y: -0.02 },
      { x: -0.2, y: 0.33 },
    ].map((place, i) => ({ ...place, input: i + 1 }));
    const result = analysed({ microphones, keys: mapped({ distanceM: 2 }) });
    expectClosedForm(result.soundField.points, SQUARE, { distanceM: 2, centre: microphones[1] });
    expect(fieldPage(result, runOf().rig)).toContain("Measured: pressure amplitude");
  });

  it("warns when no microphone is near the centre", () => {
    const result = analysed({ microphones: gridOf(2, 0.4), keys: mapped({ frequenciesHz: [250] }) });
    expect([codesOf(result), radiusAt(result.soundField, 250)]).toEqual([["off-centre"], null]);
  });

  it("has each microphone's calibration and sensitivity taken out", () => {
    const sectionsOf = (input) => [lowPass(1000 * input)];
    const fileOf = (input) =>
      [100, 250, 1000, 2000, 8000].map((hz) => {
        const [re, im] = responseOf(sectionsOf(input), hz, 48000);
        return `${hz} ${20 * Math.log10(Math.hypot(re, im))} ${(180 / Math.PI) * Math.atan2(im, re)}\n`;
      });
    const { soundField } = analysed({
      microphones: SMALL.map((one) => ({
        ...one,
        calibration: `${one.input}.cal`,
        sensitivityDb: one.input - 30,
      })),
      attachments: Object.fromEntries(
        [1, 2, 3, 4, 5].map((input) => [`${input}.cal`, fileOf(input).join("")]),
      ),
      through: (x, { input }) => scale(filter(sectionsOf(input), 48000)(x), 10 ** (input / 20)),
    });
    expectClosedForm(soundField.points, SQUARE);
  });
});

it("predicts from the decoder's own file", () => {
  const speakers = SQUARE.map((one) => ({ ...one, gains: one.gains.map((gain, c) => (c ? 0.6 : 1) * gain) }));
  const { prediction } = analysed({
    keys: {
      reference: "own.csv",
      speakers: speakers.map(({ deg }, s) => ({ name: `S${s}`, azimuth: deg, distance: 2 })),
    },
    attachments: { "own.csv": ["acn0,acn1,acn3", ...speakers.map(({ gains }) => gains.join())].join("\n") },
  });
  expect(prediction.basis).toContain("own.csv");
  expectClosedForm(prediction.points, speakers);
});

describe("the spacing", () => {
  it("is too coarse from half a wavelength, in a grid's coarser direction", () => {
    const microphones = SMALL.map((one) => ({ ...one, x: 2 * one.x }));
    const { findings, soundField } = analysed({ microphones });
    expect(findings[0]).toMatchObject({
      code: "spacing-coarse",
      message: expect.stringMatching(/10.0 cm apart.* At 2 kHz /),
    });
    const directed = soundField.points.filter(({ directionErrorDeg }) => directionErrorDeg !== null);
    expect([...new Set(directed.map(({ frequencyHz }) => frequencyHz))]).toEqual([250, 1000]);
    expect(radiusAt(soundField, 2000)).toBeNull();
  });

  it.each([
    [5, "zone-partial"],
    [1, undefined],
  ])("of a line of %i gives no intensity", (count, code) => {
    const result = analysed({ microphones: SMALL.slice(10, 10 + count) });
    expect(result.soundField.points.map(({ directionErrorDeg }) => directionErrorDeg)).toEqual(
      Array(3 * count).fill(null),
    );
    expect(result.findings.at(-1)?.code).toBe(code);
    expect(fieldPage(result, runOf().rig)).not.toContain("Measured: intensity");
  });
});

describe("a fault of the bench", () => {
  it("that lets only a leak through gives no field", () => {
    const result = analysed({ through: (x, { input }) => x.fill(0).with(60, 0.01 * input) });
    expect([result.verdict, codesOf(result)]).toEqual(["inconclusive", expect.arrayContaining(["leak"])]);
  });

  const on = (wanted, change) => (x, microphone) => (wanted(microphone) ? change(x) : x);
  it.each([
    [
      "dead-channel",
      "input 3",
      {
        through: on(
          ({ input }) => input === 3,
          (x) => x.fill(0),
        ),
      },
    ],
    [
      "polarity-inverted",
      "input 2",
      {
        through: on(
          ({ input }) => input === 2,
          (x) => scale(x, -1),
        ),
      },
    ],
    [
      "delay-mismatch",
      "group 4 (1.",
      {
        through: on(
          ({ group }) => group > 3,
          (x) => wholeDelay(64)(x),
        ),
      },
    ],
    ["group-repeated", "Group 5", { placeOf: ({ xM, yM }) => ({ x: Math.min(xM, 0.05), y: yM }) }],
  ])("is named as %s, and not laid to the decoder", (code, words, options) => {
    const result = analysed({ walls: ROOM, ...options });
    const errors = result.findings.filter(({ severity }) => severity === "error");
    expect(errors).toMatchObject([{ code, message: expect.stringContaining(words) }]);
    expect(result.verdict).toBe("inconclusive");
  });

  it.each([
    ["steps of 5 mm", { microphones: gridOf(3, 0.005) }],
    ["a wide grid over a floor", { microphones: gridOf(5, 0.5), walls: FLOOR }],
    [
      "a speaker of the wrong polarity",
      {
        speakers: SQUARE.with(0, { ...SQUARE[0], gains: SQUARE[0].gains.map((gain) => -gain) }),
        microphones: gridOf(5, 0.4),
      },
    ],
    ["a speaker half a metre from a corner", { microphones: gridOf(5, 0.53), walls: ROOM }],
    ["a sparse cross", { microphones: gridOf(3, 0.8).filter(({ x, y }) => !x || !y), walls: ROOM }],
  ])("is not found in %s", (_, options) => {
    const { findings } = analysed(options);
    expect(findings.filter(({ severity, code }) => severity === "error" || code === "gain-mismatch")).toEqual(
      [],
    );
  });

  it.each([
    [[3], 2, "about 6 dB louder", 0.05],
    [[1, 2], 0.25, "about 1[23] dB quieter", 0.05],
    [[1], 0.25, "about 12 dB quieter", 0.1],
  ])("is a warning where inputs %j have a gain of %d", (wrong, gain, words, stepM) => {
    const { verdict, findings } = analysed({
      walls: ROOM,
      microphones: gridOf(5, stepM),
      through: on(
        ({ input }) => wrong.includes(input),
        (x) => scale(x, gain),
      ),
    });
    expect(verdict).toBe("measured");
    expect(findings.filter(({ code }) => code === "gain-mismatch").map(({ message }) => message)).toEqual(
      wrong.map((input) => expect.stringMatching(new RegExp(`input ${input} .* is ${words}`))),
    );
  });
});

describe("a comparison", () => {
  const first = runOf({ rms: 1e-4, walls: ROOM });
  const compared = (run) => compareRuns("field", compareFields([first, run]));

  it("finds no difference in other noise, another room and a rig that maps another source", () => {
    const comparison = compared(runOf({ rms: 1e-4, seed: 2, keys: mapped({ azimuthDeg: 10 }) }));
    expect(comparison.differs).toBe(false);
    expect(comparison.findings.map(({ code }) => code)).toEqual(["method-differs", "method-differs"]);
  });

  it("gives the closed form's widest gap between two decoders", () => {
    const speakers = SQUARE.map((one) => ({
      ...one,
      gains: one.gains.map((gain, c) => (c ? 0.7 : 1) * gain),
    }));
    const { figures } = compareRuns("field", compareFields([runOf(), runOf({ speakers })]));
    const gaps = SMALL.map(
      (place) => exactErrors(speakers, place, 250).deg - exactErrors(SQUARE, place, 250).deg,
    );
    const [difference] = figures.find(({ id }) => id === "phase-error").differences;
    expect(difference.withinUncertainty).toBe(false);
    expect(Math.abs(Math.abs(difference.value) - Math.max(...gaps.map(Math.abs)))).toBeLessThan(0.05);
  });
});
