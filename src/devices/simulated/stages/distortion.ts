import { clamp } from "../../../dsp/statistics.js";
import { fromDb } from "../../../dsp/units.js";
import { Bus, newBlock, series, SILENCE, type Stage } from "./blocks.js";
import { delay, EXACT } from "./filters.js";

/** The delay of every `distortion` stage. */
export const DISTORTION_FRAMES = 2 * EXACT.reach + 1;

/** Harmonics this weak do no harm when they fold back at half the sample rate. */
const HARMLESS_PERCENT = 0.02;

/** Chebyshev polynomials: a sine of this amplitude gains a second and a third harmonic, and keeps its level. */
function harmonics(thdPercent: number, amplitude: number): Stage {
  const second = 0.8 * (thdPercent / 100) * amplitude;
  const third = 0.6 * (thdPercent / 100) * amplitude;
  const scale = 1 / amplitude;
  const output = newBlock();
  return (input) => {
    for (let i = 0; i < output.length; i++) {
      const free = input[i] * scale;
      const u = free > 2 ? 2 : free < -2 ? -2 : free;
      output[i] = second * 2 * u * u + third * (4 * u * u - 3) * u;
    }
    return output;
  };
}

/** Gives a sine of `amplitude` this THD. As in an analog stage, harmonics above the band do not fold back. */
export function distortion(thdPercent: number, amplitude: number): Stage {
  const clean = delay(DISTORTION_FRAMES);
  if (thdPercent === 0 || amplitude === 0) return clean;
  const bus = new Bus();
  const onSamples = series(harmonics(thdPercent, amplitude), delay(DISTORTION_FRAMES));
  if (thdPercent <= HARMLESS_PERCENT) return (input) => bus.add(clean(input)).add(onSamples(input)).take();

  // Twice the rate, as two phases: what would fold back has opposite signs on and between the samples.
  const half = DISTORTION_FRAMES / 2;
  const between = series(delay(half), harmonics(thdPercent, amplitude), delay(half));
  return (input) => bus.add(clean(input)).add(onSamples(input), 0.5).add(between(input), 0.5).take();
}

/** An output stage that swings no further than its supply allows. */
export function rails(peakDbfs: number | undefined): Stage {
  if (peakDbfs === undefined) return (input) => input;
  const most = fromDb(peakDbfs);
  const output = newBlock();
  return (input) => {
    if (input === SILENCE) return SILENCE;
    for (let i = 0; i < output.length; i++) output[i] = clamp(input[i], -most, most);
    return output;
  };
}
