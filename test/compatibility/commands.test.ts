import { describe, expect, it } from "vitest";
import { runCli } from "../support/cli.js";
import { scratchFolder } from "../support/scratch.js";
import { recorded } from "./release.js";
import { flagsOf, outcomeOf, SESSION, writeRigs } from "./session.js";

const lacking = (found, wanted) => wanted.filter((item) => !found.includes(item));

it.each(Object.entries(recorded("flags")))("`%s` has the flags of version 0.1.0", async (command, flags) => {
  expect(lacking(flagsOf((await runCli([command, "--help"])).stdout), flags)).toEqual([]);
});

describe("a session gives the status, the keys and the files of version 0.1.0", () => {
  const cwd = scratchFolder();
  const { outcomes, keys } = recorded("session");
  writeRigs(cwd);

  it.each(SESSION)("%s", async (line) => {
    const found = await outcomeOf(line, cwd, (args) => runCli(args, { cwd }));
    const { status, files, keysAsIn } = outcomes[line];
    expect(found.status).toBe(status);
    expect(lacking(found.keys, keys[keysAsIn])).toEqual([]);
    expect(lacking(found.files, files)).toEqual([]);
  });
});
