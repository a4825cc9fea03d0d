import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { calibrate, measure } from "../../src/index.js";
import { cables, paperDecoder, throughBench, withNoise } from "../support/paper-bench.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

const PROGRAM = { backend: "command", command: ["none", "{in}", "{out}"], device: "4x4" };
const fourByFour = (keys) =>
  rigFrom(
    { interface: PROGRAM, loopback: undefined, calibration: "c.json", excitation: { seconds: 0.5 }, ...keys },
    { folder: scratchFolder() },
  );

/** Skewed converters with no loopback, another latency in every play, and a person who patches as told. */
function bench() {
  const state = { unit: paperDecoder(), plays: 0, asked: [] };
  const audio = {
    device: "4x4",
    live: false,
    close: async () => {},
    async playAndCapture(stimulus) {
      const heard = throughBench(stimulus, state.unit, { latency: 900 + 377 * ++state.plays });
      const { channels } = withNoise(heard, { seed: state.plays });
      return { sampleRate: 48000, channels: channels.slice(0, 4), reportedDropouts: 0 };
    },
  };
  async function ask(instruction) {
    const pairs = [...instruction.matchAll(/output (\d) → input (\d)/g)].map(([, from, to]) => [+from, +to]);
    state.asked.push(instruction);
    state.unit = pairs.length > 0 ? cables(pairs) : paperDecoder();
  }
  return { state, audio, operator: { ask } };
}

/** Gerzon's rV and rE from the closed form, for a FuMa source. */
function trueVectors(hz, azimuthDeg) {
  const radians = (deg) => (deg * Math.PI) / 180;
  const source = [Math.SQRT1_2, Math.cos(radians(azimuthDeg)), Math.sin(radians(azimuthDeg))];
  const sum = (of) => [0, 1, 2, 3].reduce((total, s) => total + of(s), 0);
  const gain = (s, part) => source.reduce((total, g, c) => total + g * paperDecoder()(s, c, hz)[part], 0);
  const length = (weight) =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((f) => sum((s) => weight(s) * f(radians([30, -30, -150, 150][s])))),
    );
  const [re, im] = [0, 1].map((part) => sum((s) => gain(s, part)));
  const power = (s) => gain(s, 0) ** 2 + gain(s, 1) ** 2;
  return {
    rV: length((s) => gain(s, 0) * re + gain(s, 1) * im) / (re ** 2 + im ** 2),
    rE: length(power) / sum(power),
  };
}

describe("with no input left for a loopback", () => {
  it("three passes calibrate a 4×4 interface, and rV and rE are within 0.002", async () => {
    const { state, audio, operator } = bench();
    const rig = fourByFour();
    const { complete, passes, findings } = await calibrate(rig, { audio, operator });
    expect([complete, passes.length, findings]).toEqual([true, 3, []]);
    expect(state.asked.join()).not.toMatch(/loopback/);

    const { result } = await measure(rig, { audio, outDir: join(scratchFolder(), "run") });
    const errors = result.polars.flatMap(({ frequencyHz, points }) =>
      points.flatMap(({ azimuthDeg, rV, rE }) => {
        const truth = trueVectors(frequencyHz, azimuthDeg);
        return [Math.abs(rV - truth.rV), Math.abs(rE - truth.rE)];
      }),
    );
    expect(Math.max(...errors)).toBeLessThan(0.002);
    expect([result.verdict, result.findings]).toEqual(["ambisonic", []]);
  });

  it("a pass that does not show its latency is refused, and what was found is kept", async () => {
    const { state, audio } = bench();
    const rig = fourByFour();
    state.unit = cables([
      [1, 1],
      [2, 2],
      [3, 3],
    ]);
    await calibrate(rig, { audio });
    state.unit = cables([
      [1, 2],
      [2, 3],
      [3, 4],
    ]);
    await expect(calibrate(rig, { audio })).rejects.toMatchObject({
      code: "no-loopback",
      message: expect.stringContaining("Patch output 1 → input 2, output 2 → input 3, output 3 → input 1"),
    });
  });
});
