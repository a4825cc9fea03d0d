import { expect } from "vitest";
import { designDecoder } from "../../src/ambisonics/design/design.js";
import { designSchema } from "../../src/rig/design-schema.js";
import { decoderRig, sphere } from "../support/measurements.js";
import { acnsFor, figuresOf, HORIZON, plainAllrad } from "../support/plain-allrad.js";

export const designFor = (speakers, acns, settings = {}) =>
  designDecoder({ ...decoderRig({ speakers, acns, format: "ambix" }), design: designSchema.parse(settings) });

/** On the horizon, and for a dome over the upper half as well, by the test's own figures and grid. */
export function expectBetterThanPlain(speakers, order) {
  const acns = acnsFor(speakers, order);
  const design = designFor(speakers, acns);
  expect(design.method).toBe("allrad");
  const matrices = [design.high.matrix, plainAllrad(speakers, order)];
  const above = sphere(600).filter(({ elevationDeg }) => elevationDeg >= 0);
  for (const sources of acns.includes(2) ? [HORIZON, above] : [HORIZON]) {
    const [ours, plain] = matrices.map((matrix) => figuresOf(speakers, acns, matrix, sources));
    if (process.env.AMBIRIG_FIGURES) console.log({ plain, ours });
    expect(ours.meanDirectionErrorDeg).toBeLessThan(0.92 * plain.meanDirectionErrorDeg);
    expect(ours.energySpreadDb).toBeLessThan(plain.energySpreadDb + 0.1);
    expect(ours.meanRE).toBeGreaterThan(plain.meanRE - 0.01);
  }
}
