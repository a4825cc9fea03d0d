import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { calibrate, initRig, InterruptedError, loadRig, measure, report } from "../../src/index.js";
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

describe("on a 2×2 interface", () => {
  const GAINS = { W: [1, 1, 1, 1], X: [0.816, 0.816, -0.816, -0.816], Y: [1.414, -1.414, -1.414, 1.414] };
  const SPEAKERS = ["LF", "RF", "RB", "LB"];

  /** An exact decoder for the papers' rectangle, and a person who may `slip`, or give up before a take. */
  function twoByTwo({ slip = (sockets) => sockets, stopsAt } = {}) {
    const asked = [];
    const gain = () => {
      const [component, speaker] = slip(asked.at(-1)).split(" ");
      return 0.3536 * GAINS[component][SPEAKERS.indexOf(speaker)];
    };
    const audio = {
      device: "2x2",
      live: false,
      close: async () => {},
      async playAndCapture({ sampleRate, channels }) {
        const heard = [gain(), 1].map((g, c) => {
          const samples = new Float32Array(channels[c].length + 9000);
          samples.set(
            channels[c].map((x) => g * x),
            500 + 31 * asked.length,
          );
          return samples;
        });
        return { ...withNoise({ sampleRate, channels: heard }, { seed: asked.length }), reportedDropouts: 0 };
      },
    };
    async function ask(instruction) {
      if (asked.length === stopsAt) throw new InterruptedError();
      asked.push(/Connect (\w) to output 1; (\w+) to input 1/.exec(instruction).slice(1).join(" "));
    }
    return { asked, options: { audio, operator: { ask }, outDir: join(scratchFolder(), "run") } };
  }

  function smallRig(options = {}) {
    const rig = loadRig(initRig(join(scratchFolder(), "rig.yaml"), { outputs: 2, inputs: 2, ...options }));
    return { ...rig, excitation: { ...rig.excitation, seconds: 0.25 } };
  }

  it("one cable moves between takes, and an interrupted run goes on where it stopped", async () => {
    const rig = smallRig();
    const [first, second] = [twoByTwo({ stopsAt: 5 }), twoByTwo()];
    await expect(measure(rig, first.options)).rejects.toThrow(/kept in .*run; give that to --resume/);
    const resume = first.options.outDir;
    await expect(report(resume)).rejects.toThrow(/has 5 of the 12 take/);
    await expect(measure(smallRig({ distance: 3 }), { ...second.options, resume })).rejects.toThrow(
      /another rig file/,
    );

    const { result, folder } = await measure(rig, { ...second.options, resume });
    expect([...first.asked, ...second.asked].join()).toBe(
      "W LF,W RF,W RB,W LB,X LB,X RB,X RF,X LF,Y LF,Y RF,Y RB,Y LB",
    );
    for (const { rV } of result.polars[0].points) expect(rV).toBeCloseTo(1, 2);
    expect(result.findings.map(({ code }) => code)).not.toContain("group-repeated");
    await expect(measure(rig, { ...twoByTwo().options, resume: folder })).rejects.toThrow(/it is complete/);
  });

  it.each([
    ["one take in another speaker's socket", { "X LF": "X RB" }, "group-repeated", ["LF"]],
    [
      "an output that was not moved",
      Object.fromEntries(SPEAKERS.map((s) => [`Y ${s}`, `X ${s}`])),
      "group-repeated",
      ["Y"],
    ],
    [
      "two speakers that are exchanged throughout",
      Object.fromEntries(
        [..."WXY"].flatMap((c) => [
          [`${c} LF`, `${c} RB`],
          [`${c} RB`, `${c} LF`],
        ]),
      ),
      "channels-swapped",
      ["LF", "RB"],
    ],
  ])("%s is named", async (_, slips, code, channels) => {
    const { result } = await measure(
      smallRig(),
      twoByTwo({ slip: (sockets) => slips[sockets] ?? sockets }).options,
    );
    const named = result.findings.filter((finding) => [code, "group-repeated"].includes(finding.code));
    expect(named).toMatchObject([{ code, channels }]);
  });
});
