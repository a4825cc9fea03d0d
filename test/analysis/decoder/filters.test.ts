import { describe, expect, it } from "vitest";
import { modesOf } from "../../../src/analysis/decoder/filters/modes.js";
import { fitOrder } from "../../../src/analysis/decoder/filters/order-fit.js";
import { seededRandom } from "../../../src/dsp/random.js";
import {
  crossover,
  decoderRig,
  delay,
  exactMatrix,
  highPass,
  measurementOf,
  over,
  rectangle,
  times,
} from "../../support/measurements.js";

const RIG = decoderRig({ format: "ambix" });
const gainOf = (c) => Math.sqrt(c ? 0.75 : 1.5);
/** Where (1 + a x) / (1 + b x) is midway in dB, with x = (f / 400 Hz)^power. */
const midway = (ab, power) => 400 * ab ** (-0.5 / power);

// Each gives the filter of one component, and the transition in closed form.
const SHELVES = {
  "a dual-band crossover": [(c, hz) => crossover(hz, 400, 1, gainOf(c)), midway(Math.sqrt(1.125), 2)],
  "all-pass shelves": [
    (c, hz) => over([1, (-hz / 400) * Math.sqrt(gainOf(c))], [1, hz / 400 / Math.sqrt(gainOf(c))]),
    400,
  ],
  "unmatched shelves": [(c, hz) => over([1, (gainOf(c) * hz) / 400], [1, hz / 400]), midway(1.125, 2)],
  "a fourth-order crossover": [
    (c, hz) => (1 + gainOf(c) * (hz / 400) ** 4) / (1 + (hz / 400) ** 4),
    midway(Math.sqrt(1.125), 4),
  ],
  "linear-phase FIR shelves": [
    (c, hz) =>
      times(
        gainOf(c) ** ((1 - Math.cos(Math.PI * Math.min(1, Math.max(0, (hz - 250) / 300)))) / 2),
        delay(hz, 0.02),
      ),
    400,
  ],
};

/** An analog unit with its knob set for a square, coupling capacitors at both ends, and 1 % parts. */
function fitOf(shelf, cornerHz, { after = () => 1, capacitorHz = 5 } = {}) {
  const random = seededRandom(7);
  const part = () => 1 + 0.01 * (2 * random.uniform() - 1);
  const matrix = exactMatrix(rectangle(45), [0, 3, 1]).map((row) => row.map((gain) => gain * part()));
  const [inputs, outputs] = [3, 4].map((length) => Array.from({ length }, () => capacitorHz * part()));
  const transfer = (s, c, hz) =>
    times(
      matrix[s][c],
      shelf(c, hz),
      highPass(hz, c ? cornerHz : 0),
      highPass(hz, inputs[c]),
      highPass(hz, outputs[s]),
      after(s, c, hz),
    );
  const measurement = measurementOf(RIG, transfer, { sigma: 3e-5, seed: 2, delaySeconds: 1.2345 });
  return fitOrder(measurement, modesOf(measurement, RIG), 1);
}

const K = (Math.cos(Math.PI / 6) + 0.5) / Math.SQRT2;
const near = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);

describe.each(Object.entries(SHELVES))("with %s", (_, [shelf, transitionHz]) => {
  it.each([10, 27.3, 60, 120])("finds a corner of %f Hz within 1 %, and the shelf", (cornerHz) => {
    const fit = fitOf(shelf, cornerHz);
    expect(fit.nfc.present).toBe(true);
    near(fit.nfc.cornerHz, cornerHz, 0.01);
    near(fit.shelf.transitionHz, transitionHz, 0.01);
    near(fit.shelf.low.value, K, 0.01);
    near(fit.shelf.high.value / fit.shelf.low.value, Math.SQRT1_2, 0.005);
  });

  it("takes no coupling capacitor for NFC", () => {
    const { nfc } = fitOf(shelf, 0, { capacitorHz: 27 });
    expect(nfc.present).toBe(false);
    expect(Math.abs(nfc.cornerHz)).toBeLessThan(1);
  });
});

describe.each([
  ["a mirrored field", (s, c) => (c === 2 ? -1 : 1)],
  ["an inverted W", (s, c) => (c === 0 ? -1 : 1)],
  ["two inverted speakers", (s) => (s % 2 ? -1 : 1)],
  ["a dead speaker", (s) => (s === 0 ? 0 : 1)],
  ["one speaker 3 ms late", (s, c, hz) => delay(hz, s === 0 ? 0.003 : 0)],
  ["one output capacitor ten times too small", (s, c, hz) => highPass(hz, s === 0 ? 50 : 0)],
  ["X and Y a sample late", (s, c, hz) => delay(hz, c ? 1 / 48000 : 0)],
])("despite %s", (_, after) => {
  it("finds the filters", () => {
    const [shelf, transitionHz] = SHELVES["a dual-band crossover"];
    const fit = fitOf(shelf, 27.3, { after });
    near(fit.nfc.cornerHz, 27.3, 0.005);
    near(fit.shelf.transitionHz, transitionHz, 0.01);
  });
});

it("takes no unequal treble roll-off for a shelf", () => {
  const { shelf } = fitOf((c, hz) => over(1, [1, hz / (c ? 30_000 : 60_000)]), 27.3);
  expect(shelf).toMatchObject({ present: false, hidden: false });
});
