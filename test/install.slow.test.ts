import { execFile } from "node:child_process";
import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { beforeAll, describe, expect, it } from "vitest";
import { packagePath } from "../src/package.js";
import { writeRig } from "./support/rigs.js";
import { PROGRAM, SHORT } from "./support/runs.js";
import { scratchFolder } from "./support/scratch.js";
import { missing } from "./support/tools.js";

const LONG = 20 * 60_000;
// What `npm test` put in the environment would point these installs back at this project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^npm_(package|lifecycle|config_local_prefix)/i.test(key)),
);
const run = (cwd, program, ...args) =>
  promisify(execFile)(program, args, {
    cwd,
    env: { ...env, npm_config_prefer_offline: "true" },
    maxBuffer: 2 ** 26,
  });

const CONSUMER = `
import { loadRig, measure, type DecoderResult } from "ambirig";
const result: DecoderResult = (await measure(loadRig("rig.yaml"), { outDir: "from-library" })).result;
// @ts-expect-error A verdict is no number, which only holds if the types are really there.
export const wrong: number = result.verdict;
console.log(result.layout.frontAngleDeg?.toFixed(0));
`;

/** Installs the package in an empty folder, and uses it as a command and as a typed library. */
async function installAndUse(...args) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "package.json"), '{ "private": true, "type": "module" }');
  await run(cwd, "npm", "install", ...args);
  expect((await run(cwd, "npx", "ambirig", "demo")).stdout).toMatch(/is Ambisonic[^]*Report: .*report\.html/);

  writeRig(cwd, { interface: PROGRAM, excitation: SHORT });
  expect(
    JSON.parse((await run(cwd, "npx", "ambirig", "measure", "rig.yaml", "--json")).stdout).shelf.present,
  ).toBe(false);
  writeFileSync(join(cwd, "use.ts"), CONSUMER);
  const typeRoots = packagePath("node_modules/@types");
  await run(
    cwd,
    packagePath("node_modules/.bin/tsc"),
    "use.ts",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--types",
    "node",
    "--typeRoots",
    typeRoots,
  );
  expect(Number((await run(cwd, process.execPath, "use.js")).stdout)).toBeGreaterThan(50);
  expect(existsSync(join(cwd, "node_modules/ambirig/rigs/rig.schema.json"))).toBe(true);
  return cwd;
}

describe.skipIf(missing({ git: "git" }))("a fresh clone", () => {
  const clone = scratchFolder();
  beforeAll(async () => {
    const { stdout } = await run(
      packagePath(),
      "git",
      "ls-files",
      "-z",
      "--cached",
      "--others",
      "--exclude-standard",
    );
    for (const file of stdout.split("\0").filter((name) => name && existsSync(packagePath(name))))
      cpSync(packagePath(file), join(clone, file));
    await run(clone, "git", "init", "-q");
    await run(clone, "git", "add", "-A");
    await run(
      clone,
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.org",
      "commit",
      "-qm",
      "All",
    );
  });

  it("installs, builds, calibrates and measures on `npm start`", { timeout: LONG }, async () => {
    const { stdout } = await run(clone, "npm", "start");
    expect(existsSync(/Report: (.*)/.exec(stdout)[1])).toBe(true);
    expect((await run(clone, "git", "status", "--porcelain")).stdout).toBe("");
  });

  it("installs from `npm pack`, and works without the audio add-on", { timeout: LONG }, async () => {
    await run(clone, "npm", "pack");
    const cwd = await installAndUse(
      join(
        clone,
        readdirSync(clone).find((name) => name.endsWith(".tgz")),
      ),
      "--omit=optional",
    );
    expect(existsSync(join(cwd, "node_modules/naudiodon"))).toBe(false);
    writeRig(cwd, { interface: { backend: "portaudio", device: "UMC1820" } }, "live.yaml");
    await expect(run(cwd, "npx", "ambirig", "measure", "live.yaml")).rejects.toMatchObject({
      code: 3,
      stderr: expect.stringContaining("naudiodon"),
    });
  });

  it("installs from its git URL", { timeout: LONG }, async () => {
    const cwd = await installAndUse(`git+${pathToFileURL(clone)}`);
    expect(existsSync(join(cwd, "node_modules/naudiodon"))).toBe(true);
  });
});
