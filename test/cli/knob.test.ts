import { expect, it } from "vitest";
import { runCli } from "../support/cli.js";
import { writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

const unit = {
  backend: "simulated",
  tolerancePercent: 0,
  perfectInterface: true,
  realTime: false,
  aspect: 1,
};

it("prints a line per reading into a pipe, and ends by itself", async () => {
  const { status, stdout } = await runCli(["knob", writeRig(scratchFolder(), { interface: unit })]);
  expect(status).toBe(0);
  const lines = [...stdout.matchAll(/^(\d\.\d\d) s +1\.00:1, .* Go narrower by 30\.0\d°\.$/gm)];
  const seconds = lines.map(([, at]) => Number(at));
  // Ten a second, from the first full window to the end at 5 s.
  expect(seconds.length).toBeGreaterThanOrEqual(40);
  expect(Math.max(...seconds.slice(1).map((at, i) => at - seconds[i]))).toBeLessThanOrEqual(0.1);
  expect(stdout).not.toContain("\x1b");
});

it("with --auto and --json, prints one document and exits with 1 when it misses", async () => {
  const cwd = scratchFolder();
  const rig = writeRig(cwd, {
    interface: { ...unit, unit: "minim" },
    layout: { preset: "rectangle", aspect: 3 },
  });
  const { status, stderr, json } = await runCli(["knob", rig, "--auto", "--json"], { cwd });
  expect(json()).toMatchObject({ schemaVersion: 1, withinTolerance: false, setting: { position: 1 } });
  expect(stderr).toContain("at 0.15 ");
  expect(status).toBe(1);
});
