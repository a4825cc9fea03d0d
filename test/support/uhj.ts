// UHJ and Super Stereo decoders in closed form, with Gerzon's equations written out again.
import { analyseDecoder } from "../../src/analysis/decoder/analyse.js";
import { crossover, exactMatrix, highPass, measurementOf, times } from "./measurements.js";
import { rigFrom } from "./rigs.js";

const plus = (...terms) => [0, 1].map((part) => terms.reduce((total, z) => total + z[part], 0));
const scaled = (...pairs) => plus(...pairs.map(([gain, z]) => times(gain, z)));

/** Each gives W, X, Y and Z from the signals and their shifted copies. */
export const SETS = {
  general: ({ S, D, T, Q, jS, jD, jT }) => {
    const both = scaled([0.828331, jD], [0.76782, jT]);
    return [
      scaled([0.981532, S], [0.197484, both]),
      scaled([0.418496, S], [-1, both]),
      scaled([0.795968, D], [-0.676392, T], [0.186633, jS]),
      times(1.023332, Q),
    ];
  },
  twoChannel: (signals) =>
    SETS.general(signals).with(2, scaled([0.762956, signals.D], [0.38423, signals.jS])),
  stereo:
    (w) =>
    ({ S, D, jS, jD }) => [
      scaled([0.6098637, S], [0.6896511 * w, jD]),
      scaled([0.8624776, S], [-0.7626955 * w, jD]),
      scaled([1.6822415 * w, D], [0.2156194, jS]),
      [0, 0],
    ],
  /** L and R arrive on the sockets of W and X. */
  bFormat: ({ S, D }) => [plus(S, D), scaled([1, S], [-1, D]), [0, 0], [0, 0]],
};

export const B_FORMAT_SHELVES = { low: [1, 1], high: [1.2247, 0.866] };

/** `speakers` are azimuths, or [azimuth, elevation, distance]. */
export const encodedRig = ({
  format = "uhj",
  inputs = "LR",
  speakers = [45, -45, -135, 135],
  distance,
  ...keys
} = {}) =>
  rigFrom({
    format,
    outputs: Object.fromEntries([...inputs].map((name, i) => [name, i + 1])),
    loopback: undefined,
    speakers: speakers.map((place, s) => ({
      name: `S${s + 1}`,
      azimuth: place[0] ?? place,
      elevation: place[1] ?? 0,
      distance: place[2] ?? distance,
      input: s + 1,
    })),
    ...keys,
  });

/** (speaker, input, Hz) → [re, im]. `shiftDeg(hz, signal)` is the networks' lead, and `setFor` the unit's speakers. */
export function encodedUnit(rig, options = {}) {
  const { set = SETS.twoChannel, low = [0.646, 1.263], high = [1, 1], crossoverHz = 400 } = options;
  const { shiftDeg = () => 90, setFor = rig.speakers, nfc = true } = options;
  const acns = [0, 3, 1, 2].slice(0, Math.max(3, rig.components.length));
  const matrix = exactMatrix(setFor, acns);
  return (s, c, hz) => {
    const given = { S: [1, 1, 0, 0][c], D: [1, -1, 0, 0][c], T: Number(c === 2), Q: Number(c === 3) };
    const signals = {};
    for (const [name, value] of Object.entries(given)) {
      const angle = (shiftDeg(hz, name) * Math.PI) / 180;
      signals[name] = [value, 0];
      signals[`j${name}`] = [value * Math.cos(angle), value * Math.sin(angle)];
    }
    const { distanceM } = rig.speakers[s];
    const compensation = nfc && distanceM ? highPass(hz, 343 / (2 * Math.PI * distanceM)) : 1;
    const terms = set(signals)
      .slice(0, acns.length)
      .map((z, b) =>
        b === 0
          ? times(z, matrix[s][0], crossover(hz, crossoverHz, low[0], high[0]))
          : times(z, matrix[s][b] / Math.SQRT2, crossover(hz, crossoverHz, low[1], high[1]), compensation),
      );
    return plus(...terms);
  };
}

export const analysed = (rig, transfer, options = { sigma: 1e-6, seed: 1 }) =>
  analyseDecoder(measurementOf(rig, transfer, options), rig, {});
