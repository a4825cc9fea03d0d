// Seeded random benches for the diagnosis, from closed forms that share nothing with src/.
import { diagnose } from "../../../../src/analysis/decoder/diagnosis/diagnose.js";
import { estimateLayout } from "../../../../src/analysis/decoder/layout/estimate.js";
import { analysisGridHz } from "../../../../src/dsp/grid.js";
import { seededRandom } from "../../../../src/dsp/random.js";
import {
  crossover,
  decoderRig,
  delay,
  exactMatrix,
  fullAcns,
  highPass,
  horizontalAcns,
  measurementOf,
  nearFieldFilter,
  rectangle,
  ring,
  sn3d,
  speakersAt,
  sphere,
  times,
} from "../../../support/measurements.js";

const RAD = Math.PI / 180;
export const orderOf = (acn) => Math.floor(Math.sqrt(acn));
export const degreeOf = (acn) => acn - orderOf(acn) * (orderOf(acn) + 1);
const FUMA_ORDER = [0, 3, 1, 2, 6, 7, 5, 8, 4, 12, 13, 11, 14, 10, 15, 9];
const FUMA = [1 / 2, 1, 1, 1, 4 / 3, 4 / 3, 1, 4 / 3, 4 / 3, 8 / 5, 9 / 5, 45 / 32, 1, 45 / 32, 9 / 5, 8 / 5];
export const scaleOf = (format, acn) =>
  Math.sqrt({ fuma: FUMA[acn], ambix: 1, n3d: 2 * orderOf(acn) + 1 }[format]);
export const inOrderOf = (format, acns) =>
  format === "fuma" ? FUMA_ORDER.filter((acn) => acns.includes(acn)) : acns.toSorted((a, b) => a - b);

export const FIVE = speakersAt([30, -30, 0, 110, -110], 2);
const level = (count, elevation, first = 0) =>
  Array.from({ length: count }, (_, s) => [first + (360 * s) / count, elevation]);
export const CUBE = speakersAt([...level(4, 35.26, 45), ...level(4, -35.26, 45)], 2);
export const DODECAHEDRON = speakersAt([[0, 90], ...level(5, 26.565), ...level(5, -26.565, 36), [0, -90]], 2);
export const DOME = speakersAt([...level(8, 0), ...level(4, 45, 45), [0, 90]], 2);

/** Daniel's max-rE weights, as published, by order. */
const MAX_RE_3D = [
  [1],
  [1, 0.5774],
  [1, 0.7746, 0.4],
  [1, 0.8611, 0.6123, 0.3047],
  [],
  [1, 0.9325, 0.8042, 0.6282, 0.422, 0.2057],
];
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
export function weightsOf(kind, acns) {
  const order = Math.max(...acns.map(orderOf));
  const extra = acns.includes(2) ? 1 : 0;
  return Array.from({ length: order + 1 }, (_, n) => {
    if (kind === "basic") return 1;
    if (kind === "max-re") return extra ? MAX_RE_3D[order][n] : Math.cos((n * Math.PI) / (2 * order + 2));
    return (
      (factorial(order) * factorial(order + extra)) / (factorial(order + n + extra) * factorial(order - n))
    );
  });
}

/** A sound bench. Faults edit it; `measure` turns it into a measurement. */
export function benchOf({ speakers = rectangle(), acns = horizontalAcns(1), format = "fuma", ...rest } = {}) {
  const ordered = inOrderOf(format, acns);
  return {
    rig: decoderRig({ speakers, acns: ordered, format }),
    /** The decoder: its inputs, their format, and its SN3D matrix as a function of speaker and ACN. */
    inputs: ordered,
    expects: format,
    gain: matrixFor(speakers, acns),
    low: weightsOf("basic", acns),
    high: weightsOf("max-re", acns).map((weight) => 1.2 * weight),
    crossoverHz: 380,
    nfc: true,
    /** The cabling. */
    feeds: [...speakers.keys()],
    speakerGains: speakers.map(() => 1),
    speakerDelays: speakers.map(() => 0),
    componentGains: acns.map(() => 1),
    componentDelays: acns.map(() => 0),
    parts: 0,
    sigma: 1e-4,
    seed: 1,
    ...rest,
  };
}

export function matrixFor(speakers, acns) {
  const matrix = exactMatrix(speakers, acns);
  return (s, acn) => matrix[s][acns.indexOf(acn)] ?? 0;
}

/** Pans a dense even set of virtual speakers onto the real ones and decodes to those, as AllRAD does. */
export function allRound(speakers, acns) {
  const solid = acns.includes(2);
  const virtual = solid ? sphere(300) : ring(180);
  const unit = (d) => [3, 1, 2].map((acn) => sn3d(acn, d));
  const panned = virtual.map((v) => {
    const angles = speakers.map((s) =>
      Math.acos(
        Math.min(
          1,
          unit(s).reduce((t, x, i) => t + x * unit(v)[i], 0),
        ),
      ),
    );
    const pulls = angles.map((angle) => (angle + 0.15) ** -3);
    return pulls.map((pull) => pull / Math.hypot(...pulls));
  });
  const decoder = exactMatrix(virtual, acns);
  const matrix = speakers.map((_, s) =>
    acns.map((_, c) => virtual.reduce((t, _, v) => t + panned[v][s] * decoder[v][c], 0)),
  );
  return (s, acn) => matrix[s][acns.indexOf(acn)] ?? 0;
}

/** Each resistor of the matrix, each stage's gain and each corner frequency is off by up to `parts`. */
export function measure(bench) {
  const { rig, inputs, feeds } = bench;
  const random = seededRandom(bench.seed);
  const part = () => 1 + bench.parts * (2 * random.uniform() - 1);
  const stages = inputs.map(() => ({ gain: part(), crossoverHz: bench.crossoverHz * part(), nfc: part() }));
  const outputs = feeds.map(() => ({
    gain: part(),
    couplingHz: 3 * part() ** 10,
    resistors: inputs.map(part),
  }));
  const seconds = (s, c) => (bench.speakerDelays[s] + bench.componentDelays[c]) / rig.sampleRate;
  const transfer = (s, c, hz) => {
    const [feed, acn, order] = [feeds[s], inputs[c], orderOf(inputs[c])];
    const low = bench.gain(feed, acn) * (bench.low[order] ?? 0);
    const high = (bench.highGain || bench.gain)(feed, acn) * (bench.high?.[order] ?? 0);
    const cornerHz = bench.nfc
      ? (stages[c].nfc * 343) / (2 * Math.PI * (rig.speakers[feed].distanceM ?? 2))
      : 0;
    return times(
      bench.high ? crossover(hz, stages[c].crossoverHz, low, high) : low,
      (bench.speakerGains[s] * bench.componentGains[c]) / scaleOf(bench.expects, acn),
      stages[c].gain * outputs[s].gain * outputs[s].resistors[c],
      nearFieldFilter(hz, order, cornerHz),
      highPass(hz, outputs[s].couplingHz),
      delay(hz, seconds(s, c)),
    );
  };
  const measurement = measurementOf(rig, transfer, {
    sigma: bench.sigma,
    seed: bench.seed,
    delaySeconds: 0.002,
  });
  const at = analysisGridHz().indexOf(3000);
  measurement.paths.forEach((row, s) =>
    row.forEach((path, c) => {
      const heard = Math.hypot(path.response.re[at], path.response.im[at]) > 3 * bench.sigma;
      path.arrivalSeconds = heard
        ? Math.round((0.002 + seconds(s, c)) * rig.sampleRate) / rig.sampleRate
        : null;
    }),
  );
  if (bench.uncalibrated)
    measurement.findings.push({ code: "uncalibrated", severity: "warning", channels: [], message: "" });
  return measurement;
}

/** By default the direction criterion is said to have failed, which invites the most findings. */
export function findingsOf(bench, directionFailed = true) {
  const measurement = measure(bench);
  return diagnose(measurement, bench.rig, estimateLayout(measurement, bench.rig), directionFailed);
}

export const errorsOf = (findings) => findings.filter(({ severity }) => severity === "error");

export function dice(seed) {
  const random = seededRandom(seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  const pick = (list) => list[Math.floor(between(0, list.length))];
  const two = (list) => {
    const first = pick(list);
    return [first, pick(list.filter((other) => other !== first))];
  };
  return { between, pick, two, sign: () => pick([1, -1]) };
}

function randomLayout({ between, pick }) {
  const jittered = (speakers) => speakers.map((s) => ({ ...s, azimuthDeg: s.azimuthDeg + between(-10, 10) }));
  const anyRectangle = () => [rectangle(between(26.6, 63.4)), horizontalAcns(1)];
  return pick([
    anyRectangle,
    anyRectangle,
    () => [rectangle(pick([30, 45])), horizontalAcns(1)],
    () => [ring(6), horizontalAcns(pick([1, 2]))],
    () => [ring(8), horizontalAcns(pick([1, 2, 3]))],
    () => [jittered(ring(7)), horizontalAcns(pick([1, 2]))],
    () => [FIVE, horizontalAcns(1)],
    () => [CUBE, fullAcns(1)],
    () => [DODECAHEDRON, fullAcns(pick([1, 2]))],
    () => [sphere(12), fullAcns(pick([1, 2]))],
  ])();
}

/** Any layout, format and sound decoder, with 1 % parts and noise from -85 to -65 dBFS. */
export function randomBench(seed, { dualBand = false } = {}) {
  const roll = dice(seed);
  const [even, acns] = randomLayout(roll);
  const unequal = roll.between(0, 1) < 0.2;
  const speakers = even.map((speaker) => ({ ...speaker, distanceM: unequal ? roll.between(1.5, 3) : 2 }));
  const weighting = dualBand ? undefined : roll.pick([undefined, undefined, "basic", "max-re", "in-phase"]);
  const bench = benchOf({
    speakers,
    acns,
    format: roll.pick(["fuma", "ambix", "n3d"]),
    crossoverHz: roll.between(300, 700),
    nfc: roll.pick([true, false]),
    parts: 0.01,
    sigma: 1e-4 * 10 ** roll.between(0, 1),
    seed,
    ...(weighting && { low: weightsOf(weighting, acns), high: undefined }),
  });
  const farthestM = Math.max(...speakers.map(({ distanceM }) => distanceM));
  // The compensation is part of the decoder, so it follows each feed through a swap.
  bench.compensate = () =>
    bench.feeds.forEach((feed, s) => {
      bench.speakerGains[s] *= speakers[feed].distanceM / farthestM;
      bench.speakerDelays[s] += Math.round(((farthestM - speakers[feed].distanceM) / 343) * 48000);
    });
  return bench;
}

/** The decoder's matrix when a source at azimuth θ is first moved to θ + degrees. */
export function rotate(bench, degrees) {
  const { gain } = bench;
  bench.gain = (s, acn) => {
    const m = degreeOf(acn);
    return gain(s, acn) * Math.cos(m * degrees * RAD) + gain(s, acn - 2 * m) * Math.sin(m * degrees * RAD);
  };
}
