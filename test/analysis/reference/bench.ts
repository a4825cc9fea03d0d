// Units with and without faults, measured in closed form against a rig that names their file.
import { compareWithReference } from "../../../src/analysis/reference/compare.js";
import { analysisGridHz } from "../../../src/dsp/grid.js";
import { seededRandom } from "../../../src/dsp/random.js";
import { crossover, delay, highPass, nearFieldFilter, times } from "../../support/measurements.js";
import { maxRE } from "../../support/plain-allrad.js";
import { rigFrom } from "../../support/rigs.js";

const HZ = analysisGridHz().filter((hz) => hz >= 50 && hz <= 4000);
const orderOf = (acn) => Math.floor(Math.sqrt(acn));
const degreeOf = (acn) => acn - orderOf(acn) * (orderOf(acn) + 1);
const FUMA_ORDER = [0, 3, 1, 2, 6, 7, 5, 8, 4, 12, 13, 11, 14, 10, 15, 9];
const FUMA_SQUARED = [
  1 / 2,
  1,
  1,
  1,
  4 / 3,
  4 / 3,
  1,
  4 / 3,
  4 / 3,
  8 / 5,
  9 / 5,
  45 / 32,
  1,
  45 / 32,
  9 / 5,
  8 / 5,
];

/** Of a format's signals over SN3D. */
export const levelOf = (format, acn) =>
  Math.sqrt({ fuma: FUMA_SQUARED[acn], ambix: 1, n3d: 2 * orderOf(acn) + 1 }[format]);

export const csvOf = ({ acns, matrix }) => [acns.map((acn) => `acn${acn}`), ...matrix].join("\n");

/** An AmbiX rig for a unit `{ speakers, acns }`, whose own file holds `text`. */
export function rigFor({ speakers, acns }, text, name = "unit.csv") {
  const keys = {
    format: "ambix",
    outputs: Object.fromEntries(acns.map((acn, c) => [`acn${acn}`, c + 1])),
    loopback: undefined,
    speakers: speakers.map(({ azimuthDeg, elevationDeg, role }, s) => ({
      name: `S${s + 1}`,
      azimuth: azimuthDeg,
      elevation: elevationDeg,
      input: s + 1,
      role,
    })),
    reference: name,
  };
  return rigFrom(keys, { attachments: { [name]: text } });
}

/**
 * A unit has `acns` and an SN3D `matrix`, and optionally `low` and `crossoverHz`, `stages` with each speaker's
 * `{ gain, seconds, nfcHz }`, and `filter(speaker, column, hz)`. It is measured 7 dB down, inverted, 3 ms late and
 * behind a coupling capacitor, with gains that are off by up to `tolerance` and noise of `sigma`.
 */
export function check(rig, unit, { seed = 1, sigma = 1e-4, tolerance = 0.003, ...rest } = {}) {
  const { acns, matrix, low = matrix, crossoverHz = 400, stages = [], filter } = unit;
  const random = seededRandom(seed);
  const noise = Float64Array.from({ length: 4001 }, () => (sigma * random.gaussian()) / Math.SQRT2);
  const sigmas = HZ.map(() => sigma);
  const shared = Array.from(HZ, (hz) => times(-0.45, delay(hz, 0.003), highPass(hz, 3)));
  const paths = matrix.map((row, s) => {
    const { gain = 1, seconds = 0, nfcHz = 0 } = stages[s] ?? {};
    const bands = [];
    return row.map((high, c) => {
      const order = orderOf(acns[c]);
      bands[order] ??= Array.from(HZ, (hz, i) => {
        const stage = times(
          gain,
          shared[i],
          delay(hz, seconds),
          nfcHz ? nearFieldFilter(hz, order, nfcHz) : 1,
        );
        return [
          times(stage, crossover(hz, crossoverHz, 1, 0)),
          times(stage, crossover(hz, crossoverHz, 0, 1)),
        ];
      });
      const part = 1 + tolerance * (2 * random.uniform() - 1);
      const [re, im] = [new Float64Array(HZ.length), new Float64Array(HZ.length)];
      let at = Math.floor(3600 * random.uniform());
      bands[order].forEach(([below, above], i) => {
        let value = [
          part * (low[s][c] * below[0] + high * above[0]),
          part * (low[s][c] * below[1] + high * above[1]),
        ];
        if (filter) value = times(value, filter(s, c, HZ[i]));
        re[i] = value[0] + noise[at++];
        im[i] = value[1] + noise[at++];
      });
      return { response: { re, im, sigma: sigmas } };
    });
  });
  const measurement = {
    sampleRate: 48000,
    frequenciesHz: HZ,
    validBandHz: { lowHz: 10, highHz: 20000 },
    format: rig.format,
    components: rig.components,
    paths,
    findings: [],
    linearity: { linear: true },
    ...rest,
  };
  const { comparison, findings } = compareWithReference(measurement, rig, rig.reference);
  const blamed = findings.filter(({ severity }) => severity !== "info");
  return {
    ...comparison,
    findings,
    named: blamed.map(({ code, channels }) => [code, ...channels].join(" ")),
  };
}

export const withMatrices = (unit, change) => ({
  ...unit,
  matrix: change(unit.matrix),
  low: change(unit.low ?? unit.matrix),
});
export const withGains = (unit, gainOf) =>
  withMatrices(unit, (matrix) =>
    matrix.map((row, s) => row.map((gain, c) => gain * gainOf(s, unit.acns[c]))),
  );

function withStage(unit, s, change) {
  return {
    ...unit,
    stages: unit.matrix.map((_, k) =>
      (k === s ? change : (stage) => stage)({ seconds: 0, ...unit.stages?.[k] }),
    ),
  };
}

export function swapped(unit, s, t) {
  const swap = (items) => items.map((_, k) => items[k === s ? t : k === t ? s : k]);
  return { ...withMatrices(unit, swap), stages: unit.stages && swap(unit.stages) };
}

const speakerFault = (code, gain) => (unit, s) => [
  withGains(unit, (k) => (k === s ? gain : 1)),
  `${code} S${s + 1}`,
];

/** Each gives the faulty unit, the finding that must name it, and what its message must say. */
export const FAULTS = {
  "1 dB low": (unit, s) => [
    ...speakerFault("gain-mismatch", 10 ** -0.05)(unit, s),
    /is (0\.9|1\.[01]) dB quieter/,
  ],
  inverted: speakerFault("polarity-inverted", -1),
  dead: speakerFault("dead-channel", 0),
  late: (unit, s, t) => [
    withStage(unit, s, (stage) => ({ ...stage, seconds: stage.seconds + 4 ** (t % 6) / 48000 })),
    `delay-mismatch S${s + 1}`,
    new RegExp(`is ${4 ** (t % 6)}\\.0 samples .* later`),
  ],
  swapped: (unit, s, t) => [
    swapped(unit, s, t),
    `channels-swapped S${Math.min(s, t) + 1} S${Math.max(s, t) + 1}`,
  ],
  "N3D for SN3D": (unit) => [
    withGains(unit, (_, acn) => 1 / levelOf("n3d", acn)),
    "convention-mismatch",
    /N3D levels/,
  ],
  "FuMa for ACN": (unit) => {
    const order = orderOf(Math.max(...unit.acns));
    if (order > 3) return FAULTS["N3D for SN3D"](unit);
    const cabled = FUMA_ORDER.filter((acn) => unit.acns.includes(acn));
    const misread = (matrix) =>
      matrix.map((row) => cabled.map((acn) => row[unit.acns.indexOf(acn)] / levelOf("fuma", acn)));
    return [withMatrices(unit, misread), "convention-mismatch", /FuMa channel order/];
  },
  "Condon–Shortley signs": (unit) => [
    withGains(unit, (_, acn) => (degreeOf(acn) % 2 ? -1 : 1)),
    "convention-mismatch",
    /Condon/,
  ],
  "X inverted": (unit) => [withGains(unit, (_, acn) => (acn === 3 ? -1 : 1)), "polarity-inverted acn3"],
  "weights twice": (unit) => {
    const weights = maxRE(orderOf(Math.max(...unit.acns)), !unit.acns.includes(2));
    return [withGains(unit, (_, acn) => weights[orderOf(acn)]), "convention-mismatch", /applied twice/];
  },
};

/** Undefined when the fault is named, and nothing else is; otherwise what was said. */
export function missOf(rig, unit, fault, seed) {
  const random = seededRandom(seed);
  const live = [...unit.matrix.keys()].filter((s) => unit.matrix[s].some((gain) => gain !== 0));
  const [s] = live.splice(Math.floor(live.length * random.uniform()), 1);
  const [faulty, wanted, saying = /./] = FAULTS[fault](
    unit,
    s,
    live[Math.floor(live.length * random.uniform())],
  );
  const { matches, named, findings } = check(rig, faulty, { seed });
  const isNamed = named.length === 1 && named[0].replace(/(?<=convention-mismatch) .*/, "") === wanted;
  if (matches === false && isNamed && saying.test(findings[0].message)) return undefined;
  return `${fault}: wanted ${wanted}, got ${named.join("; ")}: ${findings[0]?.message}`;
}
