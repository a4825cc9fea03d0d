import { describe, expect, it } from "vitest";
import { expectNear } from "../../support/matrices.js";
import { delay, fullAcns, highPass, horizontalAcns } from "../../support/measurements.js";
import { energyPreserving, LAYOUTS, plainAllrad } from "../../support/plain-allrad.js";
import { check, csvOf, FAULTS, missOf, rigFor, swapped, withGains, withMatrices } from "./bench.js";

const speakers = LAYOUTS["7.1.4"];
const unit = { speakers, acns: fullAcns(2), matrix: plainAllrad(speakers, 2) };
const rig = rigFor(unit, csvOf(unit));
const quieter = (of, s) => withGains(of, (k) => (k === s ? 10 ** -0.05 : 1));

describe("a sound unit", () => {
  it("matches, whatever its gain, delay and polarity", () => {
    const result = check(rig, unit, { sigma: 0, tolerance: 0 });
    expect(result).toMatchObject({ matches: true, findings: [] });
    // The coupling capacitor takes 0.18 % off 50 Hz.
    expectNear([result.errorPercent, result.gainDb], [0.04, 20 * Math.log10(0.45)], 0.01);
  });

  it.each([
    ["1 % parts", unit, { tolerance: 0.02 }],
    ["noise 26 dB down", unit, { sigma: 0.002 }],
    [
      "trims of 0.2 dB and skews of a quarter sample",
      {
        ...unit,
        stages: speakers.map((_, s) => ({ gain: 1 + 0.023 * (s % 2), seconds: (s % 3) / 8 / 48000 })),
      },
      {},
    ],
    [
      "skew between its components too",
      { ...unit, filter: (s, c, hz) => delay(hz, ((c % 2) + (s % 2)) / 3 / 48000) },
      {},
    ],
  ])("is not blamed for %s", (_, sound, options) => {
    expect(check(rig, sound, options)).toMatchObject({ matches: true, findings: [] });
  });

  it("may be silent where its file is, and do as it likes on a subwoofer", () => {
    const meant = {
      ...withGains(unit, (s) => (s === 2 ? 0 : 1)),
      speakers: speakers.with(5, { ...speakers[5], role: "subwoofer" }),
    };
    const own = rigFor(meant, csvOf(meant));
    expect(
      check(
        own,
        withGains(meant, (s) => (s === 5 ? -3 : 1)),
      ),
    ).toMatchObject({ matches: true, findings: [] });
    expect(check(own, swapped(meant, 0, 2)).named).toEqual(["channels-swapped S1 S3"]);
    expect(check(own, unit).named).toEqual(["wrong-matrix S3"]);
  });
});

describe("a fault", () => {
  it.each(Object.keys(FAULTS))("is named: %s", (fault) =>
    expect(missOf(rig, unit, fault, 3)).toBeUndefined(),
  );

  it("shows in the error and in its row of the difference", () => {
    const { errorPercent, differencePercent } = check(rig, quieter(unit, 4), { sigma: 0, tolerance: 0 });
    const powers = unit.matrix.map((row) =>
      row.reduce((total, gain, c) => total + gain ** 2 / (2 * Math.floor(Math.sqrt(c)) + 1), 0),
    );
    expectNear(
      errorPercent,
      100 * (1 - 10 ** -0.05) * Math.sqrt(powers[4] / powers.reduce((a, b) => a + b)),
      0.01,
    );
    expect(differencePercent.map((row) => Math.max(...row) > 0.1)).toEqual(speakers.map((_, s) => s === 4));
  });

  it.each([
    [
      "three at once",
      withGains(quieter(swapped(unit, 0, 8), 4), (s) => (s === 6 ? -1 : 1)),
      ["channels-swapped S1 S9", "polarity-inverted S7", "gain-mismatch S5"],
    ],
    [
      "a convention and a speaker",
      quieter(FAULTS["FuMa for ACN"](unit)[0], 4),
      ["convention-mismatch", "gain-mismatch S5"],
    ],
    [
      "a component and a speaker",
      withGains(unit, (s, acn) => (s === 6 ? 0.7 : 1) * (acn === 7 ? -1 : 1)),
      ["polarity-inverted acn7", "gain-mismatch S7"],
    ],
    ["a component 1 dB high", withGains(unit, (_, acn) => (acn === 6 ? 1.122 : 1)), ["gain-mismatch acn6"]],
    ["a mirror", withGains(unit, (_, acn) => ([1, 4, 5].includes(acn) ? -1 : 1)), ["field-mirrored"]],
    [
      "too low an order",
      withGains(unit, (_, acn) => Number(acn < 4)),
      ["component-ignored acn4 acn5 acn6 acn7 acn8"],
    ],
    [
      "outputs moved along",
      withMatrices(unit, (rows) => rows.map((_, s) => rows[s > 8 ? s - 1 : s])),
      ["channels-swapped S10 S11"],
    ],
    ["one wrong gain", withGains(unit, (s, acn) => (s === 3 && acn === 1 ? 0.5 : 1)), ["wrong-matrix S4"]],
    [
      "an equaliser on one speaker",
      { ...unit, filter: (s, _, hz) => (s === 1 ? highPass(hz, 80) : 1) },
      ["response-mismatch S2"],
    ],
    ["an equaliser on all", { ...unit, filter: (_s, _c, hz) => highPass(hz, 80) }, ["response-mismatch"]],
    ["another decoder", { ...unit, matrix: energyPreserving(speakers, 2) }, ["wrong-matrix"]],
  ])("is named: %s", (_, faulty, named) => {
    const result = check(rig, faulty);
    expect([result.matches, result.named.toSorted()]).toEqual([false, named.toSorted()]);
  });

  it("gives both accounts where two measure the same", () => {
    const ring = {
      speakers: LAYOUTS["5.0"],
      acns: horizontalAcns(1),
      matrix: plainAllrad(LAYOUTS["5.0"], 1),
    };
    const [finding] = check(rigFor(ring, csvOf(ring)), FAULTS["weights twice"](ring)[0]).findings;
    expect(finding.message).toMatch(/the same if instead/);
    expect(finding.message).toMatch(/applied twice/);
  });

  it("may be the interface's own when that is not calibrated", () => {
    const { findings } = check(rig, quieter(unit, 4), { findings: [{ code: "uncalibrated" }] });
    expect(findings).toMatchObject([
      { severity: "warning", message: expect.stringMatching(/ambirig calibrate/) },
    ]);
  });
});

it.each([
  ["noise", { sigma: 0.02 }, /too noisy/],
  ["steering", { linearity: { linear: false } }, /not linear/],
])("gives no answer through %s", (_, options, summary) => {
  expect(check(rig, unit, options)).toMatchObject({
    matches: null,
    named: ["reference-unchecked"],
    summary: expect.stringMatching(summary),
  });
});
