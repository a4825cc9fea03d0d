import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { formatWeight } from "../../src/ambisonics/conventions.js";
import { presetFolder } from "../support/ambdec-presets.js";
import { JACK_TOOLS } from "../support/jack.js";
import { digitalCrossover, measureAmbdec } from "../support/live-ambdec.js";
import { expectNear, worstDifference } from "../support/matrices.js";
import { nearFieldFilter, times } from "../support/measurements.js";
import { missing } from "../support/tools.js";

/** What a dual-band file with equal distances says that its decoder does. AmbDec takes c as 340 m/s. */
function transferOf({ acns, bands, crossoverHz, matrixFormat, inputFormat, speakers }) {
  return (s, c, hz) => {
    const order = Math.floor(Math.sqrt(acns[c]));
    const [low, high] = bands.map(({ matrix, orderGains }) => matrix[s][c] * orderGains[order]);
    return times(
      formatWeight(matrixFormat, acns[c]) / formatWeight(inputFormat, acns[c]),
      digitalCrossover(hz, crossoverHz, low, high),
      nearFieldFilter(hz, order, 340 / (2 * Math.PI * speakers[s].distanceM)),
    );
  };
}

describe.skipIf(missing(JACK_TOOLS))("AmbDec's own presets, measured live", () => {
  it.each([
    // Version 2, so its columns are in FuMa's order.
    { preset: "cube-ip", cornerHz: 27.056, high: [2.21, 0.96] },
    // Its matrices are N3D and its inputs FuMa, so AmbDec's idea of all sixteen weights is held against ours.
    { preset: "icosahedron-3h3v", cornerHz: 5.411, high: [2.05, 1.8, 1.0625, 0.15] },
  ])(
    "$preset matches its file, and is identified",
    async ({ preset, cornerHz, high }) => {
      const { file, measurement, result } = await measureAmbdec(join(presetFolder(), `${preset}.ambdec`), {
        reference: "live.ambdec",
      });
      expect(result.reference.matches).toBe(true);
      expect(worstDifference(measurement, transferOf(file))).toBeLessThan(0.001);

      const { dimensions, bands, balance, nfc } = result.identity;
      expect([dimensions, bands[0].order, bands[0].weighting]).toEqual([3, high.length - 1, "basic"]);
      expectNear(
        bands[1].weights,
        high.map((gain) => gain / high[0]),
        0.003,
      );
      expectNear(balance.gainDb, 20 * Math.log10(high[0]), 0.03);
      expectNear(
        nfc.map((order) => order.cornerHz / cornerHz),
        high.slice(1).map(() => 1),
        0.01,
      );
      expect(result.findings.filter(({ severity }) => severity === "error")).toEqual([]);
    },
    600_000,
  );
});
