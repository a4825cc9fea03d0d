import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { compare, measure } from "../../src/index.js";
import { binauralText } from "../../src/report/terminal/binaural.js";
import { BINAURAL } from "../support/heads.js";
import { refusal } from "../support/refusal.js";
import { rigFrom } from "../support/rigs.js";
import { SHORT } from "../support/runs.js";
import { scratchFolder } from "../support/scratch.js";

const outDir = () => join(scratchFolder(), "run");
const run = (bench, keys) =>
  measure(
    rigFrom({
      ...BINAURAL,
      order: { horizontal: 1 },
      loopback: { output: 5, input: 3 },
      excitation: SHORT,
      interface: { backend: "simulated", perfectInterface: true, ...bench },
      ...keys,
    }),
    { outDir: outDir() },
  );
let sound, fuma, swapped;

beforeAll(async () => {
  sound = await run({});
  fuma = await run({ seed: 2 }, { format: "fuma" });
  swapped = await run({ faults: [{ receiver: "left", swappedWith: "right" }] }, { name: "<b>Mine</b>" });
});

it("measures a binaural decoder live, with cues that are positive towards the left", () => {
  const { verdict, cues } = sound.result;
  expect([verdict, cues.length]).toEqual(["sound", 72]);
  expect([cues[18], cues[54]].flatMap(({ itdUs, ildDb }) => [itdUs, ildDb].map(Math.sign))).toEqual([
    1, 1, -1, -1,
  ]);
});

it("names exchanged ears on the terminal and the page", () => {
  expect(binauralText(swapped)).toMatch(/cues are faulty[^]*channels-swapped/);
  const page = readFileSync(swapped.reportPath, "utf8");
  const has = (text) => page.includes(text);
  expect(["Left and right are exchanged", "do not apply to ear signals", "<b>Mine"].map(has)).toEqual([
    true,
    true,
    false,
  ]);
});

it("compares runs by direction, whatever their format", async () => {
  const { result } = await compare([sound.folder, fuma.folder, swapped.folder], { outDir: outDir() });
  expect(result.figures.filter(({ differences }) => !differences[0].withinUncertainty)).toEqual([]);
  const { values, differences } = result.figures.find(({ id }) => id === "itd-at-90");
  expect(Math.abs(differences[1].value + 2 * values[0])).toBeLessThan(differences[1].uncertainty);
  expect(differences[1].withinUncertainty).toBe(false);
});

it("refuses a rig that cannot move a source around the head", () => {
  const keys = { ...BINAURAL, order: undefined, outputs: { W: 1, X: 2 } };
  expect(refusal(() => rigFrom(keys)).message).toMatch(/needs X and Y/);
});
