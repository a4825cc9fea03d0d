import { describe, expect, it } from "vitest";
import { verify } from "../../src/workflows/verify.js";
import { faultsOf } from "../support/chains.js";
import { simulated, newFolder } from "./verify-rigs.js";

describe("verify on the simulated bench", () => {
  it("measures 64 channels in groups on one timing reference", async () => {
    const speakers = Array.from({ length: 64 }, (_, i) => ({
      name: `S${i + 1}`,
      output: i + 1,
      input: 1 + (i % 8),
      group: 1 + Math.floor(i / 8),
    }));
    const faults = [
      { speaker: "S10", swappedWith: "S12" },
      { speaker: "S33", dead: true },
      { speaker: "S50", delayUs: 20.8 },
      { speaker: "S64", inverted: true, gainDb: -1 },
    ];
    const bench = { faults, perfectInterface: true, tolerancePercent: 0 };
    const rig = simulated(bench, { speakers, loopback: { output: 65, input: 9 } });
    const { result } = await verify(rig, { outDir: newFolder() });
    expect(faultsOf(result)).toEqual([
      "channels-swapped S10 S12",
      "dead-channel S33",
      "delay-mismatch S50",
      "gain-mismatch S64",
      "polarity-inverted S64",
    ]);
    // Every take has another latency.
    for (const { name, delayUs } of result.channels.filter(({ name }) => name !== "S33")) {
      expect(Math.abs(delayUs - (name === "S50" ? 20.8 : 0))).toBeLessThan(0.5);
    }
  });
});
