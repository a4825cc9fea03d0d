import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import h5wasm from "h5wasm/node";
import { describe, expect, it } from "vitest";
import { summariseHead } from "../../src/analysis/binaural/head.js";
import { readSofa } from "../../src/formats/sofa.js";
import { loadRig } from "../../src/kinds/load.js";
import {
  BINAURAL,
  CUE_HZ,
  cuesOf,
  rad,
  towards,
  weighted,
  worstErrors,
  writeSofa,
} from "../support/heads.js";
import { refusal } from "../support/refusal.js";
import { rigFrom, writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

const ring = (stepDeg, count = 360 / stepDeg) => Array.from({ length: count }, (_, i) => stepDeg * i);

/** A head with an ITD of 800 µs and an ILD of 12 dB at the side, each by the sine of azimuth. */
const earsAt = (azimuth) =>
  [1, -1].map((side) => {
    const y = side * Math.sin(rad(azimuth));
    return { gain: 2 ** y, delaySeconds: 1e-3 - 400e-6 * y };
  });
const truthAt = (azimuth) => ({
  itdUs: 800 * Math.sin(rad(azimuth)),
  ildDb: 40 * Math.log10(2) * Math.sin(rad(azimuth)),
});

const variablesOf = (azimuths, rate = 96000) => ({
  "Data.IR": [[azimuths.length, 2, 4], azimuths.flatMap(earsAt).flatMap(({ gain }) => [0, gain, 0, 0])],
  "Data.Delay": [
    [azimuths.length, 2],
    azimuths.flatMap(earsAt).map(({ delaySeconds }) => delaySeconds * rate),
  ],
  "Data.SamplingRate": [[1], [rate]],
  SourcePosition: [[azimuths.length, 3], azimuths.flatMap((azimuth) => [azimuth, 0, 2]), "spherical"],
});
const sofa = (changes = {}, attributes = {}) =>
  writeSofa(join(scratchFolder(), "head.sofa"), { ...variablesOf(ring(5)), ...changes }, attributes);
const load = (hrtf) => loadRig(writeRig(scratchFolder(), { ...BINAURAL, hrtf }));

function summary(azimuths, { sampleRate = 22050, rightFirst = false, ears = earsAt } = {}) {
  const sources = azimuths.map((azimuth) => ({
    position: towards(azimuth),
    ears: ears(azimuth).map(({ gain, delaySeconds }) => ({
      samples: Float32Array.of(gain),
      delayFrames: delaySeconds * sampleRate,
    })),
  }));
  return summariseHead({ sampleRate, sources, rightFirst }, [0, 1, 3], (problem) => {
    throw new Error(problem);
  });
}

function expectTruth(cues, itdUs = 0.1, ildDb = 0.01) {
  const errors = worstErrors(cues, truthAt);
  expect(cues.length).toBeGreaterThan(0);
  expect(errors.itdUs).toBeLessThan(itdUs);
  expect(errors.ildDb).toBeLessThan(ildDb);
}

describe("a SOFA file", () => {
  it("gives the head's cues, and the ideal decoder's, at a rate of its own", async () => {
    const { hrtf } = load(await sofa());
    expect([hrtf.sampleRate, hrtf.cues.length, hrtf.ideal.dimensions]).toEqual([96000, 72, 2]);
    expectTruth(hrtf.cues);
    // On an even ring, least squares is the Fourier series up to that order.
    const spectra = [0, 1].map((ear) =>
      CUE_HZ.map((hz) =>
        ring(5).map((azimuth) => {
          const { gain, delaySeconds } = earsAt(azimuth)[ear];
          return [Math.cos, Math.sin].map((part) => gain * part(-2 * Math.PI * hz * delaySeconds));
        }),
      ),
    );
    const errors = worstErrors(hrtf.ideal.cues, (source) => {
      const gains = ring(5).map((azimuth) => 1 + 2 * Math.cos(rad(azimuth - source)));
      return cuesOf(spectra.map((ear) => ear.map((row) => weighted(row, gains))));
    });
    expect(errors.itdUs).toBeLessThan(0.5);
    expect(errors.ildDb).toBeLessThan(0.05);
  });

  it("may turn the listener before one source, in cartesian coordinates", async () => {
    const path = await sofa({
      SourcePosition: [[1, 3], [3, 1, 1.5], "cartesian"],
      ListenerPosition: [[1, 3], [1, 1, 1.5], "cartesian"],
      ListenerView: [[72, 3], ring(5).flatMap((azimuth) => [-azimuth, 0, 1]), "spherical"],
      ListenerUp: [
        [1, 3],
        [0, 0, 1],
      ],
    });
    expectTruth(load(path).hrtf.cues);
  });

  it.each([
    ["another data type", {}, { DataType: "TF" }, /type "TF".*SimpleFreeFieldHRIR/],
    ["one ear", { "Data.IR": [[72, 1, 1], ring(5)] }, {}, /shape 72 × 1 × 1/],
    [
      "too few positions",
      {
        SourcePosition: [
          [2, 3],
          [0, 0, 1, 5, 0, 1],
        ],
      },
      {},
      /no SourcePosition that fits/,
    ],
    [
      "a sample that is no number",
      { "Data.IR": [[72, 2, 1], ring(2.5).with(7, NaN)] },
      {},
      /Data.IR that are missing/,
    ],
  ])("is refused for %s", async (_, changes, attributes, message) => {
    const path = await sofa(changes, attributes);
    expect(refusal(() => readSofa(path)).message).toMatch(message);
  });

  it("is refused, at its line of the rig, when it is cut short or missing", async () => {
    const path = await sofa();
    truncateSync(path, 3000);
    expect(refusal(() => load(path)).message).toMatch(
      /line \d+, hrtf: The SOFA file .* is damaged, cut short/,
    );
    expect(refusal(() => load("absent.sofa")).message).toMatch(/absent.sofa: there is no such file/);
  });

  it("is refused when its samples do not unpack", async () => {
    const path = await sofa();
    const bytes = readFileSync(path);
    const stream = bytes.indexOf(Buffer.from([0x78, 0x5e]));
    expect(stream).toBeGreaterThan(0);
    writeFileSync(path, bytes.fill(0x55, stream + 40, stream + 60));
    expect(refusal(() => readSofa(path)).message).toMatch(/is damaged/);
  });

  it("is refused unread when it is too large, on disk or unpacked", async () => {
    const path = await sofa();
    const file = new h5wasm.File(path, "a");
    file.get("Data.IR").resize([72, 2, 2 ** 24]);
    file.close();
    expect(refusal(() => readSofa(path)).message).toMatch(/holds 2415919104 samples, and the limit/);
    truncateSync(path, 513 * 2 ** 20);
    expect(refusal(() => readSofa(path)).message).toMatch(/larger than the limit of 512 MB/);
  });
});

describe("a head", () => {
  const reversed = (azimuth) => earsAt(azimuth).reverse();

  it("is interpolated between close azimuths, and left out between far ones", () => {
    const close = summary(ring(7.2));
    expect(close.cues).toHaveLength(72);
    expectTruth(close.cues, 2, 0.03);
    expect(close.cues[0].leftDb.at(-1)).toBeNull();
    const far = summary(ring(30));
    expect(far.cues.map(({ azimuthDeg }) => azimuthDeg)).toEqual(ring(30));
    expectTruth(far.cues, 0.5);
  });

  it("gets the ideal decoder over the sphere, also with nothing measured below -45°", () => {
    const sources = [-45, -30, -15, 0, 15, 30, 45, 60, 75, 90].flatMap((elevation) =>
      ring(15).map((azimuth) => {
        const position = towards(azimuth, elevation);
        // Two free microphones, 800 µs apart.
        const ears = [1, -1].map((side) => ({
          samples: Float32Array.of(1),
          delayFrames: 48 - 19.2 * side * position[1],
        }));
        return { position, ears };
      }),
    );
    const { ideal } = summariseHead(
      { sampleRate: 48000, sources, rightFirst: false },
      [0, 1, 2, 3],
      expect.unreachable,
    );
    // To first order a plane wave is j₀ + 3i · j₁ · cos γ. The hole holds little of the sides, which moves the fit a little.
    const x = 2 * Math.PI * 400 * 400e-6;
    const itdUs = (800 * Math.atan(3 * (1 / x - 1 / Math.tan(x)))) / x;
    expect(ideal.dimensions).toBe(3);
    expect(Math.abs(ideal.cues[18].itdUs / itdUs - 1)).toBeLessThan(0.01);
  });

  it("has its receivers exchanged only where positions and responses agree on it", () => {
    expectTruth(summary(ring(5), { rightFirst: true, ears: reversed }).cues);
    expectTruth(summary(ring(5), { rightFirst: true }).cues);
    expect(() => summary(ring(5), { ears: reversed })).toThrow(/ears or azimuths may be reversed/);
  });

  it("must go all round, at a rate that holds the cues", () => {
    expect(() => summary(ring(5, 37))).toThrow(/no responses for part of the horizon/);
    expect(() => summary([])).toThrow(/no responses for part of the horizon/);
    expect(() => summary(ring(5), { sampleRate: 8000 })).toThrow(/sample rate of 8000 Hz/);
  });

  it("opens as version 1 stored it, and not from a later version", () => {
    const stored = readFileSync(join(import.meta.dirname, "../fixtures/head-1.json"), "utf8");
    const open = (text) =>
      rigFrom({ ...BINAURAL, hrtf: "head.sofa" }, { attachments: { "head.sofa": text } });
    expect(open(stored).hrtf).toMatchObject({
      name: "head.sofa",
      cues: [{ azimuthDeg: 90, itdUs: 800 }],
      ideal: { dimensions: 2 },
    });
    expect(refusal(() => open('{"ambirigHead":2}')).message).toMatch(/Upgrade ambirig/);
  });
});
