// Heads and binaural cues, written without the code under test.
import h5wasm from "h5wasm/node";

export const rad = (degrees) => (degrees * Math.PI) / 180;
export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const weighted = (values, gains) =>
  [0, 1].map((part) => values.reduce((total, value, k) => total + gains[k] * value[part], 0));
export const towards = (azimuth, elevation = 0) => [
  Math.cos(rad(azimuth)) * Math.cos(rad(elevation)),
  Math.sin(rad(azimuth)) * Math.cos(rad(elevation)),
  Math.sin(rad(elevation)),
];

/** SN3D, in ACN order, to second order. */
export function harmonics([x, y, z]) {
  const r = Math.sqrt(3);
  return [1, y, z, x, r * x * y, r * y * z, (3 * z * z - 1) / 2, r * x * z, (r / 2) * (x * x - y * y)];
}
export const ORDERS = [0, 1, 1, 1, 2, 2, 2, 2, 2];

export function fourier(samples, hz, sampleRate) {
  const step = [Math.cos((2 * Math.PI * hz) / sampleRate), -Math.sin((2 * Math.PI * hz) / sampleRate)];
  let [re, im] = [0, 0];
  for (let n = samples.length - 1; n >= 0; n--)
    [re, im] = [re * step[0] - im * step[1] + samples[n], re * step[1] + im * step[0]];
  return [re, im];
}

/** 400 Hz, then 100 even steps through the octave about 4 kHz. */
export const CUE_HZ = [
  400,
  ...Array.from({ length: 100 }, (_, k) => (4000 / Math.SQRT2) * (1 + (k + 0.5) / 100)),
];

/** From each ear's values at CUE_HZ. */
export function cuesOf([left, right]) {
  const [re, im] = times(left[0], [right[0][0], -right[0][1]]);
  const power = (ear) => ear.slice(1).reduce((total, [a, b]) => total + a * a + b * b, 0);
  return {
    itdUs: (1e6 * Math.atan2(im, re)) / (2 * Math.PI * 400),
    ildDb: 10 * Math.log10(power(left) / power(right)),
  };
}

/** The largest differences between `cues` and `expectedAt(azimuthDeg)`. */
export function worstErrors(cues, expectedAt) {
  const pairs = cues.map((cue) => [cue, expectedAt(cue.azimuthDeg)]);
  const worst = (key) => Math.max(...pairs.map(([a, b]) => Math.abs((a[key] ?? NaN) - b[key])));
  return { itdUs: worst("itdUs"), ildDb: worst("ildDb") };
}

/** Order n of the pressure on a rigid sphere, which is the sum of (2n + 1) · this · Pₙ(cos γ) (Rayleigh). */
export function sphereMode(n, ka) {
  // Spherical Hankel functions of the second kind, from order -1 up.
  const wave = [Math.cos(ka) / ka, -Math.sin(ka) / ka];
  const h = [wave, times([0, 1], wave)];
  for (let m = 0; m < n; m++) h.push(weighted([h[m + 1], h[m]], [(2 * m + 1) / ka, -1]));
  const [re, im] = weighted([h[n], h[n + 1]], [ka * ka, -(n + 1) * ka]);
  const phase = rad(90 * (n - 1));
  return times([Math.cos(phase), Math.sin(phase)], [re / (re * re + im * im), -im / (re * re + im * im)]);
}

/** `variables` are `{ name: [shape, values, type] }`; an undefined one is left out. */
export async function writeSofa(path, variables, attributes = {}) {
  await h5wasm.ready;
  const file = new h5wasm.File(path, "w");
  for (const [name, value] of Object.entries({ Conventions: "SOFA", DataType: "FIR", ...attributes }))
    file.create_attribute(name, value);
  for (const [name, [shape, values, type] = []] of Object.entries(variables)) {
    if (!shape) continue;
    const dataset = file.create_dataset({
      name,
      data: Float64Array.from(values),
      shape,
      maxshape: shape.map(() => null),
      chunks: shape,
      compression: "gzip",
    });
    if (type) dataset.create_attribute("Type", type);
  }
  file.close();
  return path;
}

/** The rig keys that turn test/support/rigs.ts's decoder into a binaural one. */
export const BINAURAL = {
  kind: "binaural",
  speakers: undefined,
  loopback: undefined,
  format: "ambix",
  order: 1,
  ears: { left: 1, right: 2 },
};
