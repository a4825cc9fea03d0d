import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { knob, measure } from "../../src/index.js";
import { rigFrom } from "../support/rigs.js";
import { at1k, SHORT } from "../support/runs.js";
import { scratchFolder } from "../support/scratch.js";

const uhj = (unit, keys) =>
  rigFrom({
    format: "uhj",
    outputs: { L: 1, R: 2 },
    excitation: SHORT,
    interface: {
      backend: "simulated",
      perfectInterface: true,
      realTime: false,
      tolerancePercent: 0,
      ...unit,
    },
    ...keys,
  });

it("measures the simulated unit's UHJ input, and finds its one aged capacitor", async () => {
  const { result, folder } = await measure(uhj({ agedPercent: 20 }), {
    outDir: join(scratchFolder(), "run"),
  });
  expect(result.findings.map(({ code }) => code)).toEqual(["phase-network"]);
  expect(result.linearity.deviationPercent).toBeLessThan(1.5);
  // A pole that rises by r leads by at most 2 (atan √r − atan 1/√r), and the sound network ripples by 0.8°.
  const humpDeg = (2 * (Math.atan(1.25 ** 0.5) - Math.atan(1.25 ** -0.5)) * 180) / Math.PI;
  const [aged, sound] = result.inputStage.networks.map(({ worst }) => worst.departureDeg);
  expect(Math.abs(aged - humpDeg)).toBeLessThan(0.85);
  expect(Math.abs(sound)).toBeLessThan(0.85);
  expect(result.layout.frontAngleDeg).toBeCloseTo(60, 1);
  expect(at1k(folder, "LF", "L")[0]).toBeGreaterThan(at1k(folder, "LF", "R")[0]);
});

describe("the gauge on a UHJ input", () => {
  it.each([
    [{ uhjSet: "general", aspect: 1, noiseDbfs: -85, humDbfs: -65, driftPpm: 200 }, 90],
    [{ agedPercent: 30, faults: [{ component: "L", gainDb: -3 }] }, 60],
    [{ faults: [{ speaker: "LF", gainDb: -2, delayUs: 10 }] }, 60],
  ])("reads the layout knob with %j", async (unit, angleDeg) => {
    const { result } = await knob(uhj(unit), { seconds: 1 });
    expect(Math.abs(result.setting.frontAngleDeg - angleDeg)).toBeLessThan(0.1);
  });

  it.each([{ mode: "stereo" }, { faults: [{ component: "L", swappedWith: "R" }] }])(
    "gives no reading with %j",
    (unit) => expect(knob(uhj(unit), { seconds: 1 })).rejects.toMatchObject({ code: "no-match" }),
  );

  it("refuses a stereo rig", () =>
    expect(knob(uhj({}, { format: "stereo" }))).rejects.toMatchObject({ code: "no-gauge" }));
});
