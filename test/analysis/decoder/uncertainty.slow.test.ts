import { describe, expect, it } from "vitest";
import { judgeDecoder } from "../../../src/analysis/decoder/judge.js";
import { mean } from "../../../src/dsp/statistics.js";
import { decoderRig, dualBand, measurementOf, rectangle, ring } from "../../support/measurements.js";
import { criterion } from "./support.js";
import { RIG, runs } from "./noisy-runs.js";

const RUNS = Number(process.env.COVERAGE_RUNS ?? 100);

describe("95 % intervals over seeded runs", () => {
  // A knob and an NFC that are a little off, so that no criterion's true value is zero.
  const transfer = dualBand(decoderRig({ speakers: rectangle(32) }), { nfcHz: 24 });
  const truth = judgeDecoder(measurementOf(RIG, transfer), RIG);
  const results = runs(RIG, transfer, RUNS);
  function coverage(name, covers) {
    const share = mean(results.flatMap(covers).map(Number));
    if (process.env.COVERAGE_RUNS) console.log(`${name}: ${(100 * share).toFixed(1)} %`);
    return share;
  }

  it.each(["rV", "rE"])("cover %s about that often", (vector) => {
    const share = coverage(vector, (result) =>
      ["polars", "listenerPolars"].flatMap((key) =>
        result[key].flatMap(({ points }, f) =>
          points.map(
            (point, d) =>
              Math.abs(point[vector] - truth[key][f].points[d][vector]) <= point[`${vector}Uncertainty`],
          ),
        ),
      ),
    );
    expect(share).toBeGreaterThan(0.93);
    expect(share).toBeLessThan(0.975);
  });

  it("cover the NFC corner, and are not much wider than its scatter", () => {
    expect(
      coverage("corner", ({ nfc }) => Math.abs(nfc.cornerHz - 24) <= nfc.cornerUncertaintyHz),
    ).toBeGreaterThan(0.9);
    const scatter = Math.sqrt(mean(results.map(({ nfc }) => (nfc.cornerHz - 24) ** 2)));
    expect(mean(results.map(({ nfc }) => nfc.cornerUncertaintyHz))).toBeLessThan(1.5 * 1.96 * scatter);
  });

  it.each(truth.criteria.map(({ id, value }) => [id, value]))("cover %s", (id, value) => {
    const covers = (result) =>
      criterion(result, id).interval[0] <= value && value <= criterion(result, id).interval[1];
    expect(coverage(id, covers)).toBeGreaterThan(0.92);
  });

  it("leave the shelf unbiased", () => {
    expect(mean(results.map(({ shelf }) => shelf.transitionHz)) / 374.4).toBeCloseTo(1, 2);
  });
});

describe("noise", () => {
  it("never fails a sound decoder, however strong", () => {
    const verdicts = [0.003, 0.01, 0.03, 0.1, 1].map((level) => [
      ...new Set(runs(RIG, undefined, 8, level).map(({ verdict }) => verdict)),
    ]);
    expect(verdicts).toEqual([["ambisonic"], ...Array(4).fill(["inconclusive"])]);
  });

  it("never passes a decoder that is just over a limit", () => {
    const rig = decoderRig({
      speakers: ring(4),
      criteria: { nfcPhaseDeg: 28.5, hfEnergyPercent: 94.4, phaseMatch: 0.09 },
    });
    for (const level of [0.001, 0.01, 0.1]) {
      for (const result of runs(rig, dualBand(rig, { nfcHz: 0, high: [1, 1] }), 8, level)) {
        for (const id of ["nfc", "hf-energy", "phase-match"])
          expect(criterion(result, id).status).not.toBe("pass");
      }
    }
  });
});
