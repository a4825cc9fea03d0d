import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { loadRig } from "../../src/kinds/load.js";
import { initRig } from "../../src/workflows/init.js";
import { refusal } from "../support/refusal.js";
import { scratchFolder } from "../support/scratch.js";

it.each([
  [{}, "decoder", "portaudio"],
  [{ simulated: true }, "decoder", "simulated"],
  [{ kind: "chain" }, "chain", "portaudio"],
  [{ kind: "chain", simulated: true }, "chain", "simulated"],
])("writes a rig that loads, given %j", (options, kind, backend) => {
  const folder = join(scratchFolder(), "new");
  const rig = loadRig(initRig(join(folder, "room #1: a.yaml"), options));
  expect(rig).toMatchObject({ kind, interface: { backend } });
  expect(rig.calibrationPath).toBe(join(folder, "calibration/room-1-a.json"));
});

it("points editors to the JSON Schema", () => {
  const text = readFileSync(initRig(join(scratchFolder(), "rig.yaml")), "utf8");
  const [, location] = /^# yaml-language-server: \$schema=(\S+)\n/.exec(text);
  expect(existsSync(fileURLToPath(location))).toBe(true);
});

it("never overwrites", () => {
  const path = join(scratchFolder(), "rig.yaml");
  writeFileSync(path, "mine");
  expect(refusal(() => initRig(path)).message).toMatch(/rig\.yaml: it exists already/);
  expect(readFileSync(path, "utf8")).toBe("mine");
});

it("refuses an unknown kind", () => {
  expect(refusal(() => initRig(join(scratchFolder(), "rig.yaml"), { kind: "room" })).message).toMatch(
    /decoder or chain/,
  );
});
