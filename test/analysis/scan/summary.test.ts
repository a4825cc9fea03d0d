import { expect, it } from "vitest";
import { summariseScan } from "../../../src/analysis/scan/scan-result.js";

const room = { aspectRatio: Math.sqrt(3), frontAngleDeg: 60 };

function run(position, frontAngleDeg, { nfc, findings = [] } = {}) {
  const layout = {
    room,
    frontAngleDeg,
    aspectRatio: 1 / Math.tan((frontAngleDeg * Math.PI) / 360),
    directionErrorDeg: Math.abs(frontAngleDeg - 60) / 2,
    adjust: frontAngleDeg > 60 ? "narrower" : "wider",
  };
  const setting = { name: `At ${position}`, position, nfc, actions: [] };
  return { setting, folder: "", result: { layout, nfc: { present: true }, findings } };
}

const codesOf = (...runs) => summariseScan(runs).findings.map(({ code }) => code);

it("gives no position beyond those scanned, but says which way it lies", () => {
  expect(summariseScan([run(1, 90), run(2, 80)])).toMatchObject({
    bestPosition: null,
    nearestSetting: "At 2",
    summary: expect.stringContaining("narrower than any scanned position"),
  });
});

it("keeps settings with other switches out of the dial", () => {
  const { dial, bestPosition } = summariseScan([run(1.5, 100, { nfc: true }), run(2, 50), run(1, 70)]);
  expect([dial.map(({ name }) => name), bestPosition]).toEqual([["At 1", "At 2"], 1.5]);
});

it("warns of a dial that turns back or does nothing, but not of a dead end", () => {
  expect(codesOf(run(1, 90), run(2, 55), run(3, 70))).toEqual(["irregular-dial"]);
  expect(codesOf(run(1, 90), run(2, 90.01))).toEqual(["irregular-dial"]);
  expect(codesOf(run(1, 90), run(2, 90.01), run(3, 70))).toEqual([]);
});

it("warns of an NFC switch that did nothing", () => {
  expect(codesOf(run(1, 60, { nfc: false }))).toEqual(["setting-not-applied"]);
});

it("names the settings that have a fault", () => {
  const findings = ["dead-channel", "wrong-matrix"].map((code) => ({
    code,
    severity: "error",
    channels: [],
    message: "Oh.",
  }));
  expect(summariseScan([run(1, 90, { findings }), run(2, 50)]).findings).toEqual([
    { ...findings[0], message: 'At "At 1": Oh.' },
  ]);
});

it("says so where no rectangle applies", () => {
  const { setting, result } = run(1, 60);
  const layout = {
    room: null,
    frontAngleDeg: null,
    aspectRatio: null,
    directionErrorDeg: null,
    summary: "Does not apply.",
  };
  expect(summariseScan([{ setting, folder: "", result: { ...result, layout } }])).toMatchObject({
    room: null,
    bestPosition: null,
    nearestSetting: null,
    dial: [],
    summary: "Does not apply.",
  });
});
