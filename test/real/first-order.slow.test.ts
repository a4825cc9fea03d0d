import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { runCli } from "../support/cli.js";
import { JACK_TOOLS, RECTANGLE_PORTS, startJack, writeRectangleAmbdec } from "../support/jack.js";
import { writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

// Taken from these decoders with unit impulses and NumPy: rV at 150 Hz and 3 kHz, and rE at 3 kHz in front,
// at the side and on average.
const AMBDEC = {
  rV: [0.923, 0.711],
  rE: [0.849, 0.471, 0.632],
  cornerHz: 27.06,
  transitionHz: 375,
  k: [1, 0.707],
  fails: [],
};
const AMBDEC_WITHOUT_NFC = { ...AMBDEC, rV: [0.953, 0.711], cornerHz: null, fails: ["nfc"] };
const SINGLE_BAND = { rE: [0.667, 0.667, 0.667], cornerHz: null, transitionHz: null };
const CSOUND = {
  "a1, a2, a3, a4 bformdec 2, aW, aX, aY, aZ": {
    ...SINGLE_BAND,
    rV: [1, 1],
    k: [1, 1],
    fails: ["hf-energy", "nfc"],
  },
  "a1, a2, a3, a4 bformdec1 2, aW, aX, aY, aZ": {
    ...SINGLE_BAND,
    rV: [0.5, 0.5],
    k: [0.5, 0.5],
    fails: ["lf-velocity", "hf-energy", "nfc"],
  },
  "aOut bformdec2 2, aIn, 0, 2, 400, 0": {
    rV: [0.921, 0.711],
    rE: [0.707, 0.707, 0.707],
    cornerHz: 27.31,
    transitionHz: 367,
    k: [1, 0.707],
    fails: [],
  },
};

function expectFigures(run, { rV, rE, cornerHz, transitionHz, k, fails }) {
  expect(run.status, run.stderr).toBe(0);
  const { polars, nfc, shelf, criteria, verdict, findings } = run.json();
  const [low, high] = [150, 3000].map((hz) => polars.find(({ frequencyHz }) => frequencyHz === hz).points);
  const near = (found, wanted, by) => expect(Math.abs(found - wanted)).toBeLessThanOrEqual(by);
  expect(high).toHaveLength(72);
  [low, high].forEach((points, band) => points.forEach((point) => near(point.rV, rV[band], 0.002)));
  const meanRE = high.reduce((total, point) => total + point.rE, 0) / 72;
  [high[0].rE, high[18].rE, meanRE].forEach((found, i) => near(found, rE[i], 0.002));
  expect([nfc.present, shelf.present]).toEqual([cornerHz !== null, transitionHz !== null]);
  if (cornerHz) near(nfc.cornerHz / cornerHz, 1, 0.01);
  if (transitionHz) near(shelf.transitionHz / transitionHz, 1, 0.01);
  [shelf.kLow, shelf.kHigh].forEach((found, i) => near(found, k[i], 0.005));
  expect(criteria.filter(({ status }) => status !== "pass").map(({ id, status }) => [id, status])).toEqual(
    fails.map((id) => [id, "fail"]),
  );
  expect(verdict).toBe(fails.length ? "not-ambisonic" : "ambisonic");
  expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
}

describe.skipIf(missing(JACK_TOOLS)).each([
  [true, AMBDEC],
  [false, AMBDEC_WITHOUT_NFC],
])("the real AmbDec, live through PortAudio, with NFC %s", (nfc, expected) => {
  let jack;
  beforeAll(async () => {
    jack = await startJack({ ambdec: writeRectangleAmbdec(scratchFolder(), { nfc }), ...RECTANGLE_PORTS });
  });
  afterAll(() => jack?.stop());

  it.each(["sweep", "mls"])("by %s", async (type) => {
    const cwd = scratchFolder();
    const rig = writeRig(cwd, {
      interface: { backend: "portaudio", device: jack.device },
      excitation: { type },
    });
    const run = await runCli(["measure", rig, "--json"], { cwd, env: jack.env });
    expectFigures(run, expected);
    expect(run.json().layout.frontAngleDeg).toBeCloseTo(60, 1);
    expect(run.json().findings.map(({ code }) => code)).toContain("uncalibrated");
  });
});

describe.skipIf(missing({ csound: "csound" })).each(Object.keys(CSOUND))("the real Csound: %s", (line) => {
  it.each(["sweep", "mls"])("by %s", async (type) => {
    const cwd = scratchFolder();
    const orchestra = [
      ["sr = 48000", "ksmps = 10", "nchnls = 4", "0dbfs = 1", "instr 1", 'p3 = filelen("-i")'],
      [
        "aW, aX, aY, aZ inq",
        "aIn[] init 4",
        ...[..."WXYZ"].map((name, k) => `aIn[${k}] = a${name}`),
        "aOut[] init 4",
        line,
      ],
      [line.startsWith("aOut") ? "out aOut" : "outq a1, a2, a3, a4", "endin", ""],
    ];
    writeFileSync(join(cwd, "decoder.orc"), orchestra.flat().join("\n"));
    writeFileSync(join(cwd, "decoder.sco"), "i 1 0 1\n");
    const rig = writeRig(cwd, {
      interface: {
        backend: "command",
        command: ["csound", "-W", "-f", "-i", "{in}", "-o", "{out}", "decoder.orc", "decoder.sco"],
      },
      outputs: { W: 1, X: 2, Y: 3, Z: 4 },
      loopback: undefined,
      speakers: [45, 135, -135, -45].map((azimuth, k) => ({
        name: `S${k + 1}`,
        azimuth,
        distance: 2,
        input: k + 1,
      })),
      excitation: { type },
    });
    expectFigures(await runCli(["measure", rig, "--json"], { cwd }), CSOUND[line]);
  });
});
