import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { identifyDecoder } from "../../../src/analysis/decoder/identity/identify.js";
import { judgeDecoder } from "../../../src/analysis/decoder/judge.js";
import { readWav } from "../../../src/formats/wav/read.js";
import { decoderRig, measurementOf, ring } from "../../support/measurements.js";
import { scratchFolder } from "../../support/scratch.js";
import { missing } from "../../support/tools.js";
import { failing, pointsAt } from "./support.js";

const FRAMES = 8192;
const FUMA_ACNS = [0, 3, 1, 2, 6, 7, 5, 8, 4, 12, 13, 11, 14, 10, 15, 9];
const [SQUARE, OCTAGON] = [ring(4), ring(8)];

/** One sum of the Fourier transform. */
function spectrumAt(samples, hz) {
  const [cos, sin] = [Math.cos((2 * Math.PI * hz) / 48000), Math.sin((2 * Math.PI * hz) / 48000)];
  let [re, im] = [0, 0];
  for (let n = samples.length - 1; n >= 0; n--) {
    const next = re * cos + im * sin + samples[n];
    im = im * cos - re * sin;
    re = next;
  }
  return [re, im];
}

/** Puts a unit impulse into each FuMa input in turn, with none of the measuring code in the way. */
function analyse(statement, speakers = SQUARE, count = 4) {
  const folder = scratchFolder();
  const each = (length, line) => Array.from({ length }, (_, i) => line(i));
  const orchestra = [
    ...["sr = 48000", "ksmps = 32", `nchnls = ${speakers.length}`, "0dbfs = 1", "instr 1"],
    ...[`aIn[] init ${count}`, `aOut[] init ${speakers.length}`],
    ...each(count, (c) => `aIn[${c}] mpulse 1, 100, ${(c * FRAMES + 32) / 48000}`),
    ...[statement, `outc ${each(speakers.length, (s) => `aOut[${s}]`).join(", ")}`, "endin"],
  ];
  writeFileSync(join(folder, "a.orc"), orchestra.join("\n") + "\n");
  writeFileSync(join(folder, "a.sco"), `i 1 0 ${(count * FRAMES) / 48000}\n`);
  execFileSync("csound", ["-W", "-f", "-d", "-o", "a.wav", "a.orc", "a.sco"], {
    cwd: folder,
    stdio: "ignore",
  });
  const { channels } = readWav(join(folder, "a.wav"));
  const rig = decoderRig({ speakers, acns: FUMA_ACNS.slice(0, count) });
  const measurement = measurementOf(rig, (s, c, hz) =>
    spectrumAt(channels[s].subarray(c * FRAMES, (c + 1) * FRAMES), hz),
  );
  return { ...judgeDecoder(measurement, rig), identity: identifyDecoder(measurement, rig) };
}

describe.skipIf(missing({ csound: "csound" }))("the real Csound", () => {
  it.each([
    [
      "aOut[0], aOut[1], aOut[2], aOut[3] bformdec 2, aIn[0], aIn[1], aIn[2], aIn[3]",
      [1, 1, 0.667],
      "basic",
      ["hf-energy", "nfc"],
    ],
    ["aOut bformdec1 2, aIn", [0.5, 0.5, 0.667], "in-phase", ["lf-velocity", "hf-energy", "nfc"]],
    ["aOut bformdec2 2, aIn, 0, 2, 400, 0", [0.921, 0.711, 0.707], "max-re", []],
  ])("%s", (statement, [bassRV, trebleRV, rE], weighting, fails) => {
    const result = analyse(statement);
    for (const point of pointsAt(result.polars, 150)) expect(point.rV).toBeCloseTo(bassRV, 3);
    for (const point of pointsAt(result.polars, 3000)) {
      expect([point.rV, point.rE]).toEqual([expect.closeTo(trebleRV, 3), expect.closeTo(rE, 3)]);
    }
    expect(failing(result)).toEqual(fails);
    expect(result.identity.bands.at(-1).weighting).toBe(weighting);
    expect(result.nfc.cornerHz).toEqual(fails.length ? null : expect.closeTo(27.31, 1));
    expect(result.shelf.transitionHz).toEqual(fails.length ? null : expect.closeTo(367, 0));
  });

  // Its mix type 1 is meant to be the RMS rule, but gives the same feeds as type 2.
  it.each([
    [0, "energy", 3.01],
    [1, "amplitude", 0],
    [2, "amplitude", 0],
  ])("mix type %i is the %s balance", (mix, rule, gainDb) => {
    expect(analyse(`aOut bformdec2 2, aIn, 0, 2, 400, ${mix}`).identity.balance).toEqual({ rule, gainDb });
  });

  it("bformdec1 on an octagon is a third-order in-phase decoder", () => {
    expect(analyse("aOut bformdec1 4, aIn", OCTAGON, 16).identity).toMatchObject({
      bands: [{ order: 3, weighting: "in-phase", weightingDimensions: 2 }],
      findings: [],
    });
  });

  it("bformdec2 on an octagon drops second order", () => {
    const { identity } = analyse("aOut bformdec2 4, aIn, 0, 2, 400, 0", OCTAGON, 9);
    expect(identity.findings).toMatchObject([{ code: "component-ignored", channels: ["U", "V"] }]);
  });
});
