import { describe, expect, it } from "vitest";
import { analyseDecoder } from "../../../src/analysis/decoder/analyse.js";
import { renderDecoderReport } from "../../../src/report/pages/decoder.js";
import { speakerKeys } from "../../report/pages/decoder-runs.js";
import { decoderRig, dualBand, measurementOf, over, rectangle, times } from "../../support/measurements.js";
import { rigFrom } from "../../support/rigs.js";

/** The two halves of a fourth-order Linkwitz–Riley crossover at 80 Hz. */
const pole = (hz) => over(1, [1 - (hz / 80) ** 2, (Math.SQRT2 * hz) / 80]);
const lowPass = (hz) => times(pole(hz), pole(hz));
const highPass = (hz) => times(lowPass(hz), (hz / 80) ** 4);

/** The papers' decoder, after one more feed that takes W through `feed`. */
function runWith(role, feed, mains = () => 1) {
  const extra = { name: "LFE", azimuth: 0, input: 5, role, ...(!role && { distance: 2 }) };
  const rig = rigFrom({ speakers: [extra, ...speakerKeys(rectangle())], loopback: undefined });
  const decoder = dualBand(decoderRig(), { crossoverHz: 2000, high: [1, 0.707] });
  const classic = dualBand(decoderRig());
  const transfer = (s, c, hz) =>
    s ? times((mains === highPass ? decoder : classic)(s - 1, c, hz), mains(hz)) : c ? 0 : feed(hz);
  const measurement = measurementOf(rig, transfer, { sigma: 1e-5, seed: 1 });
  const provenance = { rigName: "", date: "", excitation: rig.excitation, calibration: null };
  return { rig, measurement, result: analyseDecoder(measurement, rig, provenance) };
}

const brief = ({ result }) => result.findings.map((f) => [f.severity, f.code, ...f.channels].join(" "));

describe("a speaker with a role", () => {
  it("is judged in its own band, and leaves the decoder's figures alone", () => {
    const run = runWith("subwoofer", lowPass);
    const { verdict, layout, polars, subwoofers } = run.result;
    expect([verdict, brief(run)]).toEqual(["ambisonic", []]);
    expect(layout.frontAngleDeg).toBeCloseTo(60, 1);
    expect(polars.find(({ frequencyHz }) => frequencyHz === 150).points[0].rV).toBeCloseTo(0.923, 2);
    expect(Math.abs(subwoofers[0].upperHz - 80)).toBeLessThanOrEqual(3);
    expect(renderDecoderReport(run)).toContain("Subwoofer LFE");
  });

  it("is called inverted only where it cancels the others", () => {
    expect(runWith("subwoofer", lowPass, highPass).result.subwoofers[0].polarity).toBe(1);
    const inverted = runWith("subwoofer", (hz) => times(lowPass(hz), -1), highPass);
    expect(brief(inverted)).toContain("warning polarity-inverted LFE");
  });

  it("may be silent when unused, but not as a subwoofer", () => {
    expect(brief(runWith("unused", () => 0))).toEqual([]);
    expect(brief(runWith("subwoofer", () => 0))).toEqual(["error dead-channel LFE"]);
  });

  it("cannot be every speaker", () => {
    const speakers = speakerKeys(rectangle()).map((speaker) => ({ ...speaker, role: "unused" }));
    expect(() => rigFrom({ speakers })).toThrow(/Every one has a role/);
  });
});
