import { type Audio, silence } from "../../dsp/audio.js";
import { nextPowerOfTwo, signalOf } from "../../dsp/fft.js";
import { seededRandom } from "../../dsp/random.js";
import { peak } from "../../dsp/statistics.js";
import { fromDb } from "../../dsp/units.js";
import { InputError } from "../../errors.js";
import type { DecoderRig } from "../../rig/rig.js";
import { channelCounts, groupingsOf } from "../../rig/wiring.js";

export type GaugeComponent = "w" | "x" | "y";

export interface Tone {
  component: GaugeComponent;
  output: number;
  /** Cycles per period. */
  bin: number;
  /** Of a sine that starts with the period; negative when inverted. */
  amplitude: number;
}

/** A period that drives W, X and Y at once, each at frequencies of its own. */
export interface GaugeSignal {
  period: Audio;
  /** Five evenly spaced tones each: X, Y, X or Y, X, Y, and then W twice. */
  clusters: Tone[][];
  /** The one tone on the loopback, in which any glitch shows. */
  loopbackBin: number;
}

/** Even in octaves over the band of `estimateLayout`; the lower ones lie between 50 and 60 Hz harmonics. */
export const CENTRES_HZ = [135, 220, 325, 520, 820, 1275, 2020, 3175];
const LOOPBACK_HZ = 997;
const LEAST_PERIOD_SECONDS = 0.25;
/** A Hann window keeps tones 3 bins apart. Clock drift shifts higher tones further, so they need more. */
const LEAST_SPACING_BINS = 3;
const SPACING_OF_FREQUENCY = 0.025;
const ACNS = { w: 0, x: 3, y: 1 };

export function gaugeSignal(rig: DecoderRig): GaugeSignal {
  const outputs = gaugeOutputs(rig);
  const size = nextPowerOfTwo(LEAST_PERIOD_SECONDS * rig.sampleRate);
  const binOf = (frequencyHz: number): number => Math.round((frequencyHz * size) / rig.sampleRate);
  const random = seededRandom(1);
  const clusters = CENTRES_HZ.map(binOf).map((centre, i) => {
    const spacing = Math.max(LEAST_SPACING_BINS, Math.round(SPACING_OF_FREQUENCY * centre));
    const order: GaugeComponent[] = i % 2 ? ["y", "x", "y", "w", "w"] : ["x", "y", "x", "w", "w"];
    return order.map((component, place) => ({
      component,
      output: outputs[component],
      bin: centre + (place - 1) * spacing,
      amplitude: random.uniform() < 0.5 ? -1 : 1,
    }));
  });

  // The three add up in a speaker's feed, so each peaks 3 dB below the level, as for a source at 45°.
  const level = Math.SQRT1_2 * fromDb(rig.excitation.levelDbfs);
  const period = silence(rig.sampleRate, channelCounts(rig).outputCount, size);
  for (const output of Object.values(outputs)) {
    const tones = clusters.flat().filter((tone) => tone.output === output);
    const scale = level / peak(sines(tones, size));
    for (const tone of tones) tone.amplitude *= scale;
    period.channels[output - 1].set(sines(tones, size));
  }
  const loopbackBin = binOf(LOOPBACK_HZ);
  if (rig.loopback) {
    period.channels[rig.loopback.output - 1].set(sines([{ bin: loopbackBin, amplitude: level }], size));
  }
  return { period, clusters, loopbackBin };
}

function sines(tones: { bin: number; amplitude: number }[], size: number): Float64Array {
  const bins = new Float64Array(2 * size);
  for (const { bin, amplitude } of tones) bins[2 * bin + 1] = -amplitude * size;
  return signalOf(bins);
}

function gaugeOutputs(rig: DecoderRig): Record<GaugeComponent, number> {
  if (groupingsOf(rig).length > 1) {
    throw new InputError(
      "no-gauge",
      "The rig is measured in groups, but the gauge needs W, X, Y and all speakers cabled at once. Use `ambirig scan`.",
    );
  }
  // Each tone keeps to one output, for which the calibration can then correct it.
  if (rig.encoding)
    return { w: rig.components[0].output, x: rig.components[0].output, y: rig.components[1].output };
  const outputOf = (key: GaugeComponent): number => {
    const component = rig.components.find(({ acn }) => acn === ACNS[key]);
    if (component) return component.output;
    throw new InputError(
      "no-gauge",
      `The rig has no output for ${key.toUpperCase()} (acn${ACNS[key]}). The gauge needs W, X and Y: add it to outputs.`,
    );
  };
  return { w: outputOf("w"), x: outputOf("x"), y: outputOf("y") };
}
