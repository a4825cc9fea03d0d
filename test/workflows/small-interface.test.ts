import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { calibrate, knob } from "../../src/index.js";
import { nextPatch, ringAmong } from "../../src/measure/calibration/patches.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { unit } from "./knob-rigs.js";

describe("with no input left for a loopback", () => {
  it("the gauge is within 0.1° behind skewed converters, once calibrated", async () => {
    const rig = rigFrom(
      {
        interface: unit({ knob: 1, perfectInterface: false }),
        loopback: undefined,
        calibration: "c.json",
        excitation: { seconds: 0.25 },
      },
      { folder: scratchFolder() },
    );
    await calibrate(rig);
    const { result } = await knob(rig, { seconds: 1 });
    expect(result.readings.at(-1).frontAngleDeg).toBeCloseTo((2 * Math.atan(1 / 2) * 180) / Math.PI, 1);
  });

  it("every patch that is asked for shows its latency, and ties more channels, on any interface", () => {
    const count = fc.integer({ min: 2, max: 12 });
    const ports = (length, side) => Array.from({ length }, (_, k) => ({ name: "", [side]: k + 1, group: 1 }));
    const property = fc.property(count, count, (outputs, inputs) => {
      const rig = { kind: "decoder", components: ports(outputs, "output"), speakers: ports(inputs, "input") };
      const known = nextPatch(rig, []);
      for (let patch, passes = 1; (patch = nextPatch(rig, known)).length > 0; known.push(...patch)) {
        expect(ringAmong(patch, known)).toBeDefined();
        for (const side of ["output", "input"])
          expect(new Set(patch.map((cable) => cable[side])).size).toBe(patch.length);
        expect(++passes).toBeLessThanOrEqual(
          2 + Math.ceil(Math.abs(outputs - inputs) / (Math.min(outputs, inputs) - 1)),
        );
      }
    });
    fc.assert(property, { seed: 1 });
  });
});
