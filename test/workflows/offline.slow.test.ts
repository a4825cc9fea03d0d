import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { readWav } from "../../src/formats/wav/read.js";
import { writeWav } from "../../src/formats/wav/write.js";
import { runCli } from "../support/cli.js";
import { writeRig } from "../support/rigs.js";
import { expectRefusal, SHORT } from "../support/runs.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";
import { expectPaperMatrix } from "./paper-matrix.js";

/** Benjamin et al., Table 1, as a sox remix of W, X, Y and the loopback. */
const DECODE = [
  "remix",
  "-m",
  ...["", "", "-", "-"].map((x, k) => `1v0.3536,2v${x}0.2887,3v${k % 3 ? "-" : ""}0.5`),
  "4",
];

describe.skipIf(missing({ sox: "sox", ffmpeg: "ffmpeg" }))("a recording of the stimulus", () => {
  const cwd = scratchFolder();
  const sox = (...args) => execFileSync("sox", ["-V1", "-R", ...args], { cwd });
  const ambirig = (...args) => runCli([...args, "--json"], { cwd });
  // No command that only reads may start this.
  const keys = {
    interface: { backend: "command", command: ["touch", "started", "{in}", "{out}"] },
    excitation: SHORT,
  };
  let count = 0;
  const analyze = async (...args) => {
    const folder = join(cwd, `run-${++count}`);
    return [await ambirig("analyze", ...args, "--out", folder), folder];
  };

  beforeAll(async () => {
    writeRig(cwd, keys);
    await ambirig("excite", "rig.yaml", "--out", "stimulus.wav");
    sox("stimulus.wav", "feeds.wav", ...DECODE);
  });

  it("may start early, run long and have extra channels, in 16 bits with dither", async () => {
    sox("feeds.wav", "-b", "16", "long.wav", "remix", "1", "2", "3", "4", "5", "0", "1", "pad", "7.3", "4");
    const [run, folder] = await analyze("rig.yaml", "long.wav");
    expectPaperMatrix(run, folder);
    expect(run.json().timing.latencySamples).toBeCloseTo(7.3 * 48000, 1);
    expect(readFileSync(join(folder, "capture.wav")).equals(readFileSync(join(cwd, "long.wav")))).toBe(true);
    expect((await ambirig("report", folder)).json()).toEqual(run.json());
    expect(existsSync(join(cwd, "started"))).toBe(false);
  });

  it("may be ffmpeg's float at another rate", async () => {
    execFileSync(
      "ffmpeg",
      ["-v", "error", "-i", "feeds.wav", "-ar", "96000", "-c:a", "pcm_f32le", "96k.wav"],
      { cwd },
    );
    expectPaperMatrix(...(await analyze("rig.yaml", "96k.wav")));
  });

  it("may be one file per input, with Tr10 listed before Tr2", async () => {
    writeRig(cwd, { ...keys, loopback: { output: 4, input: 10 } }, "ten.yaml");
    const names = Array.from({ length: 10 }, (_, k) => `Tr${k + 1}.wav`);
    names.forEach((name, k) =>
      sox("feeds.wav", "-b", "24", name, "remix", String(k < 4 ? k + 1 : k === 9 ? 5 : 0)),
    );
    expectPaperMatrix(...(await analyze("ten.yaml", ...names.toSorted())));
  });

  it("is of the wrong stimulus once the rig's excitation changes, until the played file is named", async () => {
    writeRig(cwd, { ...keys, excitation: { type: "mls" } }, "mls.yaml");
    const [wrong, folder] = await analyze("mls.yaml", "feeds.wav");
    expect(expectRefusal(wrong, 2, "wrong-stimulus")).toContain("--stimulus");
    expect(existsSync(folder)).toBe(false);
    expectPaperMatrix(...(await analyze("mls.yaml", "feeds.wav", "--stimulus", "stimulus.wav")));

    writeRig(cwd, { ...keys, outputs: { W: 1, X: 3, Y: 2 } }, "rewired.yaml");
    expectRefusal(
      (await analyze("rewired.yaml", "feeds.wav", "--stimulus", "stimulus.wav"))[0],
      2,
      "wrong-stimulus",
    );
    expectRefusal(
      (await analyze("rig.yaml", "feeds.wav", "--stimulus", "feeds.wav"))[0],
      2,
      "wrong-stimulus",
    );
    expectRefusal(await ambirig("excite", "mls.yaml", "--out", "stimulus.wav"), 2, "file-exists");
  });

  it("is refused by name when it is short, narrow, slow, not a number, or no WAV file", async () => {
    sox("feeds.wav", "short.wav", "trim", "0", "2.5");
    sox("feeds.wav", "narrow.wav", "remix", "1", "2", "3", "4");
    sox("feeds.wav", "-r", "32000", "slow.wav");
    const audio = readWav(join(cwd, "feeds.wav"));
    audio.channels[1][60_000] = NaN;
    writeWav(join(cwd, "nan.wav"), audio);
    const reasons = {
      "short.wav": /truncated/,
      "narrow.wav": /Input 5 \(loopback\) is not in/,
      "slow.wav": /32000 Hz/,
      "nan.wav": /NaN/,
      "rig.yaml": /not a WAV/,
    };
    for (const [file, reason] of Object.entries(reasons)) {
      const [run] = await analyze("rig.yaml", file);
      expect([run.status, run.json().error.message]).toEqual([2, expect.stringMatching(reason)]);
    }
  });

  it("may be the paper's 72 impulses, after a bump, but not be taken for 36", async () => {
    const impulses = (directions) => ({ ...keys, excitation: { type: "impulse", directions } });
    writeRig(cwd, impulses(72), "72.yaml");
    writeRig(cwd, impulses(36), "36.yaml");
    await ambirig("excite", "72.yaml", "--out", "impulses.wav");
    sox("impulses.wav", "-b", "24", "bump.wav", ...DECODE, "trim", "0", "0.5");
    sox("impulses.wav", "-b", "24", "decoded.wav", ...DECODE);
    sox("bump.wav", "decoded.wav", "paper.wav");
    const [run, folder] = await analyze("72.yaml", "paper.wav");
    expectPaperMatrix(run, folder);
    expect(run.json()).toMatchObject({ scope: { basis: "directions" }, timing: { latencySamples: 24000 } });
    expectRefusal((await analyze("36.yaml", "paper.wav"))[0], 2, "wrong-stimulus");
  });
});
