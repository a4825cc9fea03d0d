import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { closureFindings, summariseCalibration } from "../../src/measure/calibration/calibration-summary.js";
import { pathCorrection, solveCalibration } from "../../src/measure/calibration/calibration.js";
import { nextPatch } from "../../src/measure/calibration/patches.js";
import { rigFrom } from "../support/rigs.js";
import { calibrationCaptures, calibrationOf } from "../support/takes.js";

const rig = rigFrom();
const PATCHES = [
  [
    [1, 1],
    [2, 2],
    [3, 3],
  ],
  [
    [1, 2],
    [2, 3],
    [3, 4],
  ],
  [
    [1, 4],
    [2, 1],
  ],
];
const scaled = (audio, input, gain) => ({
  ...audio,
  channels: audio.channels.map((samples, c) => (c === input - 1 ? samples.map((x) => gain * x) : samples)),
});

describe("the next patch", () => {
  it("is straight, then shifted, then none, for 3 outputs and 4 inputs", () => {
    const asPairs = (cables) => cables.map(({ output, input }) => [output, input]);
    const first = nextPatch(rig, []);
    const second = nextPatch(rig, first);
    expect([first, second].map(asPairs)).toEqual(PATCHES.slice(0, 2));
    expect(nextPatch(rig, [...first, ...second])).toEqual([]);
  });

  it("ties any interface together in the fewest passes, with no socket used twice", () => {
    const count = fc.integer({ min: 1, max: 20 });
    const property = fc.property(count, count, (outputCount, inputCount) => {
      const ports = (length, side) =>
        Array.from({ length }, (_, k) => ({ name: "", [side]: k + 1, group: 1 }));
      const any = {
        kind: "decoder",
        loopback: {},
        components: ports(outputCount, "output"),
        speakers: ports(inputCount, "input"),
      };
      const cables = [];
      let passes = 0;
      for (let patch; (patch = nextPatch(any, cables)).length > 0; passes++) {
        for (const side of ["output", "input"])
          expect(new Set(patch.map((cable) => cable[side])).size).toBe(patch.length);
        cables.push(...patch);
      }
      // A tree over all channels, of which each pass can add as many cables as the smaller side has sockets.
      expect(cables).toHaveLength(outputCount + inputCount - 1);
      expect(passes).toBe(Math.ceil(cables.length / Math.min(outputCount, inputCount)));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe("a solved calibration", () => {
  let captures;
  beforeAll(() => void (captures = calibrationCaptures(rig, PATCHES)));

  it("gives each channel's gain, polarity and skew against the median of its side", () => {
    const { channels, closure } = summariseCalibration(
      calibrationOf(
        rig,
        captures.slice(0, 2).map((pass) => scaled(pass, 1, -1)),
      ),
    );
    expect(closure).toBeNull();
    expect(channels.map(({ polarity }) => polarity)).toEqual([1, 1, 1, -1, 1, 1, 1]);
    // The paper bench's tables; a first-order roll-off at f adds 48000 / 2πf samples.
    const gainsDb = [0.5, -0.9, 0, -0.425, 0.775, -0.625, 0.425];
    const skews = [
      0.127 - 0.545,
      1.468 - 0.545,
      0,
      1.009 - 0.797,
      0.288 - 0.797,
      1.438 - 0.797,
      0.585 - 0.797,
    ];
    channels.forEach(({ gainDb, skewSamples }, k) => {
      expect(gainDb).toBeCloseTo(gainsDb[k], 2);
      expect(Math.abs(skewSamples - skews[k])).toBeLessThan(0.005);
    });
  });

  it("closes on redundant cables, and says when a gain was moved between passes", () => {
    const good = calibrationOf(rig, captures);
    expect(good.closure.gainDb).toBeLessThan(0.01);
    expect(closureFindings(good)).toEqual([]);
    const moved = calibrationOf(rig, [...captures.slice(0, 2), scaled(captures[2], 4, 10 ** (0.3 / 20))]);
    expect(moved.closure.gainDb).toBeCloseTo(0.3, 1);
    expect(closureFindings(moved)).toMatchObject([{ code: "calibration-closure" }]);
  });

  it("corrects a chain's inputs only, so that it hides nothing of the outputs", () => {
    const { record } = calibrationOf(rig, captures.slice(0, 2));
    const speakers = [1, 2, 3, 6].map((output, k) => ({ name: `S${k}`, output, input: k + 1 }));
    const chain = solveCalibration(
      record,
      rigFrom({ kind: "chain", loopback: record.loopback, speakers }),
      "test",
    );
    const gainDb = (cable) => {
      const { re, im } = pathCorrection(chain, cable, [1000]);
      return 20 * Math.log10(Math.hypot(re[0], im[0]));
    };
    expect(gainDb({ output: 2, input: 2 })).toBeCloseTo(0.775, 2);
    expect(gainDb({ output: 6, input: 2 })).toBe(gainDb({ output: 2, input: 2 }));
  });

  it("refuses a pass with the decoder still in, or with no cable", () => {
    const [mixed, none] = calibrationCaptures(rig, [
      [
        [1, 1],
        [2, 1],
      ],
      [],
    ]);
    expect(() => calibrationOf(rig, [mixed])).toThrow(/Input 1 hears outputs 1 and 2.*Take the decoder out/);
    expect(() => calibrationOf(rig, [none])).toThrow(/No cable/);
  });
});
