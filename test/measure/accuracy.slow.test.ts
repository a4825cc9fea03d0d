import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { judgeDecoder } from "../../src/analysis/decoder/judge.js";
import { readWav } from "../../src/formats/wav/read.js";
import { writeWav } from "../../src/formats/wav/write.js";
import { paperDecoder, throughBench, times, withNoise, worstErrors } from "../support/paper-bench.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { calibrationCaptures, calibrationOf, measurementOf, stimulusOf } from "../support/takes.js";
import { missing } from "../support/tools.js";
import { truth, show, expectWithin } from "./accuracy.js";

function sox(audio, ...effects) {
  const [from, to] = ["in.wav", "out.wav"].map((name) => join(scratchFolder(), name));
  writeWav(from, audio);
  execFileSync("sox", ["-V1", from, to, ...effects]);
  return readWav(to);
}

let passes, calibration;
beforeAll(() => {
  passes = calibrationCaptures(rigFrom());
  calibration = calibrationOf(rigFrom(), passes);
});

describe.each(["sweep", "mls"])("by %s, behind unequal converters", (type) => {
  const rig = rigFrom({ excitation: { type } });
  let clean;
  beforeAll(() => void (clean = throughBench(stimulusOf(rig), truth)));

  describe.skipIf(missing({ sox: "sox" }))("with a capture clock that sox has changed", () => {
    it.each([200, -200, 3])("measures %d ppm to 2 ppm and corrects it to 0.02 dB and 0.2°", (ppm) => {
      const drifted = sox(clean, "speed", String(1 / (1 + ppm * 1e-6)), "rate", "-v", "48000");
      const measurement = measurementOf(rig, withNoise(drifted), calibration);
      expect(Math.abs(measurement.timing.driftPpm - ppm)).toBeLessThan(0.05);
      expectWithin(`${type}, ${ppm} ppm`, worstErrors(measurement, truth), 0.02, 0.2);
      expect(measurement.findings).toEqual([]);
    });

    it.each([44100, 96000])("reads a drifting recording at %d Hz", (rate) => {
      const recorded = sox(clean, "speed", "1.00008", "rate", "-v", String(rate));
      expectWithin(
        `${type}, ${rate} Hz`,
        worstErrors(measurementOf(rig, withNoise(recorded), calibration), truth),
        0.02,
        0.2,
      );
    });

    it("corrects drift without a loopback", () => {
      const bare = rigFrom({ excitation: { type }, loopback: undefined });
      const capture = throughBench(stimulusOf(bare), truth, { ideal: true });
      const measurement = measurementOf(
        bare,
        withNoise(sox(capture, "speed", "0.9998", "rate", "-v", "48000")),
      );
      expect(measurement.timing).toMatchObject({ latencySamples: null, origin: "responses" });
      expect(measurement.timing.driftPpm).toBeCloseTo(200.04, 1);
      // The time origin is free, so one common delay is taken from the first path's phase at 20 kHz.
      const { re, im } = measurement.paths[0][0].response;
      const [a, b] = truth(0, 0, 20_000);
      const perHz = (Math.atan2(im.at(-1), re.at(-1)) - Math.atan2(b, a)) / 20_000;
      const shifted = (s, c, hz) => times(truth(s, c, hz), [Math.cos(perHz * hz), Math.sin(perHz * hz)]);
      expectWithin(`${type}, no loopback`, worstErrors(measurement, shifted), 0.02, 0.2);
    });
  });

  it.each([50.04, 59.9])(
    "keeps the NFC corner within 2 %% under %d Hz hum at -65 dBFS and noise at -85",
    (mainsHz) => {
      const measurement = measurementOf(
        rig,
        withNoise(clean, { noiseDbfs: -85, humDbfs: -65, mainsHz }),
        calibration,
      );
      const { nfc, verdict } = judgeDecoder(measurement, rig);
      show(`${type}, hum, corner ${nfc.cornerHz}`, worstErrors(measurement, truth));
      expect(Math.abs(nfc.cornerHz / 27.295 - 1)).toBeLessThan(0.02);
      expect(verdict).toBe("ambisonic");
      expect(measurement.findings.map(({ code }) => code)).toEqual(["hum"]);
      expect(measurement.speakers[1].noise.hum.mainsHz).toBeCloseTo(mainsHz, 1);
      expect(measurement.speakers[1].noise.hum.levelDbfs).toBeCloseTo(-65, 0);
    },
  );

  it("states 95 % intervals that cover the truth about that often", () => {
    const tally = { bass: [0, 0], treble: [0, 0], corner: [0, 0], rV: [0, 0] };
    const count = (key, covered) => (tally[key] = [tally[key][0] + Number(covered), tally[key][1] + 1]);
    // At the terminals rV is the real part of velocity over pressure.
    const [[w, wi], [x, xi]] = [0, 1].map((c) => truth(0, c, 150));
    const trueRv = (((x * w + xi * wi) / (w * w + wi * wi)) * Math.cos(Math.PI / 6)) / Math.SQRT1_2;
    for (let seed = 1; seed <= 30; seed++) {
      const measurement = measurementOf(rig, withNoise(clean, { noiseDbfs: -70, seed }), calibration);
      measurement.paths.forEach((row, s) =>
        row.forEach(({ response: { re, im, sigma } }, c) =>
          measurement.frequenciesHz.forEach((hz, i) => {
            const [a, b] = truth(s, c, hz);
            for (const error of [re[i] - a, im[i] - b])
              count(hz < 100 ? "bass" : "treble", Math.abs(error) < (1.96 * sigma[i]) / Math.SQRT2);
          }),
        ),
      );
      const { nfc, polars } = judgeDecoder(measurement, rig);
      count("corner", Math.abs(nfc.cornerHz - 27.295) <= nfc.cornerUncertaintyHz);
      const front = polars.find(({ frequencyHz }) => frequencyHz === 150).points[0];
      count("rV", Math.abs(front.rV - trueRv) <= front.rVUncertainty);
    }
    const shares = Object.fromEntries(Object.entries(tally).map(([key, [hits, all]]) => [key, hits / all]));
    console.info(type, "coverage", shares);
    for (const key of ["bass", "treble"]) expect(Math.abs(shares[key] - 0.95)).toBeLessThan(0.025);
    // Fewer than 25 of 30 has a chance of 0.3 %.
    for (const key of ["corner", "rV"]) expect(shares[key]).toBeGreaterThanOrEqual(25 / 30);
  });
});

describe("the reach of the default stimulus", () => {
  it.each([1, 5])("fits a 10 Hz NFC corner behind a %d Hz coupling capacitor", (couplingHz) => {
    const rig = rigFrom();
    const unit = paperDecoder({ nfcHz: 10, couplingHz });
    const measurement = measurementOf(rig, withNoise(throughBench(stimulusOf(rig), unit)), calibration);
    expect(judgeDecoder(measurement, rig).nfc.cornerHz).toBeCloseTo(10, 1);
    expectWithin("from 10 Hz", worstErrors(measurement, unit, 10), 0.02, 0.1);
  });

  it("follows a unit that is half a second later than the loopback", () => {
    const rig = rigFrom();
    const capture = withNoise(throughBench(stimulusOf(rig), truth, { unitDelay: 24_001 }));
    const measurement = measurementOf(rig, capture, calibration);
    const angle = (hz) => (-2 * Math.PI * hz * 24_001) / 48000;
    const late = (s, c, hz) => times(truth(s, c, hz), [Math.cos(angle(hz)), Math.sin(angle(hz))]);
    expectWithin("late unit", worstErrors(measurement, late), 0.02, 0.1);
    expect(measurement.paths[0][0].arrivalSeconds * 48000).toBeCloseTo(24_001, -0.5);
  });

  it.each([
    [44100, "sweep"],
    [44100, "mls"],
    [96000, "sweep"],
    [192000, "mls"],
  ])("holds at %d Hz by %s", (sampleRate, type) => {
    const rig = rigFrom({ sampleRate, excitation: { type } });
    const capture = withNoise(throughBench(stimulusOf(rig), truth, { ideal: true }));
    expectWithin(`${type} at ${sampleRate}`, worstErrors(measurementOf(rig, capture), truth), 0.02, 0.1);
  });

  it("gains from averaging what theory says", () => {
    const sigmaWith = (averages) => {
      const rig = rigFrom({ excitation: { averages, seconds: 0.3 } });
      const capture = withNoise(throughBench(stimulusOf(rig), truth, { ideal: true }), { noiseDbfs: -70 });
      const measurement = measurementOf(rig, capture);
      const errors = [...measurement.frequenciesHz.entries()]
        .filter(([, hz]) => hz > 200)
        .flatMap(([i, hz]) => measurement.paths.map((row, s) => row[0].response.re[i] - truth(s, 0, hz)[0]));
      return Math.hypot(...errors);
    };
    expect(sigmaWith(1) / sigmaWith(4)).toBeCloseTo(2, 0);
  });
});
