// A shoebox room by the image-source method (Allen and Berkley), heard by a B-format microphone. It shares no code
// with ambirig. As a program for the `command` back end: node b-format-room.mjs SPEC IN OUT, where SPEC is JSON with
// the options of `responsesOf`, `sources` as [azimuth, elevation, metres], `matrix` [source][output] (by default one
// output each), and `loopback`, an output that goes to input 5.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const RATE = 48000;
export const FRAMES = 4096;
const REACH = 24;
const radians = (degrees) => (degrees * Math.PI) / 180;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const pointAt = ([azimuth, elevation, metres = 1]) => {
  const [a, e] = [radians(azimuth), radians(elevation)];
  return [Math.cos(a) * Math.cos(e), Math.sin(a) * Math.cos(e), Math.sin(e)].map((part) => part * metres);
};

/** Along one axis: where the source appears, and after how many bounces. */
function mirrored(at, [low, high]) {
  return [-1, 0, 1].flatMap((n) => [
    [at + 2 * n * (high - low), 2 * Math.abs(n)],
    [2 * low - at + 2 * n * (high - low), Math.abs(2 * n - 1)],
  ]);
}

function addPulse(samples, seconds, gain) {
  const at = seconds * RATE;
  for (let n = Math.max(0, Math.ceil(at - REACH)); n < Math.min(FRAMES, at + REACH); n++) {
    const t = Math.PI * (n - at);
    samples[n] += gain * (t === 0 ? 1 : Math.sin(t) / t) * Math.cos(t / REACH / 2) ** 2;
  }
}

/** A woofer's first-order high-pass at 50 Hz, and a crossover's first-order all-pass at 2 kHz. */
function throughLoudspeaker(samples) {
  const [h, a] = [50, 2000].map((hz) => Math.tan((Math.PI * hz) / RATE));
  let [x, y, z] = [0, 0, 0];
  return samples.map((sample) => {
    const high = (sample - x + (1 - h) * y) / (1 + h);
    z = ((a - 1) / (a + 1)) * (high - z) + y;
    [x, y] = [sample, high];
    return z;
  });
}

const CAPSULES = [
  [1, 1, 1],
  [1, -1, -1],
  [-1, 1, -1],
  [-1, -1, 1],
].map((v) => v.map((c) => c / Math.sqrt(3)));

/**
 * From a source to the microphone's four channels. `walls` are the low and high ends of x, y and z, from the centre.
 * The microphone stands `at` a point, pitched down, rolled and turned left by so many degrees. It is four cardioids
 * `capsuleM` from its middle; `gains` are on W, X, Y and Z, and the format `a` gives the capsules as they are.
 */
export function responsesOf(source, options = {}) {
  const {
    walls = [
      [-3.1, 3.6],
      [-2.9, 2.6],
      [-1.2, 2.3],
    ],
    reflection = 0.7,
    at = [0, 0, 0],
  } = options;
  const { turn = 0, roll = 0, pitch = 0, capsuleM = 0, gains = [1, 1, 1, 1], format = "ambix" } = options;
  const spin = (v, i, j, degrees) => {
    const [cos, sin] = [Math.cos(radians(degrees)), Math.sin(radians(degrees))];
    return Object.assign([...v], { [i]: cos * v[i] - sin * v[j], [j]: sin * v[i] + cos * v[j] });
  };
  const aims = CAPSULES.map((v) => spin(spin(spin(v, 1, 2, roll), 2, 0, pitch), 0, 1, turn));
  const capsules = aims.map(() => new Float64Array(FRAMES));
  const [xs, ys, zs] = pointAt(source).map((along, axis) => mirrored(along, walls[axis]));
  for (const [x, i] of xs) {
    for (const [y, j] of ys) {
      for (const [z, k] of zs) {
        if (i + j + k > (reflection ? 3 : 0)) continue;
        const way = [x - at[0], y - at[1], z - at[2]];
        const metres = Math.hypot(...way);
        aims.forEach((aim, c) => {
          const cosine = dot(aim, way) / metres;
          const gain = (reflection ** (i + j + k) * (1 + cosine)) / 2 / metres;
          addPulse(capsules[c], (metres - capsuleM * cosine) / 343, gain);
        });
      }
    }
  }
  const sounds = capsules.map(throughLoudspeaker);
  if (format === "a") return sounds;
  const [w, x, y, z] = gains.map((gain, k) => {
    const weights = CAPSULES.map((aim) => gain * (k === 0 ? 0.5 : 1.5 * aim[k - 1]));
    return sounds[0].map((_, n) => weights.reduce((sum, weight, c) => sum + weight * sounds[c][n], 0));
  });
  return format === "fuma" ? [w.map((sample) => sample * Math.SQRT1_2), x, y, z] : [w, y, z, x];
}

/** From each output, through the rows of `matrix`, to the four channels. */
export function throughMatrix(matrix, sources, options) {
  const each = sources.map((source) => responsesOf(source, options));
  return matrix[0].map((_, output) =>
    each[0].map((samples, c) =>
      samples.map((_, n) => each.reduce((sum, own, s) => sum + matrix[s][output] * own[c][n], 0)),
    ),
  );
}

/** In place, by decimation in time. */
export function fft(re, im, sign = -1) {
  const size = re.length;
  for (let i = 1, j = 0; i < size; i++) {
    let bit = size >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [cos, sin] = [Math.cos((Math.PI * k) / half), sign * Math.sin((Math.PI * k) / half)];
      for (let a = k, b = k + half; a < size; a += 2 * half, b += 2 * half) {
        const r = re[b] * cos - im[b] * sin;
        const i = re[b] * sin + im[b] * cos;
        re[b] = re[a] - r;
        im[b] = im[a] - i;
        re[a] += r;
        im[a] += i;
      }
    }
  }
  return [re, im];
}

function run([spec, inPath, outPath]) {
  const { sources, loopback, ...options } = JSON.parse(readFileSync(spec, "utf8"));
  const file = readFileSync(inPath);
  const outputs = file.readUInt16LE(file.indexOf("fmt ") + 10);
  let data = 12;
  while (file.toString("latin1", data, data + 4) !== "data")
    data += 8 + 2 * Math.ceil(file.readUInt32LE(data + 4) / 2);
  const played = new Float32Array(
    Uint8Array.from(file.subarray(data + 8, data + 8 + file.readUInt32LE(data + 4))).buffer,
  );
  const frames = played.length / outputs;
  const matrix = options.matrix ?? sources.map((_, s) => sources.map((_, output) => Number(s === output)));

  // Overlap-add, with two channels to a transform.
  const [size, hop, latency] = [4 * FRAMES, 3 * FRAMES, 613];
  const padded = (samples = []) => Float64Array.from({ length: size }, (_, n) => samples[n] ?? 0);
  const filters = throughMatrix(matrix, sources, options).map((own) =>
    [0, 2].map((c) => fft(padded(own[c]), padded(own[c + 1]))),
  );
  const captured = new Float32Array(5 * (frames + size + latency));
  for (let start = 0; start < frames; start += hop) {
    const sums = [0, 2].map(() => [new Float64Array(size), new Float64Array(size)]);
    filters.forEach((pairs, output) => {
      const [re, im] = [new Float64Array(size), new Float64Array(size)];
      for (let n = 0; n < hop; n++) re[n] = played[(start + n) * outputs + output] ?? 0;
      fft(re, im);
      pairs.forEach(([hr, hi], p) => {
        for (let k = 0; k < size; k++) {
          sums[p][0][k] += re[k] * hr[k] - im[k] * hi[k];
          sums[p][1][k] += re[k] * hi[k] + im[k] * hr[k];
        }
      });
    });
    sums
      .flatMap(([re, im]) => fft(re, im, 1))
      .forEach((samples, c) =>
        samples.forEach((sample, n) => (captured[5 * (start + n + latency) + c] += sample / size)),
      );
  }
  for (let n = 0; loopback && n < frames; n++)
    captured[5 * (n + latency) + 4] = played[n * outputs + loopback - 1];
  for (let i = 0, seed = 1; i < captured.length; i++) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    captured[i] += 1e-3 * (seed / 2 ** 32 - 0.5) * (i % 5 === 4 ? 0.01 : 1);
  }

  const header = Buffer.from("RIFF....WAVEfmt \x10\0\0\0\x03\0\x05\0........\x14\0\x20\0data....", "latin1");
  for (const [offset, value] of [
    [4, 36 + captured.byteLength],
    [24, RATE],
    [28, 20 * RATE],
    [40, captured.byteLength],
  ])
    header.writeUInt32LE(value, offset);
  writeFileSync(outPath, Buffer.concat([header, Buffer.from(captured.buffer)]));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) run(process.argv.slice(2));
