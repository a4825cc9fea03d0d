import { join } from "node:path";
import { expect, it } from "vitest";
import { loadRig } from "../../src/kinds/load.js";
import { runCli } from "../support/cli.js";
import { scratchFolder } from "../support/scratch.js";

it("writes rig.yaml once, and says what to run next", async () => {
  const cwd = scratchFolder();
  const first = await runCli(["init", "--kind", "Chain", "--simulated"], { cwd });
  expect(first).toMatchObject({ status: 0, stdout: expect.stringContaining("ambirig verify rig.yaml") });
  const second = await runCli(["init", "--json"], { cwd });
  expect([second.status, second.json().error.code]).toEqual([2, "file-exists"]);
  expect(loadRig(join(cwd, "rig.yaml"))).toMatchObject({
    kind: "chain",
    interface: { backend: "simulated" },
  });
});
