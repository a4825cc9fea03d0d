import { describe, expect, it } from "vitest";
import { allrad } from "../../src/ambisonics/design/allrad.js";
import { hullOf } from "../../src/ambisonics/design/hull.js";
import { unitVector } from "../../src/ambisonics/geometry.js";
import { presetLayout } from "../../src/ambisonics/layouts.js";
import { expectNear } from "../support/matrices.js";
import { fullAcns, horizontalAcns, ring, sn3d, speakersAt, sphere } from "../support/measurements.js";
import { figuresOf, HORIZON, LAYOUTS, maxRE, plainAllrad, seededDecoder } from "../support/plain-allrad.js";
import { designFor, expectBetterThanPlain } from "./against-allrad.js";

const orderOf = (acn) => Math.floor(Math.sqrt(acn));
const feedsOf = (matrix, acns, source) =>
  matrix.map((row) => row.reduce((total, gain, c) => total + gain * sn3d(acns[c], source), 0));

it.each([
  ["a lattice", sphere(40)],
  ["a cube, whose faces are flat", presetLayout("cube")],
  ["a dome, which leaves the centre outside", LAYOUTS.dome13],
])("finds the hull of %s", (_, speakers) => {
  const points = speakers.map(unitVector);
  const faces = hullOf(points);
  expect(faces).toHaveLength(2 * points.length - 4);
  for (const { normal, height } of faces)
    for (const [x, y, z] of points)
      expect(x * normal[0] + y * normal[1] + z * normal[2]).toBeLessThan(height + 1e-9);
});

it.each([3, 5, 7])("gives the plain AllRAD of the paper on seeded layout %d", (seed) => {
  const { speakers, acns } = seededDecoder(seed);
  const order = orderOf(acns.at(-1));
  const weights = maxRE(order, !acns.includes(2));
  const weighted = allrad(speakers, acns).map((row) =>
    row.map((gain, c) => gain * weights[orderOf(acns[c])] * Math.sqrt(2 * orderOf(acns[c]) + 1)),
  );
  expectNear(weighted, plainAllrad(speakers, order), 0.003);
});

it.each([
  ["dome13", 3],
  ["5.0", 2],
])("beats plain AllRAD on %s at order %d", (name, order) => expectBetterThanPlain(LAYOUTS[name], order));

describe("auto", () => {
  it.each([
    ["a rectangle", presetLayout("rectangle"), fullAcns(3)],
    ["a rectangle measured by tape", speakersAt([30, -31, -149, 150.5]), fullAcns(1)],
    ["a bi-rectangle", presetLayout("bi-rectangle"), fullAcns(1)],
    ["a heptagon", ring(7), horizontalAcns(3)],
    ["a dodecahedron", presetLayout("dodecahedron"), fullAcns(2)],
    ["a stereo pair", speakersAt([30, -30]), fullAcns(1)],
  ])("keeps the exact decoder on %s", (_, speakers, acns) => {
    expect(designFor(speakers, acns)).toEqual(designFor(speakers, acns, { method: "pseudo-inverse" }));
  });
});

describe("an AllRAD design", () => {
  const [speakers, acns] = [LAYOUTS.dome13, fullAcns(3)];

  it("has unit pressure and rV = 1 in the bass, and the same power in the treble", () => {
    const { low, high } = designFor(speakers, acns);
    const above = sphere(200).filter(({ elevationDeg }) => elevationDeg > 0);
    for (const source of above) {
      const feeds = feedsOf(low.matrix, acns, source);
      const again = fullAcns(1).map((acn) =>
        feeds.reduce((total, feed, s) => total + feed * sn3d(acn, speakers[s]), 0),
      );
      expectNear(
        again,
        fullAcns(1).map((acn) => sn3d(acn, source)),
        1e-9,
      );
    }
    const power = ({ matrix }) =>
      above.flatMap((source) => feedsOf(matrix, acns, source)).reduce((total, feed) => total + feed ** 2, 0);
    expectNear(power(high) / power(low), 1, 0.03);
  });

  it("treats left and right alike, and lets no source below the dome stand out", () => {
    const { matrix } = designFor(speakers, acns).high;
    const [left, right] = [40, -40].map((azimuthDeg) =>
      feedsOf(matrix, acns, { azimuthDeg, elevationDeg: 20 }),
    );
    expectNear(
      left.toSorted((a, b) => a - b),
      right.toSorted((a, b) => a - b),
      0.005,
    );
    const level = (source) => Math.hypot(...feedsOf(matrix, acns, source));
    expect(Math.max(...sphere(200).map(level))).toBeLessThan(1.06 * level({ azimuthDeg: 0 }));
  });

  it("never inverts a feed with in-phase weights", () => {
    const { matrix } = designFor(LAYOUTS["5.0"], horizontalAcns(3), { hfWeights: "in-phase" }).high;
    expect(
      Math.min(...HORIZON.flatMap((source) => feedsOf(matrix, horizontalAcns(3), source))),
    ).toBeGreaterThan(-1e-9);
  });

  it.each([
    ["a frontal arc", [-60, -30, 0, 30, 60], 3],
    ["two speakers in one place", [0, 0, 70, 140, -140, -70], 2],
    [
      "a wall",
      [
        [-40, 0],
        [0, 0],
        [40, 0],
        [-40, 35],
        [0, 35],
        [40, 35],
      ],
      2,
    ],
    [
      "a tetrahedron",
      [
        [0, 90],
        [0, -19.5],
        [120, -19.5],
        [-120, -19.5],
      ],
      1,
    ],
  ])("closes the holes of %s", (_, angles, order) => {
    const layout = speakersAt(angles);
    const { method, high } = designFor(layout, fullAcns(order), { method: "allrad" });
    const inside = speakersAt([[10, layout.at(-1).elevationDeg / 2]]);
    expect(method).toBe("allrad");
    expect(figuresOf(layout, fullAcns(order), high.matrix, inside).meanDirectionErrorDeg).toBeLessThan(12);
  });

  it("leaves out speakers with a role", () => {
    const plain = LAYOUTS["5.0"];
    const withSub = designFor(
      plain.toSpliced(3, 0, { name: "LFE", azimuthDeg: 0, elevationDeg: 0, role: "subwoofer" }),
      horizontalAcns(2),
    );
    const without = designFor(plain, horizontalAcns(2));
    expect(withSub.high.matrix).toEqual(without.high.matrix.toSpliced(3, 0, [0, 0, 0, 0, 0]));
    expect(withSub.speakers.toSpliced(3, 1)).toEqual(without.speakers);
  });
});
