import { beforeAll, describe, expect, it } from "vitest";
import { throughBench, withNoise, worstErrors } from "../support/paper-bench.js";
import { rigFrom } from "../support/rigs.js";
import { calibrationCaptures, calibrationOf, measurementOf, stimulusOf } from "../support/takes.js";
import { truth, show, expectWithin } from "./accuracy.js";

let passes, calibration;
beforeAll(() => {
  passes = calibrationCaptures(rigFrom());
  calibration = calibrationOf(rigFrom(), passes);
});

describe.each(["sweep", "mls"])("by %s, behind unequal converters", (type) => {
  const rig = rigFrom({ excitation: { type } });
  let clean;
  beforeAll(() => void (clean = throughBench(stimulusOf(rig), truth)));

  it("is within 0.02 dB and 0.1° when calibrated, and not otherwise", () => {
    const capture = withNoise(clean);
    const measurement = measurementOf(rig, capture, calibration);
    expectWithin(`${type}, calibrated`, worstErrors(measurement, truth), 0.02, 0.1);
    expect(measurement.findings).toEqual([]);
    expect(measurement.timing.driftPpm).toBe(0);
    // The bench's latency, both skews of the loopback, and 0.26 samples of roll-off.
    expect(measurement.timing.latencySamples).toBeCloseTo(1777 + 0.8 + 0.25 + 0.26, 1);
    expect(measurement.speakers[0].noise.noiseDbfs).toBeCloseTo(-100 + 10 * Math.log10(20 / 24), 0);

    const uncalibrated = worstErrors(measurementOf(rig, capture), truth);
    show(`${type}, uncalibrated`, uncalibrated);
    expect(uncalibrated.db).toBeGreaterThan(1);
    expect(uncalibrated.deg).toBeGreaterThan(90);
  });

  it("gives impulse responses whose own spectrum is the truth", () => {
    const { paths } = measurementOf(rig, withNoise(clean), calibration);
    const { startFrame, samples } = paths[2][1].impulse;
    for (const hz of [100, 1000, 15_000]) {
      const at = (turn) =>
        samples.reduce((total, x, n) => total + x * turn((-2 * Math.PI * hz * (n + startFrame)) / 48000), 0);
      const [re, im] = truth(2, 1, hz);
      expect(Math.hypot(at(Math.cos) - re, at(Math.sin) - im)).toBeLessThan(1e-3);
    }
  });
});
