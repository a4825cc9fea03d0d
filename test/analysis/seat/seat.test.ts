import { describe, expect, it } from "vitest";
import { compareSeats } from "../../../src/analysis/compare/kinds/seat.js";
import { measureSeat, missDeg, ring, ringDecoder, SEAT_KEYS } from "../../support/b-format.js";
import { faultsOf } from "../../support/chains.js";

const SQUARE = ring(4);
const worstDeg = (points, turnDeg = 0) =>
  Math.max(
    ...points.map(({ azimuthDeg, rVAzimuthDeg, rVElevationDeg }) =>
      missDeg({ azimuthDeg: rVAzimuthDeg, elevationDeg: rVElevationDeg }, [azimuthDeg + turnDeg, 0]),
    ),
  );
const worstRV = (points, wanted) => Math.max(...points.map(({ rV }) => Math.abs(rV - wanted)));

describe("a decoder at the seat", () => {
  const exact = measureSeat(SQUARE);

  it("gives an exact decoder the source's direction and an rV of 1, above the room's limit", () => {
    expect(exact.verdict).toBe("as-predicted");
    // The floor is 1.2 m down.
    expect(exact.reflections.firstMs).toBeCloseTo((Math.hypot(2, 2.4) - 2) / 0.343, 1);
    expect(
      exact.polars.filter(({ withReflections }) => withReflections).map(({ frequencyHz }) => frequencyHz),
    ).toEqual([100, 150, 300]);
    for (const { points, withReflections } of [exact.band, ...exact.polars]) {
      expect([worstDeg(points) < 0.2, worstRV(points, 1) < 0.005]).toEqual([
        !withReflections,
        !withReflections,
      ]);
      expect(points[7].predictedRV).toBeCloseTo(1, 3);
    }
    expect(JSON.stringify(exact)).not.toMatch(/"rE/);
  });

  it("reads a FuMa microphone, and a ratio that is not the predicted one", () => {
    const result = measureSeat(SQUARE, { format: "fuma", matrix: ringDecoder(SQUARE, 0.707) });
    expect(worstRV(result.band.points, 0.707)).toBeLessThan(0.005);
    expect(faultsOf(result, "warning")).toEqual(["velocity-mismatch"]);
    const { rows } = compareSeats([exact, result].map((own) => ({ result: own })));
    expect(rows.find(({ id }) => id === "rV-500").gaps[0].value).toBeCloseTo(-0.293, 2);
  });

  it.each([
    [{ turn: 20 }, /microphone that is turned 20° to the left/],
    [{ format: "fuma", declared: "ambix" }, /microphone that gives fuma/],
    [{ real: [1, 0, 2, 3].map((s) => SQUARE[s]) }, /A speaker may be swapped/],
  ])("says what %j looks like", (options, words) => {
    const { verdict, findings } = measureSeat(SQUARE, options);
    expect([verdict, findings[0].code]).toEqual(["not-as-predicted", "direction-mismatch"]);
    expect(findings[0].message).toMatch(words);
  });

  it("predicts the decoder of the rig's reference file", () => {
    const matrix = ringDecoder(SQUARE, 0.5);
    const table = [
      "speaker,acn0,acn1,acn3",
      ...matrix.map((row, s) => ["ABCD"[s], ...row.map((gain) => gain.toFixed(6))].join()),
    ].join("\n");
    const { band, findings } = measureSeat(SQUARE, {
      matrix,
      keys: { reference: "own.csv" },
      attachments: { "own.csv": table },
    });
    expect([band.meanRV, band.predictedMeanRV]).toEqual([expect.closeTo(0.5, 2), expect.closeTo(0.5, 3)]);
    expect(findings.map(({ code }) => code)).toEqual(["room-limited"]);
  });

  it("keeps the further speakers in the window, where the decoder does not delay the nearer ones", () => {
    const places = SQUARE.map(([azimuth], s) => [azimuth, 0, s % 3 ? 2.4 : 2]);
    const design = { ...SEAT_KEYS.design, distanceCompensation: false };
    const { verdict, band } = measureSeat(places, { keys: { design } });
    expect([verdict, worstRV(band.points, 1) > 0.2]).toEqual(["as-predicted", true]);
    for (const { rV, predictedRV } of band.points) expect(rV).toBeCloseTo(predictedRV, 1);
  });

  it("does not judge where the floor is too near", () => {
    const result = measureSeat(SQUARE, {
      walls: [
        [-3, 3],
        [-3, 3],
        [-0.75, 2],
      ],
    });
    expect([result.verdict, result.band]).toEqual(["inconclusive", null]);
    expect(result.reflections.limitHz).toBeGreaterThan(700);
  });

  it.each([0.15, 0.4, 1.2])("hears the sound past a leak from the feeds, at %d of its size", (leak) => {
    const result = measureSeat(SQUARE, { leak });
    expect([result.verdict, faultsOf(result, "warning")]).toEqual(["as-predicted", ["leak"]]);
    expect(worstDeg(result.band.points)).toBeLessThan(0.2);
    expect(worstRV(result.band.points, 1)).toBeLessThan(0.005);
  });

  it("does not take the nearest speaker for a leak, through capsules that are far apart", () => {
    const places = SQUARE.map(([azimuth], s) => [azimuth, 0, s ? 2.5 : 2]);
    const design = { ...SEAT_KEYS.design, distanceCompensation: false };
    const { findings } = measureSeat(places, {
      keys: { design },
      capsuleM: 0.02,
      format: "fuma",
      declared: "ambix",
    });
    expect(findings.map(({ code }) => code)).not.toContain("leak");
  });

  it("names a turned microphone through such a leak", () => {
    const { findings } = measureSeat(SQUARE, { leak: 0.25, turn: 20 });
    expect(findings[0].message).toMatch(/microphone that is turned 20° to the left/);
  });

  it.each([
    [
      "reflections that coincide, and outdo it",
      SQUARE,
      {
        walls: [
          [-9, 9],
          [-9, 9],
          [-1.3, 1.3],
        ],
        at: [0.1, 0, 0],
      },
    ],
    [
      "one speaker far nearer than the rest",
      ring(24),
      { reflection: 0, real: ring(24).with(0, [7.5, 0, 0.5]) },
    ],
  ])("does not take the first sound for a leak, with %s", (_, places, options) => {
    const { verdict, findings } = measureSeat(places, options);
    expect(verdict).toBe("not-as-predicted");
    expect(findings.map(({ code }) => code)).not.toContain("leak");
  });

  it("does not blame the microphone alone where swapped speakers cancel an axis", () => {
    const walls = [
      [-9, 9],
      [-9, 9],
      [-1.2, 1.2],
    ];
    const { findings } = measureSeat(SQUARE, { walls, real: [1, 0, 2, 3].map((s) => SQUARE[s]) });
    expect(findings[0]).toMatchObject({
      code: "microphone-silent",
      message: expect.stringMatching(/Swapped speakers/),
    });
  });

  it.each([{ linear: false }, { gains: [1, 1, 0, 1] }])("gives no vectors with %j", (options) => {
    expect(measureSeat(SQUARE, options)).toMatchObject({ verdict: "inconclusive", band: null, polars: [] });
  });
});
