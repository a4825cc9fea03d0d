import { describe, expect, it } from "vitest";
import { capture, readings } from "./gauge-capture.js";

describe("the gauge", () => {
  it("states an interval that covers the truth about 95 times in 100", async () => {
    // Every fourth reading has a window of its own.
    const all = (await readings(capture({ periods: 102, noiseDbfs: -70 }))).filter((_, i) => i % 4 === 2);
    const covered = all.filter((r) => Math.abs(r.frontAngleDeg - 60) <= r.uncertaintyDeg).length;
    expect(covered).toBeGreaterThanOrEqual(88);
    expect(covered).toBeLessThan(100);
    expect(all.filter(({ status }) => status === "ok")).toHaveLength(100);
  });
});
