import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compare } from "../../../src/workflows/compare.js";
import { measure } from "../../../src/workflows/measure.js";
import { BROWSER, openReport, PHONE } from "../../support/browser.js";
import { missing } from "../../support/tools.js";
import { rigFrom } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";

const HOSTILE = "<img src=x onerror=alert(1)>";
const BENCH = { backend: "simulated", perfectInterface: true, tolerancePercent: 0, noiseDbfs: -80 };

describe.skipIf(missing(BROWSER))("the report of a comparison", () => {
  it("draws every run, marks the differences, and keeps names as text", async () => {
    const [before, after, outDir] = ["before", "after", "drawn"].map((name) => join(scratchFolder(), name));
    const rigOf = (bench, keys) =>
      rigFrom({ interface: { ...BENCH, ...bench }, excitation: { seconds: 0.5 }, ...keys });
    await measure(rigOf({ seed: 1 }), { outDir: before });
    await measure(rigOf({ seed: 3, aspect: 1.2 }, { name: HOSTILE, sampleRate: 44100 }), { outDir: after });
    const { reportPath } = await compare([before, after], { outDir });
    const report = await openReport(reportPath, { viewport: PHONE });
    try {
      expect((await report.figures()).map(({ plots }) => plots)).toEqual([2, 4, 2, 4]);
      const [rV] = await report.traces("rV and rE by direction");
      expect(rV.map(({ name }) => name)).toEqual(expect.arrayContaining(["before", "after"]));
      const text = await report.text();
      expect(text).toContain(HOSTILE);
      expect(text).toContain("Simulated.");
      expect(text).toMatch(/Layout setting, front angle[^✓]*differs/);
      expect(text).toMatch(/NFC corner[^!]*within/);
      expect([report.errors, report.requests, await report.overflowPx()]).toEqual([[], [], 0]);
    } finally {
      await report.close();
    }
  });
});
