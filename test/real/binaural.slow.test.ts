import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import FFT from "fft.js";
import h5wasm from "h5wasm/node";
import { beforeAll, describe, expect, it } from "vitest";
import { analyseBinaural } from "../../src/analysis/binaural/analyse.js";
import { readWav } from "../../src/formats/wav/read.js";
import { writeWav } from "../../src/formats/wav/write.js";
import { analyze, excite, loadRig, measure, report } from "../../src/index.js";
import { CSOUND } from "../support/csound-layouts.js";
import {
  BINAURAL,
  CUE_HZ,
  cuesOf,
  fourier,
  harmonics,
  ORDERS,
  rad,
  towards,
  weighted,
  worstErrors,
} from "../support/heads.js";
import { writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

const KEMAR = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa";
const noKemar = !existsSync(KEMAR) && missing({ [KEMAR]: "libmysofa1" });
const excitation = { seconds: 0.5 };
const named = ({ findings }) =>
  findings.filter(({ code }) => code !== "uncalibrated").map(({ severity, code }) => `${severity} ${code}`);

/** `impulses[ear][channel]`, mixed by `gainsAt(azimuthDeg)`. */
function expectCues(cues, impulses, sampleRate, gainsAt) {
  const spectra = impulses.map((ear) =>
    CUE_HZ.map((hz) => ear.map((samples) => fourier(samples, hz, sampleRate))),
  );
  const errors = worstErrors(cues, (azimuth) =>
    cuesOf(spectra.map((ear) => ear.map((row) => weighted(row, gainsAt(azimuth))))),
  );
  expect(cues).toHaveLength(72);
  expect(errors.itdUs).toBeLessThan(5);
  expect(errors.ildDb).toBeLessThan(0.1);
}

/** Σ signals[c] ∗ filters[c], by overlap-add. */
function convolved(signals, filters) {
  const [size, hop] = [4096, 3072];
  const fft = new FFT(size);
  function binsOf(samples) {
    const [padded, bins] = [new Float64Array(size), new Float64Array(2 * size)];
    padded.set(samples);
    fft.realTransform(bins, padded);
    return bins;
  }
  const kernels = filters.map(binsOf);
  const out = new Float32Array(signals[0].length + size);
  for (let at = 0; at < signals[0].length; at += hop) {
    const [total, block] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    kernels.forEach((b, c) => {
      const a = binsOf(signals[c].subarray(at, at + hop));
      for (let i = 0; i <= size; i += 2) {
        total[i] += a[i] * b[i] - a[i + 1] * b[i + 1];
        total[i + 1] += a[i] * b[i + 1] + a[i + 1] * b[i];
      }
    });
    fft.completeSpectrum(total);
    fft.inverseTransform(block, total);
    for (let n = 0; n < size; n++) out[at + n] += block[2 * n];
  }
  return out;
}

describe.skipIf(noKemar)("a second-order decoder built on the KEMAR head", () => {
  const RING = Array.from({ length: 72 }, (_, i) => 5 * i);
  const ACNS = [0, 1, 3, 4, 8];
  let hrirs, filters, run;

  beforeAll(async () => {
    await h5wasm.ready;
    const file = new h5wasm.File(KEMAR, "r");
    const [samples, positions] = [file.get("Data.IR").value, file.get("SourcePosition").to_array()];
    file.close();
    const rows = RING.map((azimuth) =>
      positions.findIndex(([a, e]) => e === 0 && Math.abs(a - azimuth) < 0.01),
    );
    hrirs = [0, 1].map((ear) =>
      rows.map((m) => samples.subarray((2 * m + ear) * 512, (2 * m + ear + 1) * 512)),
    );
    // The basic decoder for 72 virtual loudspeakers on the horizon.
    const gain = (acn, azimuth) =>
      ACNS.includes(acn) ? ([1, 2, 8 / 3][ORDERS[acn]] * harmonics(towards(azimuth))[acn]) / 72 : 0;
    filters = hrirs.map((ear) =>
      ORDERS.map((_, acn) =>
        ear[0].map((_, n) => ear.reduce((total, hrir, s) => total + gain(acn, RING[s]) * hrir[n], 0)),
      ),
    );

    const folder = scratchFolder();
    const inFolder = (name) => join(folder, name);
    copyFileSync(KEMAR, inFolder("head.sofa"));
    const rig = loadRig(
      writeRig(folder, {
        ...BINAURAL,
        order: { horizontal: 2 },
        sampleRate: 44100,
        excitation,
        hrtf: "head.sofa",
      }),
    );
    excite(rig, inFolder("in.wav"));
    const { channels } = readWav(inFolder("in.wav"));
    writeWav(inFolder("out.wav"), {
      sampleRate: 44100,
      channels: filters.map((ear) => convolved(channels, ear)),
    });
    run = await analyze(rig, [inFolder("out.wav")], { outDir: inFolder("run") });
    rmSync(inFolder("head.sofa"));
  });

  it("has the cues of its impulses, and is sound", () => {
    expectCues(run.result.cues, filters, 44100, (azimuth) => harmonics(towards(azimuth)));
    expect([run.result.verdict, named(run.result)]).toEqual(["sound", []]);
  });

  it("stands beside the head's own cues, and is the ideal decoder on it", () => {
    const { head, ideal, errors } = run.result;
    expectCues(head.cues, hrirs, 44100, (azimuth) => RING.map((other) => Number(other === azimuth)));
    expectCues(ideal.cues, filters, 44100, (azimuth) => harmonics(towards(azimuth)));
    expect(errors.measured.spectrumDb).toBeCloseTo(errors.ideal.spectrumDb, 1);
  });

  it("reopens without the SOFA file", async () => {
    expect((await report(run.folder)).result).toEqual(run.result);
  });

  it.each([
    ["Condon–Shortley signs", [1, -1, -1, 1, 1], ["error convention-mismatch"], /Condon-Shortley/],
    ["front and back exchanged", [1, 1, -1, -1, 1], ["warning polarity-inverted"], /polarity of X/],
    ["a mirror image", [1, -1, 1, -1, 1], ["error channels-swapped"], /Left and right/],
    ["N3D levels expected", [1, 0.577, 0.577, 0.447, 0.447], ["error convention-mismatch"], /expects N3D/],
    ["in-phase weights", [1, 0.667, 0.667, 0.167, 0.167], ["warning weak-cues"], /in-phase/],
  ])("is named for %s", (_, gains, expected, message) => {
    const { measurement, rig } = run;
    const paths = measurement.paths.map((row) =>
      row.map(({ response: { re, im, sigma } }, c) => ({
        response: { re: re.map((x) => gains[c] * x), im: im.map((x) => gains[c] * x), sigma },
      })),
    );
    const result = analyseBinaural({ ...measurement, paths, findings: [] }, rig, {});
    expect(named(result)).toEqual(expected);
    expect(result.findings[0].message).toMatch(message);
  });
});

describe.skipIf(missing(CSOUND) || noKemar)("Csound 6.18's bformdec2", () => {
  const SPACING = 8192;

  /** A horizontal source in W X Y Z R S T U V K L M N O P Q. */
  function fuma(azimuth) {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => (m) => part(rad(m * azimuth)));
    const third = -Math.sqrt(135 / 256);
    return [
      Math.SQRT1_2,
      cos(1),
      sin(1),
      0,
      -0.5,
      0,
      0,
      cos(2),
      sin(2),
      0,
      third * cos(1),
      third * sin(1),
      0,
      0,
      cos(3),
      sin(3),
    ];
  }

  it.each([
    [21, 1],
    [21, 2],
    [31, 1],
    [31, 3],
  ])("layout %i at order %i has the cues of its impulses", async (layout, order) => {
    const folder = scratchFolder();
    const count = (order + 1) ** 2;
    function writeCsd(name, seconds, inputOf) {
      const files = ["left", "right"].map((ear) => `"/usr/share/csound/hrtf/hrtf-48000-${ear}.dat"`);
      const lines = [
        [
          "<CsoundSynthesizer>",
          "<CsInstruments>",
          "sr = 48000",
          "ksmps = 16",
          "0dbfs = 1",
          `nchnls_i = ${count}`,
          "nchnls = 2",
        ],
        ["instr 1", `p3 = ${seconds}`, `aB[] init ${count}`, "aEars[] init 2"],
        Array.from({ length: count }, (_, c) => `aB[${c}] = ${inputOf(c)}`),
        [`aEars bformdec2 ${layout}, aB, 0, 1, 400, 0, ${files.join(", ")}`, "out aEars", "endin"],
        ["</CsInstruments>", "<CsScore>", "i 1 0 1", "</CsScore>", "</CsoundSynthesizer>", ""],
      ];
      writeFileSync(join(folder, name), lines.flat().join("\n"));
      return join(folder, name);
    }
    const quiet = ["--nodisplays", "--messagelevel=0", "-f"];
    const pulses = writeCsd(
      "pulses.csd",
      ((count + 2) * SPACING) / 48000,
      (c) => `mpulse(1, 0, ${((c + 1) * SPACING + 0.25) / 48000})`,
    );
    execFileSync("csound", [...quiet, "-h", "-o", join(folder, "pulses.raw"), pulses], { stdio: "pipe" });
    const samples = new Float32Array(new Uint8Array(readFileSync(join(folder, "pulses.raw"))).buffer);
    const impulses = [0, 1].map((ear) =>
      Array.from({ length: count }, (_, c) =>
        Float64Array.from({ length: SPACING }, (_, n) => samples[2 * ((c + 1) * SPACING + n) + ear]),
      ),
    );

    const command = [
      "csound",
      ...quiet,
      "-W",
      "-i",
      "{in}",
      "-o",
      "{out}",
      writeCsd("decode.csd", 'filelen("-i")', (c) => `inch(${c + 1})`),
    ];
    const keys = {
      ...BINAURAL,
      format: "fuma",
      order,
      excitation,
      hrtf: KEMAR,
      interface: { backend: "command", command },
    };
    const { result } = await measure(loadRig(writeRig(folder, keys)), { outDir: join(folder, "run") });
    expectCues(result.cues, impulses, 48000, fuma);
    // What it really does: an ITD of an eighth of KEMAR's 800 µs, and on layout 21 nothing above first order.
    expect(Math.abs(result.cues[18].itdUs - 105)).toBeLessThan(20);
    const ignores = order > 1 && impulses[0].slice(4).every((impulse) => impulse.every((x) => x === 0));
    expect(ignores).toBe(layout === 21 && order > 1);
    expect(named(result)).toEqual(["error weak-cues", ...(ignores ? ["warning component-ignored"] : [])]);
  });
});
