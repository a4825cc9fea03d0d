import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readAll } from "../../src/dsp/audio.js";
import { openWav } from "../../src/formats/wav/read.js";
import { writeWav } from "../../src/formats/wav/write.js";
import { analyze, calibrate, excite, measure, report, scan } from "../../src/index.js";
import { cables, decoder, modelBench } from "../support/flaws/bench.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

const outDir = () => join(scratchFolder(), "run");

function expectVectors({ polars }, { truth }) {
  for (const { frequencyHz, points } of polars) {
    for (const { azimuthDeg, rV, rE } of points) {
      const expected = truth.vectors(frequencyHz, azimuthDeg);
      expect(Math.max(Math.abs(rV - expected.rV), Math.abs(rE - expected.rE))).toBeLessThan(0.002);
    }
  }
}

describe("on a flawed bench", () => {
  it("calibrate takes out unequal converters, through a leak, a whine and an interface that mutes", async () => {
    const bench = modelBench({
      live: true,
      outputGainsDb: [0.6, -0.5, 0.3],
      inputGainsDb: [-0.7, 0.4, 0, 0.6],
      leak: { db: -45, uneven: true },
      whine: { hz: 3000, dbfs: -70 },
      mute: { holdSeconds: 0.1, cutSeconds: 0.2, scope: "interface" },
    });
    const rig = rigFrom({ ...bench.rigKeys, calibration: "own.json" }, { folder: scratchFolder() });
    for (let patch = [1, 2, 3].map((n) => ({ output: n, input: n })); patch.length > 0;) {
      bench.replaceUnit(cables(decoder(), patch));
      patch = (await calibrate(rig, { audio: bench.audio })).nextPatch;
    }
    bench.replaceUnit(decoder());
    expectVectors((await measure(rig, { audio: bench.audio, outDir: outDir() })).result, bench);
  });

  it("scan waits for a late unit that sleeps between settings", async () => {
    const bench = modelBench({ live: true, lateSeconds: 1.2, wake: { seconds: 1, holdSeconds: 0.25 } });
    const rig = rigFrom({ ...bench.rigKeys, settings: [{ name: "a" }, { name: "b" }] });
    const operator = { ask: () => Promise.resolve() };
    const { result } = await scan(rig, { audio: bench.audio, operator, outDir: outDir() });
    expect(result.settings.map(({ verdict }) => verdict)).toEqual(["ambisonic", "ambisonic"]);
  });

  it("analyze mends a tick in a late, leaky, normalised recording, and refuses one whose unit slept", async () => {
    const folder = scratchFolder();
    const analysed = (bench) => {
      const rig = rigFrom(bench.rigKeys);
      const [played] = excite(rig, join(scratchFolder(), "stimulus.wav")).paths;
      const stimulus = openWav(played);
      writeWav(join(folder, "capture.wav"), bench.capture(readAll(stimulus)));
      stimulus.close();
      return analyze(rig, [join(folder, "capture.wav")], { outDir: outDir() });
    };
    const tick = { atSeconds: 5.7, dbfs: -25 };
    const bench = modelBench({ lateSeconds: 3, leak: { db: -50 }, normalised: true, tick });
    expectVectors((await analysed(bench)).result, bench);
    await expect(analysed(modelBench({ wake: { seconds: 2.5 } }))).rejects.toMatchObject({
      code: "muted-start",
      message: expect.stringContaining("wakeSeconds"),
    });
  });
});

describe("a live run", () => {
  const run = async (noiseDbfs, keys = {}) => {
    const bench = modelBench({ live: true, noiseDbfs });
    const rig = rigFrom({ ...bench.rigKeys, ...keys });
    return (await measure(rig, { audio: bench.audio, outDir: outDir() })).result;
  };

  it("on a quiet bench plays under 6 s", async () => {
    expect((await run(-100)).timing.stimulusSeconds).toBeLessThanOrEqual(6);
  });

  it("on a noisy bench goes on until the verdict is settled, and says so, unless the rig sets the length", async () => {
    const [fixed, open] = [await run(-52, { excitation: { seconds: 0.53 } }), await run(-52)];
    expect([fixed.verdict, open.verdict]).toEqual(["inconclusive", "ambisonic"]);
    expect(open.findings.find(({ code }) => code === "lengthened").message).toMatch(/times as long/);
  });
});

it("a run that only the driver refused stays refused", async () => {
  const { audio, rigKeys } = modelBench({ loopback: false });
  const playAndCapture = async (...args) => ({
    ...(await audio.playAndCapture(...args)),
    reportedDropouts: 1,
  });
  const [rig, folder] = [rigFrom({ ...rigKeys, excitation: { seconds: 0.25 } }), outDir()];
  const refused = { code: "dropout", exitStatus: 3 };
  await expect(measure(rig, { audio: { ...audio, playAndCapture }, outDir: folder })).rejects.toMatchObject(
    refused,
  );
  await expect(report(folder)).rejects.toMatchObject(refused);
});

it("a stimulus past the size limit is refused at once", async () => {
  const rig = rigFrom({ excitation: { averages: 64, seconds: 60, directions: 360 } });
  await expect(measure(rig, { outDir: outDir() })).rejects.toMatchObject({
    code: "stimulus-too-long",
    exitStatus: 2,
  });
});
