import { expect } from "vitest";
import { analyseField } from "../../../src/analysis/field/analyse.js";
import { fieldMeasurement, fieldRig, gridOf, ringOf, WOOFER, worstErrors } from "../../support/field.js";

const PROVENANCE = {
  rigName: "Test",
  date: "",
  simulated: true,
  excitation: { type: "sweep" },
  sampleRate: 48000,
};
export const FLOOR = [[2, -1.2, 0.8]];
export const ROOM = [
  [2, -1.6, 0.8],
  [2, 1.9, 0.7],
  [0, 3.6, 0.7],
  [0, -3.3, 0.7],
  [1, 3.4, 0.7],
  [1, -3.9, 0.7],
];
export const SQUARE = ringOf(1, { sections: [WOOFER] });
export const SMALL = gridOf(5, 0.05);

export function runOf({
  speakers = SQUARE,
  microphones = SMALL,
  keys = {},
  attachments = {},
  ...options
} = {}) {
  const rig = fieldRig(speakers[0].gains.length >> 1, microphones, keys, { attachments });
  return {
    label: "run",
    folder: "",
    rig,
    measurement: fieldMeasurement(rig, speakers, options),
    provenance: PROVENANCE,
  };
}
export const analysed = (options) => {
  const { measurement, rig } = runOf(options);
  return analyseField(measurement, rig, PROVENANCE);
};
export const mapped = (soundField) => ({ design: { soundField } });
export const codesOf = ({ findings }) =>
  findings.filter(({ severity }) => severity !== "info").map(({ code }) => code);
export const radiusAt = ({ accurateZone: zone }, hz) => zone.radiusM[zone.frequenciesHz.indexOf(hz)];

export function expectClosedForm(points, speakers, options) {
  expect(points.length).toBeGreaterThan(0);
  const worst = worstErrors(points, speakers, options);
  expect(worst.db).toBeLessThan(0.2);
  expect(worst.deg).toBeLessThan(1.3);
  expect(worst.directionDeg).toBeLessThan(5);
}
