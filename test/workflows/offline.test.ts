import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readCalibration } from "../../src/store/calibration-file.js";
import { InputError } from "../../src/index.js";
import { packagePath } from "../../src/package.js";
import { runCli } from "../support/cli.js";
import { scratchFolder } from "../support/scratch.js";
import { expectPaperMatrix } from "./paper-matrix.js";

describe("what version 1 stored", () => {
  /** A run of Benjamin's matrix, with output 2 at -1 dB and input 3 at +1 dB, and its calibration. */
  function unpack() {
    const folder = scratchFolder();
    cpSync(packagePath("test/fixtures/run-v1"), folder, { recursive: true });
    writeFileSync(
      join(folder, "capture.wav"),
      brotliDecompressSync(readFileSync(join(folder, "capture.wav.br"))),
    );
    return folder;
  }

  it("opens as a run folder, with its calibration", async () => {
    const folder = unpack();
    expectPaperMatrix(await runCli(["report", folder, "--json"]), folder);
  });

  it("opens as a stimulus, of which the fixture keeps the plan and one frame", async () => {
    const cwd = unpack();
    const stimulus = packagePath("test/fixtures/stimulus-v1.wav");
    const run = await runCli(
      ["analyze", "rig.yaml", "capture.wav", "--stimulus", stimulus, "--out", "again", "--json"],
      { cwd },
    );
    expectPaperMatrix(run, join(cwd, "again"));
  });

  it("is refused with a message when damaged, or from a later version", () => {
    const path = join(scratchFolder(), "calibration.json");
    const text = readFileSync(packagePath("test/fixtures/run-v1/calibration.json"), "utf8");
    const read = (changed) => (writeFileSync(path, changed), readCalibration(path));
    expect(() => read(text.replace('"ambirigCalibration": 1', '"ambirigCalibration": 2'))).toThrow(
      /version 2.*Upgrade/,
    );
    const withValue = (key, value) => JSON.stringify({ ...JSON.parse(text), [key]: value });
    const damaged = fc.oneof(
      fc.nat(text.length - 3).map((length) => text.slice(0, length)),
      fc.json(),
      fc
        .tuple(fc.constantFrom("loopback", "sampleRate", "cables"), fc.oneof(fc.string(), fc.constant(null)))
        .map((pair) => withValue(...pair)),
    );
    fc.assert(
      fc.property(damaged, (changed) => void expect(() => read(changed)).toThrow(InputError)),
      { seed: 3, numRuns: 100 },
    );
  });
});
