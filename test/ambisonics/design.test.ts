import { describe, expect, it } from "vitest";
import { designDecoder, designResponses } from "../../src/ambisonics/design/design.js";
import { presetLayout } from "../../src/ambisonics/layouts.js";
import { orderWeights } from "../../src/ambisonics/weights.js";
import { designSchema } from "../../src/rig/design-schema.js";
import { expectNear } from "../support/matrices.js";
import {
  decoderRig,
  delay,
  dualBand,
  fullAcns,
  horizontalAcns,
  ring,
  sn3d,
  speakersAt,
  sphere,
  times,
} from "../support/measurements.js";

const designFor = (rig, settings = {}) =>
  designDecoder({ ...decoderRig(rig), design: designSchema.parse(settings) });
const feedsOf = ({ components }, { matrix }, source) =>
  matrix.map((row) => row.reduce((total, gain, c) => total + gain * sn3d(components[c].acn, source), 0));
const power = (feeds) => feeds.reduce((total, feed) => total + feed ** 2, 0);

describe("Benjamin et al.", () => {
  const corners = ([w, x, y]) => [
    [w, x, y],
    [w, x, -y],
    [w, -x, -y],
    [w, -x, y],
  ];

  it.each([
    [1, [0.3536, 0.3536, 0.3536], [0.433, 0.3062, 0.3062]],
    [Math.SQRT2, [0.3536, 0.3062, 0.433], [0.433, 0.2652, 0.375]],
    [Math.sqrt(3), [0.3536, 0.2887, 0.5], [0.433, 0.25, 0.433]],
    [2, [0.3536, 0.2795, 0.559], [0.433, 0.242, 0.4841]],
  ])("Tables 1 and 2, aspect ratio %d", (aspectRatio, velocity, energy) => {
    const { low, high } = designFor({ speakers: presetLayout("rectangle", { aspectRatio }) });
    expectNear(low.matrix, corners(velocity), 5e-5);
    // The paper scaled its rounded figures: 0.2420 is 0.24206.
    expectNear(high.matrix, corners(energy), 1e-4);
  });

  it("Eq. 11 to 16 and 20 to 25, the hexagon", () => {
    const hexagon = (w, x, y, side) => [
      [w, x, y],
      [w, x, -y],
      [w, 0, -side],
      [w, -x, -y],
      [w, -x, y],
      [w, 0, side],
    ];
    const { low, high } = designFor({ speakers: presetLayout("hexagon") });
    expectNear(low.matrix, hexagon(0.2357, 0.28868, 0.16667, 0.33333), 5e-6);
    expectNear(high.matrix, hexagon(0.2887, 0.25, 0.1443, 0.2887), 5e-5);
  });
});

describe("weights", () => {
  const HIGHEST = { 2: [0.7071, 0.866, 0.9239, 0.9511, 0.9659], 3: [0.5774, 0.7746, 0.8611, 0.9062, 0.9325] };

  it("are Daniel's for 3-D order 5", () => {
    expectNear(orderWeights("max-re", 5, 3), [1, 0.9325, 0.8042, 0.6282, 0.422, 0.2057], 5e-5);
    expectNear(orderWeights("in-phase", 5, 3), [1, 0.7143, 0.3571, 0.119, 0.0238, 0.0022], 5e-5);
  });

  it("reach the last nodes of 7- and 8-point Gauss–Legendre quadrature at orders 6 and 7", () => {
    expectNear(
      [6, 7].map((order) => orderWeights("max-re", order, 3)[1]),
      [0.9491079123, 0.9602898565],
      1e-10,
    );
  });

  function meanRE(design, sources) {
    const lengths = sources.map((source) => {
      const feeds = feedsOf(design, design.high, source);
      const along = (acn) =>
        feeds.reduce((total, feed, s) => total + feed ** 2 * sn3d(acn, design.speakers[s]), 0);
      return Math.hypot(along(1), along(2), along(3)) / power(feeds);
    });
    return lengths.reduce((a, b) => a + b) / lengths.length;
  }

  it.each([1, 2, 3, 4, 5])("give the highest rE of order %i on a ring and on a sphere", (order) => {
    const flat = designFor({ speakers: ring(2 * order + 2), acns: fullAcns(order), format: "ambix" });
    expectNear(meanRE(flat, ring(7)), HIGHEST[2][order - 1], 5e-5);
    // These two are exact for their orders; a lattice is only nearly even.
    const speakers = [presetLayout("cube"), presetLayout("dodecahedron")][order - 1] ?? sphere(600);
    const full = designFor({ speakers, acns: fullAcns(order), format: "ambix" });
    expectNear(meanRE(full, sphere(30)), HIGHEST[3][order - 1], 1e-4);
  });

  it.each([1, 3, 7])("make in-phase feeds of order %i a power of the cardioid", (order) => {
    const rig = { speakers: ring(16), acns: horizontalAcns(order), format: "ambix" };
    const design = designFor(rig, { hfWeights: "in-phase" });
    const feeds = feedsOf(design, design.high, design.speakers[0]);
    const cardioid = feeds.map((_, s) => ((1 + Math.cos((2 * Math.PI * s) / 16)) / 2) ** order);
    expectNear(
      feeds.map((feed) => feed / feeds[0]),
      cardioid,
      1e-10,
    );
  });
});

describe("the balance of the bands", () => {
  it("is that of Heller et al., Eq. 13 and 14, in 3-D", () => {
    const { high } = designFor({ speakers: presetLayout("cube"), acns: fullAcns(1) });
    expectNear(high.orderGains, [Math.sqrt(2), Math.sqrt(2 / 3)], 1e-12);
  });

  it("keeps what each rule is named for", () => {
    const rig = { speakers: presetLayout("dodecahedron"), acns: fullAcns(2), format: "ambix" };
    const feeds = (balance, band) => {
      const design = designFor(rig, { balance });
      return feedsOf(design, design[band], { azimuthDeg: 20, elevationDeg: 10 });
    };
    expectNear(
      feeds("amplitude", "high").reduce((a, b) => a + b),
      1,
      1e-12,
    );
    expectNear(power(feeds("rms", "high")), power(feeds("rms", "low")), 1e-12);
    expectNear(power(feeds("energy", "high")), 1, 1e-12);
  });
});

describe("responses", () => {
  const frequenciesHz = [10, 50, 380, 3000, 20000];
  function expectResponses(design, transfer) {
    designResponses(design, frequenciesHz).forEach((row, s) =>
      row.forEach(({ re, im }, c) =>
        frequenciesHz.forEach((hz, i) => expectNear([re[i], im[i]], transfer(s, c, hz), 1e-10)),
      ),
    );
  }

  it("align unequal distances, with each speaker's own NFC", () => {
    const speakers = ring(6).map((speaker, s) => ({ ...speaker, distanceM: 1.5 + 0.3 * s }));
    const rig = { speakers, acns: fullAcns(2), format: "n3d" };
    const high = [1, Math.sqrt(3) / 2, 1 / 2].map((weight) => weight * Math.sqrt(5 / 3));
    const reference = dualBand(decoderRig(rig), { high, decoded: horizontalAcns(2) });
    expectResponses(designFor(rig), (s, c, hz) => {
      const { distanceM } = speakers[s];
      return times(reference(s, c, hz), distanceM / 3, delay(hz, (3 - distanceM) / 343));
    });
  });

  it("are a plain matrix for one band without compensation", () => {
    const speakers = speakersAt([0, 90, 180, 270]).map((speaker, s) => ({ ...speaker, distanceM: 1 + s }));
    const design = designFor(
      { speakers, format: "ambix" },
      { hfWeights: "basic", nfc: false, distanceCompensation: false },
    );
    expect(design.crossoverHz).toBeNull();
    expectResponses(design, (s, c) => [c === 0 ? 1 / 4 : sn3d([0, 3, 1][c], speakers[s]) / 2, 0]);
  });
});
