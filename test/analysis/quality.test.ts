import { expect, it } from "vitest";
import { gradeDecoder } from "../../src/analysis/quality/quality.js";
import { caution, fault } from "../../src/findings.js";
import { expectNear } from "../support/matrices.js";
import {
  decoderRig,
  dualBand,
  exactMatrix,
  fullAcns,
  horizontalAcns,
  measurementOf,
  ring,
  speakersAt,
  sphere,
} from "../support/measurements.js";
import { figuresOf, HORIZON, LAYOUTS, plainAllrad } from "../support/plain-allrad.js";

function graded(speakers, acns, matrix, { findings = [], ...options } = {}) {
  const rig = { ...decoderRig({ speakers, acns, format: "ambix" }), design: { hfWeights: "max-re" } };
  return gradeDecoder(
    measurementOf(rig, (s, c) => matrix[s][c], options),
    rig,
    findings,
  );
}
const weighted = (matrix, acns, weights) =>
  matrix.map((row) => row.map((gain, c) => gain * weights[Math.floor(Math.sqrt(acns[c]))]));
const hexagon = weighted(exactMatrix(ring(6), [0, 1, 3]), [0, 1, 3], [1, Math.SQRT1_2]);

it("grades the papers' decoder by its known figures, and has nothing better to offer", () => {
  const rig = decoderRig();
  const quality = gradeDecoder(measurementOf(rig, dualBand(rig)), rig, []);
  const { meanRE, worstRE, meanDirectionErrorDeg } = quality.horizontal;
  expectNear([meanRE, worstRE, meanDirectionErrorDeg], [0.632, 0.471, 0], 0.002);
  expect(quality).toMatchObject({
    standing: "good",
    designBeatsUnit: false,
    advice: null,
    best: { method: "pseudo-inverse" },
  });
});

it("has a width of 90° where rE is √½", () => {
  expect(graded(ring(6), [0, 1, 3], hexagon).covered).toMatchObject({
    meanWidthDeg: 90,
    worstWidthDeg: 90,
    energySpreadDb: 0,
  });
});

it("calls AllRAD on a dome good, and says by how much our design is better", () => {
  const [speakers, acns, matrix] = [LAYOUTS.dome13, fullAcns(1), plainAllrad(LAYOUTS.dome13, 1)];
  const quality = graded(speakers, acns, matrix);
  const above = sphere(4000).filter(({ elevationDeg }) => elevationDeg > 0);
  for (const [over, sources, tolerance] of [
    ["horizontal", HORIZON, 0.01],
    ["covered", above, 0.25],
  ]) {
    const { meanRE, ...rest } = figuresOf(speakers, acns, matrix, sources);
    expectNear(quality[over].meanRE, meanRE, tolerance / 100);
    for (const [key, value] of Object.entries(rest)) expectNear(quality[over][key], value, tolerance, key);
  }
  expect(quality.standing).toBe("good");
  expect(quality.advice).toMatch(
    /`ambirig design` would take the mean direction error from 6\.\d° to [12]\.\d°/,
  );
});

it("calls the pseudo-inverse on 5.0 poor", () => {
  const acns = horizontalAcns(2);
  const quality = graded(
    LAYOUTS["5.0"],
    acns,
    weighted(exactMatrix(LAYOUTS["5.0"], acns), acns, [1, 0.866, 0.5]),
  );
  expect(quality).toMatchObject({
    standing: "poor",
    designBeatsUnit: true,
    summary: expect.stringMatching(/mean direction error is/),
  });
});

it("offers no design against a fault or through noise", () => {
  const flipped = hexagon.with(
    0,
    hexagon[0].map((gain) => gain / 3),
  );
  const findings = [fault("gain-mismatch", ["S1"], "")];
  expect(graded(ring(6), [0, 1, 3], flipped, { findings })).toMatchObject({
    standing: "faulty",
    advice: null,
  });
  expect(graded(ring(6), [0, 1, 3], flipped, { sigma: 0.05 })).toMatchObject({
    standing: "unknown",
    advice: null,
  });
});

it("does not hold the gains of an uncalibrated interface against the decoder", () => {
  const uneven = hexagon.map((row, s) => row.map((gain) => gain * (s < 3 ? 1.08 : 0.93)));
  const findings = [caution("uncalibrated", [], "")];
  expect(graded(ring(6), [0, 1, 3], uneven).designBeatsUnit).toBe(true);
  expect(graded(ring(6), [0, 1, 3], uneven, { findings })).toMatchObject({ standing: "good", advice: null });
});

it("judges at the listener a decoder that makes up for distance", () => {
  const speakers = ring(6).map((speaker, s) => ({ ...speaker, distanceM: s < 3 ? 1 : 3 }));
  const quality = graded(
    speakers,
    [0, 1, 3],
    hexagon.map((row, s) => row.map((gain) => gain * speakers[s].distanceM)),
  );
  expect(quality.covered.meanDirectionErrorDeg).toBeGreaterThan(10);
  expect(quality).toMatchObject({
    standing: "good",
    advice: null,
    listener: { covered: { meanDirectionErrorDeg: 0 } },
  });
});

it("grades a steering decoder by its measured directions only, and a stereo pair not at all", () => {
  const loudestOnly = (feeds) =>
    feeds.map(([re]) => Number(re === Math.max(...feeds.map(([other]) => other))));
  expect(
    graded(ring(6), [0, 1, 3], hexagon, { linear: false, directions: 7, steer: loudestOnly }).horizontal
      .meanRE,
  ).toBeGreaterThan(0.97);
  expect(graded(ring(6), [0, 1, 3], hexagon, { linear: false })).toBeNull();
  expect(graded(speakersAt([30, -30]), [0, 1, 3], hexagon)).toBeNull();
});
