import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { openAudio } from "../../src/devices/backends.js";
import { readAll, sourceOf } from "../../src/dsp/audio.js";
import { openWav } from "../../src/formats/wav/read.js";
import { writeWav } from "../../src/formats/wav/write.js";
import { analyze, compare, excite, measure, scan } from "../../src/index.js";
import { rigFrom } from "../support/rigs.js";
import { SHORT } from "../support/runs.js";
import { scratchFolder } from "../support/scratch.js";

const rigOf = (unit, keys) =>
  rigFrom({
    format: "uhj",
    outputs: { L: 1, R: 2 },
    excitation: SHORT,
    interface: { backend: "simulated", perfectInterface: true, realTime: false, ...unit },
    ...keys,
  });
const into = (name) => ({ outDir: join(scratchFolder(), name) });

it("passes three channels from a recording of an MLS", async () => {
  const rig = rigOf({}, { outputs: { L: 1, R: 2, T: 3 }, excitation: { type: "mls" } });
  const [played, captured] = ["played.wav", "captured.wav"].map((name) => join(scratchFolder(), name));
  await excite(rig, played);
  const audio = await openAudio(rig);
  await writeWav(
    captured,
    sourceOf(await audio.playAndCapture(readAll(openWav(played)), { extraSeconds: 0.5 })),
  );
  const { result } = await analyze(rig, [captured], into("run"));
  expect(result).toMatchObject({ verdict: "ambisonic", findings: [] });
  expect(result.linearity.deviationPercent).toBeLessThan(0.1);
});

it("gives really encoded directions the vectors of synthesised ones", async () => {
  const runs = [];
  for (const directions of [undefined, 4])
    runs.push(await measure(rigOf({}, { excitation: { seconds: 1, directions } }), into("run")));
  const [all, four] = runs.map(({ result }) => result.polars[1].points);
  for (const key of ["rV", "rE", "phasiness"])
    four.forEach((point, d) => expect(point[key]).toBeCloseTo(all[18 * d][key], 2));
});

it("scans the layout knob through UHJ, and compares two settings", async () => {
  const settings = [0.6, 0.75, 0.9].map((position) => ({ name: `At ${position}`, position }));
  const { result, folder } = await scan(rigOf({ tolerancePercent: 0 }, { settings }), into("scan"));
  // The simulated pot's law puts √3:1 here.
  expect(result.bestPosition).toBeCloseTo(Math.log1p(((Math.log2(3) + 2) / 4) * Math.expm1(-1.8)) / -1.8, 2);
  const runs = result.settings.slice(0, 2).map((setting) => join(folder, setting.folder));
  const { figures } = (await compare(runs, into("comparison"))).result;
  const same = (wanted) => figures.find(({ id }) => id === wanted).differences[0].withinUncertainty;
  expect(["front-angle", "magnitude", "network"].map(same)).toEqual([false, false, true]);
});

it("charts the width control", async () => {
  const settings = [0, 0.5, 1].map((position) => ({ name: `At ${position}`, position }));
  const { result, reportPath } = await scan(rigOf({}, { format: "stereo", settings }), into("scan"));
  result.settings.forEach(({ inputStage, position }) =>
    expect(Math.abs(inputStage.width - 0.7 * position)).toBeLessThan(0.01),
  );
  expect(result.findings).toEqual([]);
  expect(readFileSync(reportPath, "utf8")).toContain("The width at each setting");
});
