import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as library from "../../src/index.js";
import { packagePath } from "../../src/package.js";
import { scratchFolder } from "../support/scratch.js";
import { releaseFile } from "./release.js";
import { userProgram } from "./user-program.js";

it("exports every function and class of version 0.1.0", () => {
  const names = releaseFile("index.d.ts").match(/(?<=^export (function|class) )\w+/gm);
  expect(names).toHaveLength(22);
  expect(names.filter((name) => typeof library[name] !== "function")).toEqual([]);
});

it("still has every finding code and error code of version 0.1.0", () => {
  const source = readdirSync(packagePath("src"), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => readFileSync(packagePath("src", name), "utf8"))
    .join("");
  const codes = releaseFile("codes.txt").trim().split(/\s+/);
  expect(codes.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});

it("runs a user's program, with its own AudioInterface", async () => {
  expect(await userProgram(scratchFolder())).toEqual({
    verdict: "not-ambisonic",
    frontAnglesDeg: [expect.closeTo(60, 1), expect.closeTo(60, 1)],
    latencySamples: expect.closeTo(480, 2),
    device: "My own",
    gainOfY: expect.closeTo(0.5, 3),
    names: ["Mine 1", "Mine 2", "Mine 3", "Mine 4"],
    chainErrors: ["channels-swapped"],
    reopened: "chain",
    refusal: ["InputError", "folder-not-empty", 2],
    closed: false,
  });
});
