// Decoder measurements from closed forms. The harmonics, matrices and filters are written here again, so that
// a mistake in src/ cannot cancel against itself.
import { analysisGridHz } from "../../src/dsp/grid.js";
import { seededRandom } from "../../src/dsp/random.js";
import { DEFAULT_CRITERIA } from "../../src/rig/rig.js";

const RAD = Math.PI / 180;
const orderOf = (acn) => Math.floor(Math.sqrt(acn));
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

// Complex numbers are [re, im]; `times` and `over` take real numbers too.
const complex = (z) => (typeof z === "number" ? [z, 0] : z);
export function times(...factors) {
  let [re, im] = [1, 0];
  for (let i = 0; i < factors.length; i++) {
    const z = factors[i];
    const c = typeof z === "number" ? z : z[0];
    const d = typeof z === "number" ? 0 : z[1];
    const next = re * c - im * d;
    im = re * d + im * c;
    re = next;
  }
  return [re, im];
}
export function over(top, bottom) {
  const z = complex(bottom);
  return times(top, [z[0], -z[1]], 1 / (z[0] * z[0] + z[1] * z[1]));
}
export const highPass = (hz, cornerHz) => over(1, [1, -cornerHz / hz]);
export const delay = (hz, seconds) => [
  Math.cos(2 * Math.PI * hz * seconds),
  -Math.sin(2 * Math.PI * hz * seconds),
];

/** low · LP − high · HP of the second-order band splitter (Heller et al., A.2). */
export function crossover(hz, crossoverHz, low, high) {
  const x = hz / crossoverHz;
  return over(low + high * x * x, [1 - x * x, 2 * x]);
}

/** The inverse of a point source's near field at this order: a Bessel polynomial. */
export function nearFieldFilter(hz, order, cornerHz) {
  const total = [0, 0];
  for (let m = 0; m <= order; m++) {
    const size = (factorial(order + m) / (factorial(order - m) * factorial(m))) * (cornerHz / (2 * hz)) ** m;
    total[0] += size * Math.cos((m * Math.PI) / 2);
    total[1] -= size * Math.sin((m * Math.PI) / 2);
  }
  return over(1, total);
}

/** SN3D, from the explicit sum for the associated Legendre function. */
export function sn3d(acn, { azimuthDeg, elevationDeg = 0 }) {
  const n = orderOf(acn);
  const m = Math.abs(acn - n * (n + 1));
  let legendre = 0;
  for (let k = 0; 2 * k <= n - m; k++) {
    const size =
      factorial(2 * n - 2 * k) / (2 ** n * factorial(k) * factorial(n - k) * factorial(n - m - 2 * k));
    legendre += (-1) ** k * size * Math.sin(elevationDeg * RAD) ** (n - m - 2 * k);
  }
  const norm = Math.sqrt(((m ? 2 : 1) * factorial(n - m)) / factorial(n + m));
  const around = acn < n * (n + 1) ? Math.sin(m * azimuthDeg * RAD) : Math.cos(m * azimuthDeg * RAD);
  return norm * legendre * Math.cos(elevationDeg * RAD) ** m * around;
}

const FUMA = [1 / 2, 1, 1, 1, 4 / 3, 4 / 3, 1, 4 / 3, 4 / 3, 8 / 5, 9 / 5, 45 / 32, 1, 45 / 32, 9 / 5, 8 / 5];
const scaleOf = (format, acn) => Math.sqrt({ fuma: FUMA[acn], ambix: 1, n3d: 2 * orderOf(acn) + 1 }[format]);

/** [speaker][component] for SN3D: Yᵀ(YYᵀ)⁻¹ by Gauss–Jordan. The layout must reproduce every component. */
export function exactMatrix(speakers, acns) {
  const y = acns.map((acn) => speakers.map((speaker) => sn3d(acn, speaker)));
  const rows = y.map((a) => [...y.map((b) => a.reduce((total, value, s) => total + value * b[s], 0)), ...a]);
  rows.forEach((_, i) => {
    const pivot = rows[i].map((value) => value / rows[i][i]);
    rows.forEach((row, r) => (rows[r] = r === i ? pivot : row.map((value, k) => value - row[i] * pivot[k])));
  });
  return speakers.map((_, s) => rows.map((row) => row[acns.length + s]));
}

/** Speakers from azimuths or [azimuth, elevation] pairs. */
export const speakersAt = (angles, distanceM) =>
  angles.map((angle, s) => ({
    name: `S${s + 1}`,
    azimuthDeg: angle[0] ?? angle,
    elevationDeg: angle[1] ?? 0,
    ...(distanceM && { distanceM }),
  }));

/** LF, RF, RB, LB. */
export const rectangle = (halfAngleDeg = 30, distanceM = 2) =>
  speakersAt([halfAngleDeg, -halfAngleDeg, halfAngleDeg - 180, 180 - halfAngleDeg], distanceM).map(
    (speaker, s) => ({ ...speaker, name: ["LF", "RF", "RB", "LB"][s] }),
  );

export const ring = (count, distanceM = 2) =>
  speakersAt(
    Array.from({ length: count }, (_, s) => (360 * (s + 0.5)) / count),
    distanceM,
  );

/** Nearly even over the sphere: a Fibonacci lattice. */
export const sphere = (count, distanceM = 2) =>
  speakersAt(
    Array.from({ length: count }, (_, s) => [
      (s * 137.50776) % 360,
      Math.asin(1 - (2 * s + 1) / count) / RAD,
    ]),
    distanceM,
  );

export const fullAcns = (order) => Array.from({ length: (order + 1) ** 2 }, (_, acn) => acn);
export const horizontalAcns = (order) =>
  fullAcns(order).filter((acn) => acn === orderOf(acn) ** 2 || acn === orderOf(acn) * (orderOf(acn) + 2));

/** As much of a decoder rig as the analysis reads. The default is FuMa W X Y on the papers' rectangle at 2 m. */
export function decoderRig({
  speakers = rectangle(),
  acns = [0, 3, 1],
  format = "fuma",
  criteria = {},
} = {}) {
  const nameOf = (acn) => (format === "fuma" ? "WYZXVTRSUQOMKLNP"[acn] : `acn${acn}`);
  return {
    kind: "decoder",
    name: "Closed form",
    sampleRate: 48000,
    speedOfSoundMps: 343,
    format,
    components: acns.map((acn, c) => ({ name: nameOf(acn), acn, output: c + 1, group: 1 })),
    speakers: speakers.map((speaker, s) => ({ ...speaker, input: s + 1, group: 1 })),
    criteria: { ...DEFAULT_CRITERIA, ...criteria },
  };
}

/**
 * A transfer function (speaker index, column index, Hz) → [re, im], for the rig's format. `low` and `high` are
 * gains by order, `matrix` is for SN3D, and `decoded` lists the components of the default, exact matrix.
 * The defaults are the first-order decoder of Heller et al., with NFC for each speaker's distance.
 */
export function dualBand(rig, options = {}) {
  const acns = rig.components.map(({ acn }) => acn);
  const { low = Array(8).fill(1), high = [Math.sqrt(1.5), Math.sqrt(0.75)], crossoverHz = 380 } = options;
  const { decoded = acns, nfcHz } = options;
  const matrix =
    options.matrix ??
    exactMatrix(rig.speakers, decoded).map((row) => acns.map((acn) => row[decoded.indexOf(acn)] ?? 0));
  return (s, c, hz) => {
    const order = orderOf(acns[c]);
    const cornerHz = nfcHz ?? 343 / (2 * Math.PI * (rig.speakers[s].distanceM ?? Infinity));
    return times(
      matrix[s][c] / scaleOf(rig.format, acns[c]),
      crossover(hz, crossoverHz, low[order] ?? 0, high[order] ?? 0),
      nearFieldFilter(hz, order, cornerHz),
    );
  };
}

/** Complex noise of unit RMS, correlated by exp(-π/2 · (Δf / resolution)²): white noise through a Gaussian. */
function correlatedNoise(random, frequenciesHz, resolutionHz) {
  const position = [0];
  for (let i = 1; i < frequenciesHz.length; i++) {
    const step = (frequenciesHz[i] - frequenciesHz[i - 1]) / Math.sqrt(resolutionHz[i] * resolutionHz[i - 1]);
    position.push(position[i - 1] + Math.min(step, 3));
  }
  const white = Array.from({ length: Math.ceil(3 * position.at(-1)) + 12 }, () => [
    random.gaussian(),
    random.gaussian(),
  ]);
  return position.map((at) => {
    const total = [0, 0];
    let power = 0;
    for (let k = Math.floor(3 * at); k < Math.floor(3 * at) + 12; k++) {
      const weight = Math.exp(-Math.PI * ((k - 5.5) / 3 - at) ** 2);
      total[0] += weight * white[k][0];
      total[1] += weight * white[k][1];
      power += 2 * weight * weight;
    }
    return times(total, 1 / Math.sqrt(power));
  });
}

/**
 * The measurement of `transfer` on this rig. `sigma` is a number or a function of Hz; noise of that size is
 * added when `seed` is given. `directions` measures that many horizontal sources, through
 * `steer(gains, azimuthDeg)` if given. `delaySeconds` delays everything, noise included.
 */
export function measurementOf(rig, transfer = dualBand(rig), options = {}) {
  const {
    sigma = 0,
    seed,
    delaySeconds = 0,
    directions = 0,
    steer = (gains) => gains,
    linear = true,
  } = options;
  const frequenciesHz = analysisGridHz();
  const resolutionHz = frequenciesHz.map((hz) => Math.max(2, hz / 12));
  const random = seededRandom(seed ?? 0);
  const sigmas = frequenciesHz.map((hz) => (typeof sigma === "function" ? sigma(hz) : sigma));
  function responseOf(values) {
    const noise = seed === undefined ? null : correlatedNoise(random, frequenciesHz, resolutionHz);
    const points = values.map(([re, im], i) => {
      const [noiseRe, noiseIm] = noise ? times(noise[i], sigmas[i]) : [0, 0];
      return times([re + noiseRe, im + noiseIm], delay(frequenciesHz[i], delaySeconds));
    });
    const part = (index) => new Float64Array(points.map((point) => point[index]));
    return { re: part(0), im: part(1), sigma: sigmas.slice() };
  }
  const matrix = rig.speakers.map((_, s) =>
    rig.components.map((_, c) => Array.from(frequenciesHz, (hz) => complex(transfer(s, c, hz)))),
  );
  function directionAt(azimuthDeg) {
    const encoded = rig.components.map(({ acn }) => scaleOf(rig.format, acn) * sn3d(acn, { azimuthDeg }));
    const feed = (row, i, part) => row.reduce((total, path, c) => total + encoded[c] * path[i][part], 0);
    const byFrequency = Array.from(frequenciesHz, (_, i) =>
      steer(
        matrix.map((row) => [feed(row, i, 0), feed(row, i, 1)]),
        azimuthDeg,
      ),
    );
    const gains = matrix.map((_, s) => responseOf(byFrequency.map((feeds) => complex(feeds[s]))));
    return { azimuthDeg, elevationDeg: 0, gains };
  }
  const impulse = { startFrame: Math.round(delaySeconds * rig.sampleRate), samples: new Float32Array(1) };
  const noise = { noiseDbfs: -120, hum: null, bands: [] };
  return {
    kind: "decoder",
    sampleRate: rig.sampleRate,
    frequenciesHz,
    resolutionHz,
    validBandHz: { lowHz: 10, highHz: 20000 },
    timing: { latencySamples: 0, driftPpm: 0, stimulusSeconds: 0, retries: 0, origin: "loopback" },
    findings: [],
    format: rig.format,
    components: rig.components.map(({ name, acn }) => ({ name, acn })),
    speakers: rig.speakers.map(({ name }) => ({ name, noise, distortion: null })),
    paths: matrix.map((row) =>
      row.map((values) => ({ response: responseOf(values), arrivalSeconds: delaySeconds, impulse })),
    ),
    directions: Array.from({ length: directions }, (_, d) => directionAt((360 * d) / directions)),
    linearity: { linear, deviationPercent: linear ? 0 : 50, limitPercent: 1 },
  };
}
