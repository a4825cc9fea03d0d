import { describe, expect, it } from "vitest";
import { dualBand } from "../../support/measurements.js";
import { criterion, failing, pointsAt } from "./support.js";
import { RIG, runs } from "./noisy-runs.js";

describe("noise", () => {
  it("does not hide one clear failure among open criteria", () => {
    const [result] = runs(RIG, dualBand(RIG, { nfcHz: 0 }), 1, 0.01);
    expect(criterion(result, "direction").status).toBe("inconclusive");
    expect(failing(result)).toEqual(["nfc"]);
    expect(result.verdict).toBe("not-ambisonic");
  });

  it("that drowns a few points leaves their criterion open and its value sound", () => {
    const [result] = runs(RIG, undefined, 1, (hz) => (hz > 1990 && hz < 2100 ? 1 : 1e-5));
    expect(criterion(result, "direction")).toMatchObject({
      status: "inconclusive",
      value: expect.closeTo(0, 1),
    });
    expect(criterion(result, "phase-match").status).toBe("pass");
    expect(pointsAt(result.polars, 3000)[0].rEUncertainty).toBeLessThan(0.001);
  });

  it("is named when it could hide the filters", () => {
    const [result] = runs(RIG, undefined, 1, 0.3);
    expect(result.findings.map(({ code }) => code)).toEqual(["nfc-unknown", "shelf-unknown"]);
  });
});
