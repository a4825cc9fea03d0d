import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { identifyDecoder } from "../../../src/analysis/decoder/identity/identify.js";
import { judgeDecoder } from "../../../src/analysis/decoder/judge.js";
import { seededRandom } from "../../../src/dsp/random.js";
import {
  decoderRig,
  dualBand,
  exactMatrix,
  fullAcns,
  horizontalAcns,
  measurementOf,
  ring,
  sn3d,
  speakersAt,
  sphere,
} from "../../support/measurements.js";
import { criterion, CUBE, DODECAHEDRON, failing, QUIET } from "./support.js";

const rigOf = (speakers, acns) => decoderRig({ speakers, acns, format: "ambix" });
const judge = (rig, settings) => judgeDecoder(measurementOf(rig, dualBand(rig, settings), QUIET), rig);
const codes = ({ findings }) => findings.map(({ code }) => code);

describe("the best rE", () => {
  it.each([
    [1, 0.7071],
    [2, 0.866],
    [3, 0.9239],
    [4, 0.9511],
    [5, 0.9659],
    [7, Math.cos(Math.PI / 16)],
  ])("on a ring at order %i is %f", (order, rE) => {
    const high = Array.from({ length: order + 1 }, (_, n) => Math.cos((n * Math.PI) / (2 * order + 2)));
    const result = judge(rigOf(ring(2 * order + 2), horizontalAcns(order)), { high });
    expect(result.scope.bestRE).toBeCloseTo(rE, 4);
    expect(result.verdict).toBe("ambisonic");
  });

  it("on the 5.0 layout is what a plain search finds, above that of the usual weights", () => {
    const speakers = speakersAt([30, -30, 0, 110, -110], 2);
    const matrix = exactMatrix(speakers, [0, 1, 3]);
    function meanRE(k) {
      let total = 0;
      for (let azimuthDeg = 0; azimuthDeg < 360; azimuthDeg += 5) {
        const powers = matrix.map(
          ([w, y, x]) => (w + k * (y * sn3d(1, { azimuthDeg }) + x * sn3d(3, { azimuthDeg }))) ** 2,
        );
        const along = (acn) => powers.reduce((all, power, s) => all + power * sn3d(acn, speakers[s]), 0);
        total += Math.hypot(along(1), along(3)) / along(0) / 72;
      }
      return total;
    }
    const searched = Math.max(...Array.from({ length: 101 }, (_, i) => meanRE(i / 100)));
    expect(judge(rigOf(speakers, [0, 1, 3])).scope.bestRE).toBeCloseTo(searched, 4);
    expect(searched).toBeGreaterThan(meanRE(Math.SQRT1_2) + 0.002);
  });

  it("counts the orders that a decoder leaves unused", () => {
    const result = judge(rigOf(ring(8), fullAcns(3)), { decoded: [0, 1, 3] });
    expect(failing(result)).toEqual(["hf-energy"]);
    expect(criterion(result, "hf-energy").value).toBeCloseTo((100 * 0.7071) / 0.9239, 0);
  });
});

describe("layouts with height", () => {
  it.each([
    ["a cube", CUBE, [1, 0.5774], 0.5774],
    ["a dodecahedron", DODECAHEDRON, [1, 0.7746, 0.4], 0.7746],
  ])("judge %s over the whole sphere", (_, speakers, high, rE) => {
    const result = judge(rigOf(speakers, fullAcns(high.length - 1)), { high });
    expect(result).toMatchObject({ verdict: "ambisonic", findings: [], scope: { elevationDeg: [-90, 90] } });
    expect(result.scope.bestRE).toBeCloseTo(rE, 4);
    const { maps, verticalPolars } = result.plots;
    const map = maps.find(({ position, frequencyHz }) => position === "listener" && frequencyHz === 3000);
    for (const value of map.rE.flat()) expect(value).toBeCloseTo(rE, 2);
    for (const value of [...map.loudnessDb.flat(), ...map.rEErrorDeg.flat()]) expect(value).toBeCloseTo(0, 1);
    expect(verticalPolars).toHaveLength(8);
    for (const { angleDeg, rVAngleDeg } of verticalPolars)
      angleDeg.forEach((angle, d) => expect(rVAngleDeg[d]).toBeCloseTo(angle, 1));
    expect(JSON.stringify(result).length).toBeLessThan(200_000);
  });

  it("fail a flipped elevation, which horizontal sources cannot show", () => {
    const rig = rigOf(CUBE, fullAcns(1));
    const matrix = exactMatrix(CUBE, fullAcns(1)).map((row) => row.with(2, -row[2]));
    const result = judge(rig, { matrix, high: [1, 0.5774] });
    expect(failing(result)).toEqual(["direction"]);
    expect(Math.abs(criterion(result, "direction").worst.elevationDeg)).toBe(90);
    const { elevationDeg, rVErrorDeg } = result.plots.maps[0];
    elevationDeg.forEach((elevation, row) =>
      expect(rVErrorDeg[row][3]).toBeCloseTo(2 * Math.abs(elevation), 1),
    );
  });

  it("are judged on the horizon when only W, X and Y were measured", () => {
    const result = judge(rigOf(CUBE, [0, 1, 3]), { high: [1, 0.5774] });
    expect(result).toMatchObject({
      verdict: "ambisonic",
      scope: { elevationDeg: [0, 0] },
      plots: { maps: [] },
    });
    expect(codes(result)).toEqual(["partial-coverage"]);
  });

  it("leave out the floor under a dome", () => {
    const dome = speakersAt([0, 60, 120, 180, 240, 300, [45, 45], [135, 45], [225, 45], [315, 45]], 2);
    const result = judge(rigOf(dome, fullAcns(1)));
    expect(result.scope).toMatchObject({ elevationDeg: [0, 90], azimuthDeg: [-180, 180] });
    for (const { worst } of result.criteria) expect(worst.elevationDeg).toBeGreaterThanOrEqual(0);
  });

  it("reach the third-order limit on an even sphere", () => {
    const result = judge(rigOf(sphere(36), fullAcns(3)), { high: [1, 0.8611, 0.6123, 0.3047] });
    expect(result.scope.bestRE).toBeCloseTo(0.8611, 2);
    expect(result.verdict).toBe("ambisonic");
  });
});

describe("flat layouts", () => {
  it("leave out the rear of a frontal arc", () => {
    const result = judge(rigOf(speakersAt([60, 0, -60], 2), [0, 1, 3]));
    expect(result.scope.azimuthDeg).toEqual([-60, 60]);
    expect(codes(result)).toContain("partial-coverage");
  });

  it("are judged by azimuth when they hang above the ears", () => {
    const raised = ring(6).map((speaker) => ({ ...speaker, elevationDeg: 10 }));
    expect(criterion(judge(rigOf(raised, [0, 1, 3])), "direction").status).toBe("pass");
  });
});

describe.each([
  ["without noise", {}],
  ["with noise", QUIET],
])("degenerate data %s", (_, noise) => {
  const room = decoderRig();
  const good = dualBand(room);
  const panned = (rig) =>
    dualBand(rig, { matrix: rig.speakers.map((speaker) => [0.5, sn3d(3, speaker), sn3d(1, speaker)]) });
  const [stereo, single] = [[30, -30], [0]].map((angles) => decoderRig({ speakers: speakersAt(angles) }));

  it.each([
    ["silence", room, () => 0, "inconclusive"],
    ["W alone", room, (s, c, hz) => (c ? 0 : good(s, c, hz)), "not-ambisonic"],
    ["no pressure", room, (s, c, hz) => (c ? good(s, c, hz) : 0), "not-ambisonic"],
    ["a dead speaker", room, (s, c, hz) => (s ? good(s, c, hz) : 0), "not-ambisonic"],
    ["a rig with only W", decoderRig({ acns: [0] }), () => 0.3, "not-ambisonic"],
    ["a rig without W", decoderRig({ acns: [3, 1] }), (s, c, hz) => good(s, c + 1, hz), "not-ambisonic"],
    ["stereo", stereo, panned(stereo), "not-ambisonic"],
    ["one speaker", single, panned(single), "not-ambisonic"],
  ])("%s", (_, rig, transfer, verdict) => {
    const measurement = measurementOf(rig, transfer, noise);
    const results = [judgeDecoder(measurement, rig), identifyDecoder(measurement, rig)];
    expect(results[0].verdict).toBe(verdict);
    expect(JSON.parse(JSON.stringify(results))).toStrictEqual(results);
    expect(JSON.stringify(results)).not.toMatch(/NaN|Infinity|undefined/);
  });
});

it("gives plain JSON for any speakers, components and gains", () => {
  const angle = fc.tuple(fc.integer({ min: -180, max: 180 }), fc.constantFrom(0, 0, 0, 30, -45, 90));
  const cases = fc.record({
    angles: fc.array(angle, { minLength: 1, maxLength: 7 }),
    acns: fc.shuffledSubarray(fullAcns(2), { minLength: 1 }),
    directions: fc.constantFrom(0, 0, 1, 3, 8),
    seed: fc.nat(1000),
  });
  const check = ({ angles, acns, directions, seed }) => {
    const rig = rigOf(speakersAt(angles, seed % 3), acns);
    const random = seededRandom(seed);
    const matrix = angles.map(() => acns.map(() => (random.uniform() < 0.2 ? 0 : random.gaussian())));
    const measurement = measurementOf(rig, dualBand(rig, { matrix }), {
      sigma: 10 ** -(seed % 7),
      seed,
      directions,
    });
    const results = [judgeDecoder(measurement, rig), identifyDecoder(measurement, rig)];
    expect(JSON.parse(JSON.stringify(results))).toStrictEqual(results);
    expect(JSON.stringify(results)).not.toMatch(/NaN|Infinity|undefined/);
  };
  fc.assert(fc.property(cases, check), {
    seed: 1,
    numRuns: 25,
    endOnFailure: true,
  });
});
