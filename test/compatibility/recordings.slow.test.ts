import { beforeAll, describe, expect, it } from "vitest";
import { runCli } from "../support/cli.js";
import { scratchFolder } from "../support/scratch.js";
import { figuresOf, RIGS, storedStimulus, writeRecording } from "./recordings.js";
import { recorded } from "./release.js";

function nearly(value) {
  if (typeof value === "number") return expect.closeTo(value, 2);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(nearly);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, nearly(inner)]));
}

describe.each(Object.keys(RIGS))("a recording of a version-1 stimulus: %s", (name) => {
  const cwd = scratchFolder();
  const { plan, figures } = recorded("stimuli")[name];
  beforeAll(() => writeRecording(cwd, name, storedStimulus(cwd, plan)));

  it.each([
    ["with --stimulus", ["--stimulus", "stimulus.wav"]],
    ["from the rig alone", []],
  ])("gives the figures of version 0.1.0 %s", async (_, flags) => {
    const run = await runCli(["analyze", "rig.yaml", "capture.wav", ...flags, "--json"], { cwd });
    expect(run.status, run.stderr).toBe(0);
    expect(figuresOf(run.json())).toEqual(nearly(figures));
  });
});
