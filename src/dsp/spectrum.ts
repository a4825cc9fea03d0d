import { toDegrees, toFiniteDb } from "./units.js";

/** Complex values on a frequency grid that the holder knows. A delay has negative phase. */
export interface Spectrum {
  re: Float64Array;
  im: Float64Array;
}

/** A measured spectrum. `sigma` is the RMS size of its complex error: each part has sigma/√2. */
export interface Response extends Spectrum {
  sigma: Float64Array;
}

export function zeroResponse(length: number): Response {
  // Memory costs by the allocation, and a large decoder has tens of thousands of these.
  const all = new Float64Array(3 * length);
  return {
    re: all.subarray(0, length),
    im: all.subarray(length, 2 * length),
    sigma: all.subarray(2 * length),
  };
}

const powerAt = (s: Spectrum, i: number): number => s.re[i] * s.re[i] + s.im[i] * s.im[i];
export const magnitudeAt = (s: Spectrum, i: number): number => Math.sqrt(powerAt(s, i));
export const magnitudeDbAt = (s: Spectrum, i: number): number => toFiniteDb(magnitudeAt(s, i));
export const phaseDegAt = (s: Spectrum, i: number): number => toDegrees(Math.atan2(s.im[i], s.re[i]));

/** a · b, for independent errors. */
export function multiply(a: Response, b: Response): Response {
  const out = zeroResponse(a.re.length);
  for (let i = 0; i < a.re.length; i++) {
    out.re[i] = a.re[i] * b.re[i] - a.im[i] * b.im[i];
    out.im[i] = a.re[i] * b.im[i] + a.im[i] * b.re[i];
    out.sigma[i] = Math.sqrt(a.sigma[i] ** 2 * powerAt(b, i) + b.sigma[i] ** 2 * powerAt(a, i));
  }
  return out;
}

export function reciprocal(a: Response): Response {
  const out = zeroResponse(a.re.length);
  for (let i = 0; i < a.re.length; i++) {
    const power = a.re[i] ** 2 + a.im[i] ** 2;
    out.re[i] = a.re[i] / power;
    out.im[i] = -a.im[i] / power;
    out.sigma[i] = a.sigma[i] / power;
  }
  return out;
}

/** a / b, for independent errors. */
export function divide(a: Response, b: Response): Response {
  const out = zeroResponse(a.re.length);
  for (let i = 0; i < a.re.length; i++) {
    const scale = 1 / powerAt(b, i);
    out.re[i] = scale * (a.re[i] * b.re[i] + a.im[i] * b.im[i]);
    out.im[i] = scale * (a.im[i] * b.re[i] - a.re[i] * b.im[i]);
    out.sigma[i] = Math.sqrt(scale * (a.sigma[i] ** 2 + b.sigma[i] ** 2 * powerAt(out, i)));
  }
  return out;
}

/** Σ weights[k] · responses[k], for independent errors. */
export function combine(responses: readonly Response[], weights: ArrayLike<number>): Response {
  const out = zeroResponse(responses[0].re.length);
  const { re, im, sigma } = out;
  for (let k = 0; k < responses.length; k++) {
    const part = responses[k];
    const weight = weights[k];
    for (let i = 0; i < re.length; i++) {
      re[i] += weight * part.re[i];
      im[i] += weight * part.im[i];
      sigma[i] += (weight * part.sigma[i]) ** 2;
    }
  }
  for (let i = 0; i < sigma.length; i++) sigma[i] = Math.sqrt(sigma[i]);
  return out;
}

export function average(responses: readonly Response[]): Response {
  return combine(
    responses,
    responses.map(() => 1 / responses.length),
  );
}

export function delayed(
  response: Response,
  frequenciesHz: ArrayLike<number>,
  delaySeconds: number,
): Response {
  const out = zeroResponse(response.re.length);
  out.sigma.set(response.sigma);
  for (let i = 0; i < out.re.length; i++) {
    const phase = -2 * Math.PI * frequenciesHz[i] * delaySeconds;
    const cos = Math.cos(phase);
    const sin = Math.sin(phase);
    out.re[i] = response.re[i] * cos - response.im[i] * sin;
    out.im[i] = response.re[i] * sin + response.im[i] * cos;
  }
  return out;
}

/** Radians, with jumps of a whole turn between neighbours removed. */
export function unwrappedPhase(spectrum: Spectrum): Float64Array {
  const phase = spectrum.re.map((re, i) => Math.atan2(spectrum.im[i], re));
  for (let i = 1; i < phase.length; i++) {
    phase[i] -= 2 * Math.PI * Math.round((phase[i] - phase[i - 1]) / (2 * Math.PI));
  }
  return phase;
}

/** The power of a response at these grid points, and that of its errors. */
export function powersAt(response: Response, indices: readonly number[]): { signal: number; noise: number } {
  let signal = 0;
  let noise = 0;
  for (const i of indices) {
    signal += powerAt(response, i);
    noise += response.sigma[i] * response.sigma[i];
  }
  return { signal, noise };
}
