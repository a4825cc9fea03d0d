import { describe, expect, it } from "vitest";
import { nextSteps } from "../../../../src/analysis/decoder/advice.js";
import { runOf, speakerKeys } from "../../../report/pages/decoder-runs.js";
import {
  exactMatrix,
  fullAcns,
  over,
  rectangle,
  ring,
  speakersAt,
  times,
} from "../../../support/measurements.js";
import { acnsFor, energyPreserving, LAYOUTS, plainAllrad } from "../../../support/plain-allrad.js";
import { benchOf, findingsOf } from "./benches.js";
import { accusations, diagnosed, regularised, withRow, withSwap } from "./modern.js";

const designed = (method, speakers, order) => ({
  speakers,
  acns: acnsFor(speakers, order),
  matrix: method(speakers, order),
});
const brief = (findings) =>
  findings.map(({ severity, code, channels }) => [severity, code, ...channels].join(" "));
const lowPass = (hz) => over(1, [1 - (hz / 100) ** 2, (Math.SQRT2 * hz) / 100]);
const dome = designed(plainAllrad, LAYOUTS.dome13, 2);

describe("a modern design is no fault", () => {
  it.each([
    ["AllRAD on a dome", dome, /AllRAD/],
    ["an energy-preserving 5.0", designed(energyPreserving, LAYOUTS["5.0"], 2), /energy-preserving/],
    ["an energy-limited dome", { ...dome, matrix: regularised(dome.speakers, dome.acns, 0.1) }, /optimised/],
  ])("%s gets one remark, with its family", (_, decoder, family) => {
    const findings = diagnosed(decoder);
    expect(brief(findings)).toEqual(["info other-design"]);
    expect(findings[0].message).toMatch(family);
    expect(findings[0].message).toContain("`reference`");
  });

  it("AllRAD on a rectangle is not told to turn a knob or a switch, though a wrong setting is offered", () => {
    const matrix = plainAllrad(rectangle(), 1).map(([w, y, x]) => [w, x, y]);
    const run = runOf({ decoder: { matrix, low: [1, 1], high: [1, 1], nfcHz: 0 } });
    expect(run.result.verdict).toBe("not-ambisonic");
    expect(accusations(run.result.findings)).toEqual([]);
    const advice = [...nextSteps(run), run.result.layout.summary].join(" ");
    expect(advice).toMatch(/AllRAD.*wrongly set for/);
    expect(advice).not.toMatch(/switch|narrower/i);
  });

  it("nor is one with basic weights, panned from a whole sphere", () => {
    // By SciPy's hull and 2000 points, with the imaginary speakers above and below dropped.
    const matrix = rectangle().map(({ azimuthDeg: deg }) => [
      0.2588,
      0.411 * Math.sign(deg),
      Math.abs(deg) < 90 ? 0.296 : -0.296,
    ]);
    const findings = diagnosed({ speakers: rectangle(), acns: [0, 1, 3], matrix });
    expect(accusations(findings)).toEqual([]);
    expect(findings[0].message).toMatch(/AllRAD.*wrongly set for/);
  });

  it("but hides none", () => {
    const lopsided = { ...dome, matrix: regularised(dome.speakers, dome.acns, 0.1) };
    for (const decoder of [dome, lopsided]) {
      expect(accusations(diagnosed(withRow(decoder, 9, -1)))).toEqual(["polarity-inverted S10"]);
      expect(accusations(diagnosed(withSwap(decoder, 1, 2)))).toEqual(["channels-swapped S2 S3"]);
      expect(accusations(diagnosed(withRow(decoder, 2, 0)))).toEqual(["dead-channel S3"]);
    }
    const named = diagnosed(withRow(dome, 0, Math.SQRT1_2)).find(({ channels }) => channels.includes("S1"));
    expect(named.message).toMatch(/S1 is [23]\.\d dB quieter/);
  });
});

describe("a speaker that takes no part", () => {
  /** The exact decoder for `speakers`, after one more speaker in front that gets `row`. */
  function withExtra(speakers, acns, row) {
    const all = speakersAt(
      [0, ...speakers.map(({ azimuthDeg, elevationDeg }) => [azimuthDeg, elevationDeg])],
      2,
    );
    return { speakers: all, acns, matrix: [row, ...exactMatrix(speakers, acns)] };
  }

  it("points to `role` when it is the silent centre of 3D7.1", () => {
    const octahedron = speakersAt(
      [
        [51, 24],
        [-51, 24],
        [180, 55],
        [0, -55],
        [129, -24],
        [-129, -24],
      ],
      2,
    );
    const findings = diagnosed(withExtra(octahedron, fullAcns(1), [0, 0, 0, 0]));
    expect(brief(findings)).toEqual(["info silent-speaker S1"]);
    expect(findings[0].message).toContain("role: unused");
  });

  it.each([
    ["filtered", (s, hz) => (s ? [1, 0] : times(lowPass(hz), 3))],
    ["unfiltered", undefined],
  ])("points to `role` when it is an LFE feed, %s, which hides no other fault", (_, filter) => {
    const decoder = withExtra(ring(6), [0, 1, 3], [0.3, 0, 0]);
    const findings = diagnosed(decoder, { filter });
    expect(brief(findings)).toEqual(["info band-limited S1"]);
    expect(findings[0].message).toContain("role: subwoofer");
    expect(accusations(diagnosed(withRow(decoder, 3, 0), { filter }))).toEqual(["dead-channel S4"]);
  });

  it("is a fault when the decoder counts on it, even in the centre", () => {
    const five = {
      speakers: LAYOUTS["5.0"],
      acns: [0, 1, 3],
      matrix: exactMatrix(LAYOUTS["5.0"], [0, 1, 3]),
    };
    expect(brief(diagnosed(withRow(five, 2, 0)))).toEqual(["error dead-channel S3"]);
    const findings = diagnosed(five, { filter: (s, hz) => (s === 3 ? lowPass(hz) : [1, 0]) });
    expect(brief(findings)).toEqual(["warning band-limited S4"]);
    expect(findings[0].message).toContain("carries only bass");
  });
});

describe("advice does no harm", () => {
  it("offers clockwise azimuths beside the cable", () => {
    const clockwise = rectangle().map((speaker) => ({ ...speaker, azimuthDeg: -speaker.azimuthDeg }));
    const matrix = exactMatrix(rectangle(), [0, 3, 1]);
    const [finding] = runOf({ keys: { speakers: speakerKeys(clockwise) }, decoder: { matrix } }).result
      .findings;
    expect(finding.message).toMatch(/cable.*rig file counts azimuth clockwise/);
  });

  it("does not ask for 30 dB more gain", () => {
    const [finding] = findingsOf(benchOf({ speakerGains: [1, 0.03, 1, 1] }), false);
    expect(finding.message).toMatch(/^RF is 30\.\d dB quieter .* Do not make that up with gain/);
  });

  it.each([50, 70, 100, 140])(
    "takes a shelf at %i Hz for no other convention, and still finds one",
    (crossoverHz) => {
      for (const nfc of [true, false]) {
        expect(findingsOf(benchOf({ crossoverHz, nfc }))).toEqual([]);
        expect(brief(findingsOf(benchOf({ crossoverHz, nfc, expects: "ambix" })))).toEqual([
          "error convention-mismatch W",
        ]);
      }
    },
  );
});
