import type { Spectrum } from "../../dsp/spectrum.js";
import { sum } from "../../dsp/statistics.js";

/** One speaker's responses to every component, or one component's at every speaker. */
export type Line = Spectrum[];

export function powerOf(line: Line): number {
  let power = 0;
  for (const { re, im } of line) for (let i = 0; i < re.length; i++) power += re[i] * re[i] + im[i] * im[i];
  return power;
}

/** The one filter that takes an expected line nearest to a measured one. */
export interface Transfer extends Spectrum {
  /** The expected line's power at each frequency. */
  weights: Float64Array;
  /** How much of the measured line's power the filter accounts for. */
  explained: number;
}

export function transferOf(measured: Line, expected: Line): Transfer {
  const [re, im, weights] = [0, 1, 2].map(() => new Float64Array(measured[0].re.length));
  measured.forEach((m, k) => {
    const e = expected[k];
    for (let i = 0; i < re.length; i++) {
      re[i] += m.re[i] * e.re[i] + m.im[i] * e.im[i];
      im[i] += m.im[i] * e.re[i] - m.re[i] * e.im[i];
      weights[i] += e.re[i] * e.re[i] + e.im[i] * e.im[i];
    }
  });
  let explained = 0;
  for (let i = 0; i < re.length; i++) {
    if (!(weights[i] > 0)) continue;
    re[i] /= weights[i];
    im[i] /= weights[i];
    explained += weights[i] * (re[i] * re[i] + im[i] * im[i]);
  }
  return { re, im, weights, explained };
}

export function filtered(line: Line, by: Spectrum): Line {
  return line.map(({ re, im }) => {
    const path = { re: new Float64Array(re.length), im: new Float64Array(re.length) };
    for (let i = 0; i < re.length; i++) {
      path.re[i] = re[i] * by.re[i] - im[i] * by.im[i];
      path.im[i] = re[i] * by.im[i] + im[i] * by.re[i];
    }
    return path;
  });
}

/** One transfer against another, as a signed gain and a delay. */
export interface Trim {
  gain: number;
  delaySeconds: number;
  /** The RMS of what those two leave, against the gain. */
  misfit: number;
}

/** The weighted least-squares line through a phase, which is unwrapped by the line through the points below. */
function phaseLine(
  phases: Float64Array,
  weights: Float64Array,
  hz: ArrayLike<number>,
): { start: number; delaySeconds: number } {
  let [w, x, y, xx, xy, slope] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < phases.length; i++) {
    if (!(weights[i] > 0)) continue;
    const predicted = w > 0 ? y / w + slope * (hz[i] - x / w) : 0;
    const phase = phases[i] - 2 * Math.PI * Math.round((phases[i] - predicted) / (2 * Math.PI));
    w += weights[i];
    x += weights[i] * hz[i];
    y += weights[i] * phase;
    xx += weights[i] * hz[i] ** 2;
    xy += weights[i] * hz[i] * phase;
    if (w * xx - x * x > 1e-9 * x * x) slope = (w * xy - x * y) / (w * xx - x * x);
  }
  const start = Math.PI * Math.round((y - slope * x) / w / Math.PI);
  return { start, delaySeconds: (start * x - xy) / xx / (2 * Math.PI) };
}

export function trimOf(own: Transfer, against: Transfer, hz: ArrayLike<number>): Trim {
  const powerAt = ({ re, im }: Spectrum, i: number): number => re[i] ** 2 + im[i] ** 2;
  const sizes = own.re.map((_, i) => Math.sqrt(powerAt(own, i) / powerAt(against, i)) || 0);
  const phases = own.re.map(
    (_, i) => Math.atan2(own.im[i], own.re[i]) - Math.atan2(against.im[i], against.re[i]),
  );
  const weights = own.weights.map((weight, i) => 1 / (1 / weight + 1 / against.weights[i]));
  const { start, delaySeconds } = phaseLine(phases, weights, hz);
  const average = (values: Float64Array): number =>
    sum(values.map((value, i) => value * weights[i])) / sum(weights);
  const gain = average(
    sizes.map((size, i) => size * Math.cos(phases[i] + 2 * Math.PI * hz[i] * delaySeconds - start)),
  );
  const misfit = Math.sqrt(Math.max(0, average(sizes.map((size) => size * size)) / gain ** 2 - 1));
  return { gain: gain * Math.sign(Math.cos(start)), delaySeconds, misfit };
}
