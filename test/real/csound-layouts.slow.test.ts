import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { measure } from "../../src/workflows/measure.js";
import { CSOUND, csoundDecoder } from "../support/csound-layouts.js";
import { expectNear, worstDifference } from "../support/matrices.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

const [SURROUND, OCTAGON, CUBE, HEXAGON] = [3, 4, 5, 6];

/** Measures it, and holds every path against Csound's response to a bare impulse. */
async function measureChecked(decoder) {
  const folder = scratchFolder();
  const { rigKeys, impulseResponse } = csoundDecoder(folder, decoder);
  const rig = rigFrom({ ...rigKeys, excitation: { seconds: 0.5 } });
  const { measurement, result } = await measure(rig, { outDir: join(folder, "run") });
  expect(worstDifference(measurement, impulseResponse(), { every: 20 })).toBeLessThan(0.001);
  return {
    ...result.identity,
    failing: result.criteria.filter(({ status }) => status === "fail").map(({ id }) => id),
    ignored: result.findings
      .flatMap(({ code, channels }) => (code === "component-ignored" ? channels : []))
      .join(""),
    errors: result.findings.filter(({ severity }) => severity === "error"),
  };
}

describe.skipIf(missing(CSOUND))("Csound's bformdec1", () => {
  // The weights are ratios of the impulses' heights. Its manual calls the octagons and the cube in-phase.
  it.each([
    { setup: CUBE, order: 1, weighting: "in-phase", weights: [1, 1 / 3] },
    { setup: OCTAGON, order: 2, weighting: "other", weights: [1, 0.6887, 0.1933] },
    { setup: OCTAGON, order: 3, weighting: "in-phase", weights: [1, 0.75, 0.3, 0.0433] },
  ])(
    "setup $setup at order $order has $weighting weights, one band and no NFC",
    async ({ setup, order, weighting, weights }) => {
      const { bands, failing, ignored, errors } = await measureChecked({ opcode: "bformdec1", setup, order });
      expect(bands).toMatchObject([{ band: "all", order, weighting }]);
      expectNear(bands[0].weights, weights, 0.001);
      expect([failing, ignored, errors]).toEqual([["lf-velocity", "hf-energy", "nfc"], "", []]);
    },
  );

  // At first order this setup feeds back on itself at some block sizes, so it has no one response to test.
  it("keeps the directions on 5.0 at second order, with a short rV", async () => {
    const { failing, ignored, errors } = await measureChecked({
      opcode: "bformdec1",
      setup: SURROUND,
      order: 2,
    });
    expect([failing, ignored, errors]).toEqual([["lf-velocity", "hf-energy", "nfc"], "", []]);
  });
});

describe.skipIf(missing(CSOUND))("Csound 6.18's bformdec2", () => {
  const dualBand = (setup, order, mix = 0) =>
    measureChecked({ opcode: "bformdec2", setup, order, parameters: [0, 2, 400, mix] });

  it.each([
    [0, "energy"],
    [1, "amplitude"],
  ])("is Ambisonic on the first-order hexagon, where imix %i balances by %s", async (mix, rule) => {
    const { bands, balance, failing } = await dualBand(HEXAGON, 1, mix);
    expect([bands.map(({ weighting }) => weighting), balance.rule, failing]).toEqual([
      ["basic", "max-re"],
      rule,
      [],
    ]);
  });

  it.each([
    { setup: HEXAGON, order: 2, ignored: "UV", k: Math.cos(Math.PI / 6) },
    { setup: OCTAGON, order: 3, ignored: "UVPQ", k: Math.cos(Math.PI / 8) },
  ])(
    "drops $ignored on setup $setup, but keeps the weights of order $order",
    async ({ setup, order, ignored, k }) => {
      const found = await dualBand(setup, order);
      expect([found.ignored, found.bands[1].order, found.failing]).toEqual([ignored, 1, ["hf-energy"]]);
      expectNear(found.bands[1].weights[1], k, 0.001);
    },
  );

  it("drops Z on the cube", async () => {
    const { ignored, failing } = await dualBand(CUBE, 1);
    expect(ignored).toBe("Z");
    expect(failing).toContain("direction");
  });
});
