import { describe, expect, it } from "vitest";
import { planSchema } from "../../src/measure/stimulus/plan.js";
import { rigFrom } from "../support/rigs.js";
import { planOf, stimulusOf } from "../support/takes.js";

const WITH_Z = { outputs: { W: 1, X: 2, Y: 3, Z: 5 } };
const peakOf = (samples) => samples.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

describe("the default stimulus", () => {
  it("lasts at most 10 s for first order, at every rate, with or without Z", () => {
    for (const sampleRate of [44100, 48000, 64000, 88200, 96000, 176400, 192000]) {
      for (const keys of [{}, WITH_Z, { loopback: undefined }]) {
        for (const type of ["sweep", "mls"]) {
          const plan = planSchema.parse(planOf(rigFrom({ sampleRate, excitation: { type }, ...keys })));
          expect(plan.frameCount / sampleRate).toBeLessThanOrEqual(10);
        }
      }
    }
  });

  it.each(["fuma", "ambix", "n3d"])(
    "peaks at its level in %s, and starts and ends with the keep-awake tone alone",
    (format) => {
      for (const type of ["sweep", "mls"]) {
        const { channels } = stimulusOf(rigFrom({ format, excitation: { type, levelDbfs: -18 }, ...WITH_Z }));
        for (const samples of channels) {
          expect(20 * Math.log10(peakOf(samples))).toBeCloseTo(-18, 3);
          for (const end of [samples.subarray(0, 9600), samples.subarray(-9600)])
            expect(20 * Math.log10(peakOf(end))).toBeCloseTo(-76, 3);
          expect([samples[0], samples.at(-1)].map(Math.abs)).toEqual([0, 0]);
        }
      }
    },
  );

  it.each(["sweep", "mls"])("fades every %s, witness and marker in and out", (type) => {
    const loopback = stimulusOf(rigFrom({ excitation: { type, keepAwakeDbfs: -200 } })).channels[3];
    const silentFor = (n, step) => [1, 2, 3, 50].every((k) => loopback[n + k * step] === 0);
    const edges = [...loopback.keys()].filter(
      (n) => loopback[n] !== 0 && (silentFor(n, -1) || silentFor(n, 1)),
    );
    expect(edges).toHaveLength(2 * (6 + 6 + 7));
    expect(peakOf(edges.map((n) => loopback[n]))).toBeLessThan(1e-5);
  });

  it("has other markers when the level changes, but not when a name does", () => {
    const seedOf = (keys) => planOf(rigFrom(keys)).markerSeed;
    expect(seedOf({ excitation: { levelDbfs: -21 } })).not.toBe(seedOf({}));
    expect(seedOf({ name: "Another", outputs: { acn0: 1, acn3: 2, acn1: 3 } })).toBe(seedOf({}));
  });
});

describe("the protocol of Heller et al.", () => {
  it("is 80 impulses, 65,536 samples apart: each component, 72 directions, each component", () => {
    const { channels } = stimulusOf(rigFrom({ excitation: { type: "impulse", directions: 72 }, ...WITH_Z }));
    const [w, x, y, sync, z] = channels;
    expect(sync.length / 48000).toBeCloseTo(109.2, 1);
    const frames = [];
    sync.forEach((sample, n) => sample !== 0 && frames.push(n));
    expect(frames.map((n) => n - frames[0])).toEqual(Array.from({ length: 80 }, (_, k) => 65536 * k));
    frames.forEach((n, k) => {
      const angle = ((k - 4) * 5 * Math.PI) / 180;
      const alone = [0, 1, 2, 3].map((c) => (c === k % 4 ? 1 : 0));
      const expected = k < 4 || k >= 76 ? alone : [Math.SQRT1_2, Math.cos(angle), Math.sin(angle), 0];
      [w, x, y, z].forEach((samples, c) => expect(samples[n] / sync[n]).toBeCloseTo(expected[c], 6));
    });
  });
});
