import { describe, expect, it } from "vitest";
import { measured } from "./measured.js";

describe("on the simulated bench", () => {
  const bench = (keys) => ({ interface: { backend: "simulated", perfectInterface: true, ...keys } });

  it.each([0.5, 2])("the knob at %f:1 is read to 0.1° through noise at -85 dBFS", async (aspect) => {
    const { layout, errors } = await measured(bench({ aspect, tolerancePercent: 0, noiseDbfs: -85 }));
    expect(Math.abs(layout.frontAngleDeg - (360 / Math.PI) * Math.atan(1 / aspect))).toBeLessThan(0.1);
    expect(errors).toEqual(aspect === 2 ? [] : ["wrong-matrix"]);
  });

  it("three faults at once are each named", async () => {
    const faults = [
      { speaker: "LF", swappedWith: "LB" },
      { speaker: "RF", gainDb: 2.5 },
      { speaker: "RB", delayUs: 80 },
    ];
    const { errors } = await measured(bench({ faults }));
    expect(errors).toEqual(["channels-swapped LF LB", "delay-mismatch RB", "gain-mismatch RF"]);
  });
});
