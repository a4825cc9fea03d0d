import { describe, expect, it } from "vitest";
import { diagnose } from "../../../../src/analysis/decoder/diagnosis/diagnose.js";
import { estimateLayout } from "../../../../src/analysis/decoder/layout/estimate.js";
import {
  decoderRig,
  dualBand,
  fullAcns,
  horizontalAcns,
  measurementOf,
  rectangle,
  ring,
  sn3d,
  speakersAt,
  sphere,
} from "../../../support/measurements.js";
import {
  allRound,
  benchOf,
  CUBE,
  dice,
  DOME,
  errorsOf,
  findingsOf,
  FIVE,
  matrixFor,
  randomBench,
  rotate,
  weightsOf,
} from "./benches.js";

const brief = (findings) =>
  findings.map(({ severity, code, channels }) => [severity, code, ...channels].join(" ")).sort();
const found = (keys, directionFailed = true) => findingsOf(benchOf(keys), directionFailed);
const single = (k) => ({ low: [1, k], high: undefined });
const db = (value) => 10 ** (value / 20);

describe("a fault is named with its fix", () => {
  it("finds nothing on the papers' decoder", () => expect(found({})).toEqual([]));

  it("gives the size of a gain or a delay, and the input to look at", () => {
    const findings = found({ speakerGains: [1, db(-1), 1, 1], speakerDelays: [0, 0, 0, 1] });
    expect(brief(findings)).toEqual(["error delay-mismatch LB", "error gain-mismatch RF"]);
    expect(findings[0].message).toMatch(/^RF is 1\.0 dB quieter .* input 2\.$/);
    expect(findings[1].message).toMatch(/^LB is 1\.0 samples \(21 µs\) later .* input 4\.$/);
  });

  it("lets half a decibel and half a sample pass", () => {
    expect(found({ speakerGains: [1, db(0.5), 1, 1], speakerDelays: [0, 0.5, 0, 0] })).toEqual([]);
  });

  it("finds a late component", () => {
    expect(brief(found({ componentDelays: [0, 0, 32] }))).toEqual(["error delay-mismatch Y"]);
  });

  it("follows three cables that went round", () => {
    const [finding, ...rest] = found({ speakers: ring(6), feeds: [0, 2, 4, 3, 1, 5] });
    expect(rest).toEqual([]);
    expect(finding).toMatchObject({ code: "channels-swapped", channels: ["S2", "S3", "S5"] });
    expect(finding.message).toContain(
      "S2 gets the feed of S3, S3 gets the feed of S5 and S5 gets the feed of S2",
    );
  });

  it("sorts out a loom that is in another order altogether", () => {
    const feeds = Array.from({ length: 20 }, (_, s) => (7 * s + 3) % 20);
    const findings = found({ speakers: sphere(20), acns: fullAcns(2), feeds, parts: 0.01 });
    expect(new Set(findings.map(({ code }) => code))).toEqual(new Set(["channels-swapped"]));
    expect(findings.flatMap(({ channels }) => channels)).toHaveLength(20);
    expect(findings[0].message).toContain("S1 gets the feed of S4");
  });

  it("gives the angle and the side of a rotation", () => {
    const bench = benchOf({ speakers: ring(8), acns: horizontalAcns(3) });
    const { gain } = bench;
    rotate(bench, 22.5);
    // A source in front now gives what one at 22.5° should.
    const feed = (of, azimuthDeg) =>
      bench.inputs.reduce((total, acn) => total + of(0, acn) * sn3d(acn, { azimuthDeg }), 0);
    expect(feed(bench.gain, 0)).toBeCloseTo(feed(gain, 22.5), 9);
    expect(findingsOf(bench).map(({ message }) => message)).toEqual([
      expect.stringMatching(/^The field is turned 2[23]° to the left/),
    ]);
  });

  it("is not misled by a component that the decoder ignores", () => {
    expect(found({ componentGains: [1, 0, 1] })).toEqual([]);
    expect(brief(found({ componentGains: [1, 0, 1], speakerGains: [1, 1, -1, 1] }))).toEqual([
      "error polarity-inverted RB",
    ]);
    expect(found({ speakers: FIVE, acns: horizontalAcns(2), gain: matrixFor(FIVE, [0, 1, 3]) })).toEqual([]);
  });

  it("recognises FuMa W X Y on the first three inputs of an AmbiX decoder", () => {
    const findings = found({ inputs: [0, 1, 2], expects: "ambix" });
    expect(brief(findings)).toEqual(["error convention-mismatch"]);
    expect(findings[0].message).toContain("ACN channel order and AmbiX (SN3D) levels");
  });

  it("finds four faults among 40 speakers at fifth order", () => {
    const bench = benchOf({
      speakers: sphere(40),
      acns: fullAcns(5),
      format: "ambix",
      parts: 0.01,
      sigma: 1e-5,
    });
    [bench.feeds[4], bench.feeds[12]] = [12, 4];
    bench.inputs = bench.inputs.with(27, 33).with(33, 27);
    bench.speakerGains[20] = -1;
    bench.speakerGains[39] = db(1.2);
    expect(brief(findingsOf(bench))).toEqual([
      "error channels-swapped S5 S13",
      "error channels-swapped acn27 acn33",
      "error gain-mismatch S40",
      "error polarity-inverted S21",
    ]);
  });
});

describe("explanations that fit equally are given in one finding", () => {
  it.each([
    [{ componentGains: [1, 1, -1] }, "error polarity-inverted Y", "left and right are mirrored"],
    [{ componentGains: [-1, 1, 1] }, "error polarity-inverted W", "Condon–Shortley"],
    [{ componentGains: [1, -1, -1] }, "error convention-mismatch", "W is inverted"],
    [{ speakerGains: [db(2), db(2), 1, 1] }, /error gain-mismatch (LF RF|RB LB)/, "or on inputs"],
    [{ speakers: rectangle(45), inputs: [0, 1, 3] }, /error channels-swapped (X Y|RF LB)/, "if instead"],
    [single(Math.SQRT1_2), "info convention-mismatch W", "single-band max-rE decoder, or W"],
    [{ ...single(Math.SQRT1_2), format: "ambix" }, "info convention-mismatch acn0", "takes FuMa levels"],
  ])("%j", (keys, expected, other) => {
    const findings = found(keys);
    expect(brief(findings)).toEqual([expect.stringMatching(expected)]);
    expect(findings[0].message).toContain(other);
  });

  it("blames the convention where no design has that level", () => {
    expect(brief(found({ ...single(1), expects: "ambix" }))).toEqual(["error convention-mismatch W"]);
    expect(brief(found({ componentGains: [Math.SQRT2, 1, 1] }))).toEqual(["error convention-mismatch W"]);
    expect(brief(found({ componentGains: [db(5), 1, 1] }))).toEqual(["warning gain-mismatch W"]);
  });
});

describe("a matrix that breaks the direction criterion", () => {
  const sampling = (speakers) => (s, acn) => ((acn ? 2 : 1) * sn3d(acn, speakers[s])) / speakers.length;

  it.each([
    [45, "narrower"],
    [22, "wider"],
  ])("says which way to turn a knob that is set for ±%i°", (half, way) => {
    const keys = { gain: matrixFor(rectangle(half), [0, 1, 3]) };
    expect(found(keys)).toEqual([
      expect.objectContaining({
        code: "wrong-matrix",
        severity: "error",
        message: expect.stringContaining(way),
      }),
    ]);
    expect(found(keys, false)).toEqual([]);
  });

  it.each([
    ["rectangle", rectangle()],
    ["5.0", FIVE],
  ])("is named as the regular-polygon matrix on a %s", (_, speakers) => {
    const findings = found({ speakers, gain: sampling(speakers) });
    expect(brief(findings)).toEqual(["error wrong-matrix"]);
    expect(findings[0].message).toContain("regular-polygon matrix");
  });

  it("says that a cube's decoder needs a flatter setting when Z is weak", () => {
    const [finding] = found({ speakers: CUBE, acns: fullAcns(1), componentGains: [1, 1, 1, 0.6] });
    expect(finding).toMatchObject({
      code: "wrong-matrix",
      severity: "error",
      message: expect.stringContaining("flatter"),
    });
  });

  it("is found beside a wiring fault, and in the high band alone", () => {
    const gain = matrixFor(rectangle(45), [0, 1, 3]);
    expect(brief(found({ gain, speakerGains: [1, -1, 1, 1] }))).toEqual([
      "error polarity-inverted RF",
      "error wrong-matrix",
    ]);
    expect(found({ highGain: gain, crossoverHz: 700 })[0].message).toMatch(/^Above the crossover only/);
  });

  it("is not blamed for unequal distances that nothing makes up for", () => {
    const speakers = rectangle().map((speaker, s) => ({ ...speaker, distanceM: s < 2 ? 2.5 : 1.8 }));
    expect(brief(found({ speakers }))).toEqual(["warning distance-uncompensated"]);
  });
});

describe("no false error", () => {
  it("on an in-phase decoder, an inverting one, or one with unmatched shelves", () => {
    expect(found(single(0.5))).toEqual([]);
    expect(found({ speakerGains: [-1, -1, -1, -1] })).toEqual([]);
    const rig = decoderRig();
    const decoder = dualBand(rig);
    const flat = dualBand(rig, { high: [1, 1], crossoverHz: 1e6 });
    const measurement = measurementOf(rig, (s, c, hz) => (c ? decoder : flat)(s, c, hz));
    expect(diagnose(measurement, rig, estimateLayout(measurement, rig), true)).toEqual([]);
  });

  const SEVEN = speakersAt([30, -30, 0, 90, -90, 140, -140], 2);
  it.each([1, 2, 3])("on AllRAD-like decoders of order %i", (order) => {
    for (const speakers of [FIVE, SEVEN, DOME, CUBE, speakersAt([10, -35, -100, 170, 95, 50], 2)]) {
      const acns = speakers.some(({ elevationDeg }) => elevationDeg)
        ? fullAcns(order)
        : horizontalAcns(order);
      const keys = { gain: allRound(speakers, acns), low: weightsOf("max-re", acns), high: undefined };
      expect(errorsOf(found({ speakers, acns, format: "ambix", parts: 0.01, ...keys }))).toEqual([]);
    }
  });

  it.each([3e-3, 1e-2, 3e-2, 0.1, 1])("with noise of %f on every point", (sigma) => {
    for (let seed = 0; seed < 6; seed++) {
      const bench = { ...randomBench(seed), sigma };
      bench.speakerDelays.fill(0);
      expect(errorsOf(findingsOf(bench, false)), `seed ${seed}`).toEqual([]);
    }
  });

  it("from an uncalibrated interface, which is named as the likely cause", () => {
    const messages = Array.from({ length: 30 }, (_, seed) => {
      const { between } = dice(seed);
      const bench = benchOf({ uncalibrated: true, parts: 0.01, seed });
      for (const key of ["speakerGains", "componentGains"])
        bench[key] = bench[key].map(() => db(between(-0.7, 0.7)));
      for (const key of ["speakerDelays", "componentDelays"])
        bench[key] = bench[key].map(() => between(0, 1.3));
      const findings = findingsOf(bench, false);
      expect(errorsOf(findings)).toEqual([]);
      return findings.map(({ message }) => message);
    }).flat();
    expect(messages.length).toBeGreaterThan(10);
    for (const message of messages) expect(message).toContain("ambirig calibrate");
    expect(brief(found({ uncalibrated: true, speakerGains: [1, 1, db(-6), 1] }))).toEqual([
      "error gain-mismatch RB",
    ]);
  });

  it("on a decoder that makes up for distances which the rig does not give", () => {
    const findings = found({
      speakers: rectangle(30, 0),
      speakerGains: [1, 1, 0.75, 0.75],
      speakerDelays: [0, 0, 70, 70],
    });
    expect(findings.map(({ severity }) => severity)).toEqual(["warning", "warning"]);
    expect(findings[0].message).toContain("unequal distances");
  });

  it("on a stereo pair, which cannot meet the criterion", () => {
    expect(found({ speakers: speakersAt([30, -30], 2), acns: [0, 1] })).toEqual([]);
  });

  it("on a decoder that is not linear, or on silence", () => {
    const rig = decoderRig();
    const miswired = (s, c, hz) => dualBand(rig)(3 - s, c, hz);
    for (const measurement of [
      measurementOf(rig, miswired, { linear: false }),
      measurementOf(rig, () => 0),
    ]) {
      expect(diagnose(measurement, rig, estimateLayout(measurement, rig), true)).toEqual([]);
    }
  });
});
