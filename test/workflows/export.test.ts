import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { parseAmbdec } from "../../src/formats/ambdec/read.js";
import { measuredAmbdec } from "../../src/workflows/export/ambdec.js";
import { exportRun } from "../../src/workflows/export/export.js";
import { measure } from "../../src/workflows/measure.js";
import { runCli } from "../support/cli.js";
import { expectNear } from "../support/matrices.js";
import {
  decoderRig,
  delay,
  dualBand,
  highPass,
  measurementOf,
  over,
  rectangle,
  times,
} from "../support/measurements.js";
import { rigFrom, writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

const rig = decoderRig();
function exported(transfer, options, on = rig) {
  const { text, fit, findings } = measuredAmbdec(measurementOf(on, transfer, options), on, "A decoder");
  return { ...parseAmbdec(text, "a"), fit, codes: findings.map(({ code }) => code) };
}

/** Benjamin et al., Tables 1 and 2, in AmbDec's column order. */
const corners = (w, x, y) => [
  [w, y, x],
  [w, -y, x],
  [w, -y, -x],
  [w, y, -x],
];
const [VELOCITY, ENERGY] = [corners(0.3536, 0.2887, 0.5), corners(0.433, 0.25, 0.433)];
const matricesOf = ({ bands }) => bands.map(({ matrix }) => matrix);

describe("a measured decoder as .ambdec", () => {
  it("has both matrices, the crossover and the NFC, through latency, inversion, a capacitor and noise", () => {
    const inner = dualBand(rig, { crossoverHz: 650, nfcHz: 40 });
    const file = exported((s, c, hz) => times(-1, inner(s, c, hz), highPass(hz, 1)), {
      delaySeconds: 0.0031,
      sigma: 3e-4,
      seed: 1,
    });
    expectNear(matricesOf(file), [VELOCITY, ENERGY], 5e-4);
    expectNear(
      [file.crossoverHz / 650, 340 / (2 * Math.PI * 40 * file.speakers[0].distanceM)],
      [1, 1],
      0.005,
    );
    expect([file.nfc, file.codes]).toEqual(["input", []]);
  });

  it("has one band and no NFC for a plain matrix", () => {
    const file = exported(dualBand(rig, { high: [1, 1], nfcHz: 0 }));
    expectNear(matricesOf(file), [VELOCITY], 5e-5);
    expect([file.nfc, file.fit.crossoverHz, file.speakers[0].distanceM]).toEqual(["none", null, 2]);
  });

  it("has two bands when only their level differs", () => {
    const file = exported(dualBand(rig, { high: [2, 2] }), {}, decoderRig({ speakers: rectangle(30, null) }));
    expectNear([file.crossoverHz, file.bands[1].matrix[0][0]], [380, 0.7071], 0.05);
  });

  it("keeps the gains of a late speaker, and says that AmbDec cannot copy it", () => {
    const inner = dualBand(rig);
    const file = exported((s, c, hz) => times(inner(s, c, hz), delay(hz, s === 2 ? 2 / 48000 : 0)));
    expectNear(matricesOf(file), [VELOCITY, ENERGY], 0.005);
    expect(file.codes).toEqual(["ambdec-misfit"]);
  });

  it("says that it cannot copy shelves of unequal phase", () => {
    const matrix = dualBand(rig, { high: [1, 1] });
    const shelf = (hz, gain) => over([1, (gain * hz) / 380], [1, hz / 380]);
    expect(
      exported((s, c, hz) => times(matrix(s, c, hz), shelf(hz, c === 0 ? 1.2247 : 0.866))).codes,
    ).toEqual(["ambdec-misfit"]);
  });

  it("is refused for a decoder that steers, or has no W", () => {
    expect(() => exported(undefined, { linear: false })).toThrow(/no matrix describes it/);
    expect(() => exported((s, c) => c * (s - 1.5), { sigma: 1e-4, seed: 2 })).toThrow(/no response to W/);
  });
});

const rowsOf = (path) =>
  readFileSync(path, "utf8")
    .split("\n")
    .filter((line) => /^\d/.test(line))
    .map((line) => line.split(" ").map(Number));

describe("a stored run", () => {
  const folder = scratchFolder();
  const run = join(folder, "run");
  beforeAll(async () => {
    const speakers = rectangle().map(({ azimuthDeg }, s) => ({
      name: ["../L", "a b", "a/b", "LB"][s],
      azimuth: azimuthDeg,
      distance: 2,
      input: s + 1,
    }));
    await measure(rigFrom({ speakers, excitation: { seconds: 0.5 } }), { outDir: run });
  });

  it("gives an FRD file per path that agrees with responses.csv, and says that it is simulated", async () => {
    const { status, json } = await runCli(
      ["export", "run", "--frd", "frd", "--ambdec", "a.ambdec", "--json"],
      { cwd: folder },
    );
    expect([status, json().files.length, readdirSync(join(folder, "frd")).length]).toEqual([0, 13, 12]);
    for (const name of ["frd/LB-Y.frd", "a.ambdec"])
      expect(readFileSync(join(folder, name), "utf8")).toContain("Simulated by ambirig");

    const csv = readFileSync(join(run, "responses.csv"), "utf8")
      .split("\n")
      .map((line) => line.split(","));
    const [, , , db, degrees] = csv
      .find(([hz, speaker, component]) => Number(hz) === 1000 && speaker + component === "LBY")
      .map(Number);
    const path = join(folder, "frd", "LB-Y.frd");
    const removedMs = Number(/(\S+) ms/.exec(readFileSync(path, "utf8"))[1]);
    expectNear(
      rowsOf(path).find(([hz]) => hz === 1000),
      [1000, db, degrees + 360 * removedMs],
      0.01,
    );
  });

  it("replaces no file, and needs something to do", () => {
    const mine = join(folder, "mine.ambdec");
    writeFileSync(mine, "mine");
    expect(() => exportRun(run, { ambdecPath: mine })).toThrow(/exists already/);
    expect(() => exportRun(run, { frdDir: run })).toThrow(/not empty/);
    expect(() => exportRun(run, {})).toThrow(/--ambdec FILE, --frd DIR/);
    expect(readFileSync(mine, "utf8")).toBe("mine");
  });
});

it("exports a chain's channels, but no decoder", async () => {
  const cwd = scratchFolder();
  await runCli(["verify", writeRig(cwd, { kind: "chain", excitation: { seconds: 0.5 } }), "--out", "run"], {
    cwd,
  });
  const { channels } = JSON.parse(readFileSync(join(cwd, "run", "result.json"), "utf8"));
  const { files } = exportRun(join(cwd, "run"), { frdDir: join(cwd, "frd") });
  expectNear(
    files.map((path) => rowsOf(path).find(([hz]) => hz === 1000)[1]),
    channels.map(({ gainDb }) => gainDb),
    0.02,
  );
  expect(() => exportRun(join(cwd, "run"), { ambdecPath: join(cwd, "a") })).toThrow(
    /chain, which has no decoder/,
  );
});
