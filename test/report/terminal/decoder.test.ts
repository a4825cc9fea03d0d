import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { decoderText } from "../../../src/report/terminal/decoder.js";
import { runOf, speakerKeys } from "../pages/decoder-runs.js";
import { ring, times } from "../../support/measurements.js";

const textOf = (options = {}) =>
  stripVTControlCharacters(decoderText({ ...runOf(options), reportPath: "report.html" }));

test("a good decoder gets neither advice nor a caveat", () => {
  expect(textOf()).not.toMatch(/Next|faults|interval|no value|exact decoder/);
});

test("on 5.0, says why direction fails and that there is no layout setting", () => {
  const speakers = speakerKeys(ring(5)).map((speaker, s) => ({
    ...speaker,
    azimuth: [0, 30, 110, -110, -30][s],
  }));
  const text = textOf({ keys: { speakers, loopback: undefined } });
  expect(text).toMatch(/layout setting does not apply.*Next: .*spaced too unevenly/s);
  expect(text).not.toContain("lower the order");
});

test("gives the interval behind an inconclusive criterion", () => {
  expect(textOf({ sigma: 0.02, seed: 1 })).toMatch(/inconclusive .*; 95 % interval [\d.]+°? to [\d.]+/);
});

test("with a wiring fault, doubts the shelf and NFC figures", () => {
  const text = textOf({ alter: (transfer) => (s, c, hz) => times(transfer(s, c, hz), s === 2 ? -1 : 1) });
  expect(text).toMatch(/These figures include the faults named below.*RB is inverted/s);
});

test("says why a criterion has no value", () => {
  expect(textOf({ decoder: { low: [1, 0], high: [1, 0] } })).toMatch(
    /direction +fail +no value: r[VE] or the pressure vanishes/,
  );
});

test("explains HF energy above 100 %, and keeps azimuths in sentences within ±180°", () => {
  // X three times too strong against Y is the regular-polygon matrix on this rectangle.
  const options = { alter: (transfer) => (s, c, hz) => times(transfer(s, c, hz), [1, 1.5, 0.5][c]) };
  expect(textOf(options)).toMatch(/hf-energy +pass +1[01]\d.*above the exact decoder's best/);
  const { criteria } = runOf({
    alter: (transfer) => (s, c, hz) => times(transfer(s, c, hz), s === 0 ? 2 : 1),
  }).result;
  const behind = criteria.filter(({ id, worst }) => id !== "hf-energy" && worst.azimuthDeg > 180);
  expect(behind.length).toBeGreaterThan(0);
  for (const { worst, message } of behind)
    expect(message).toContain(`azimuth ${Math.round(worst.azimuthDeg) - 360}°`);
});
