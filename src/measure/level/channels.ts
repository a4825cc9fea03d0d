// What `level` drives and where it listens, from a quiet take of the rig's paths.
import * as z from "zod";
import { analysisGridHz, nearestIndex } from "../../dsp/grid.js";
import { energy, peakIndex } from "../../dsp/statistics.js";
import { fromDb } from "../../dsp/units.js";
import type { Rig } from "../../rig/rig.js";
import { receiversOf } from "../../rig/wiring.js";
import type { TakeResponses } from "../model/responses.js";
import { levelIn } from "../response/silence.js";
import type { PlayedSource } from "../stimulus/plan.js";
import { type Feed, TONE_HZ } from "./tone.js";

export const channelSchema = z.object({
  name: z.string(),
  type: z.enum(["speaker", "component", "loopback"]),
  input: z.int().min(1),
  /** The feed at which a component is read: its loudest. */
  heardAt: z.string().optional(),
  /** The direction that loads a decoder's feed most. */
  source: z.object({ azimuthDeg: z.number(), elevationDeg: z.number() }).optional(),
  /** Empty where nothing arrives, so that nothing is played. */
  drive: z.array(z.object({ output: z.int().min(1), gain: z.number(), quadrature: z.number() })),
  latencySeconds: z.number(),
  /** The RMS of the mains and its harmonics on that input. */
  hum: z.number().min(0),
});

export type Channel = z.output<typeof channelSchema>;

/** Of the strongest path. Further down it is crosstalk, and the tone would be raised somewhere unheard. */
const LEAST_SHARE = fromDb(-30);
const LEAST_GAIN = fromDb(-70);

const toneIndex = nearestIndex(analysisGridHz(), TONE_HZ);
const alone = (output: number): Feed[] => [{ output, gain: 1, quadrature: 0 }];

/** [output][input], about the tone; 0 where nothing arrives. */
function strengthsOf({ paths, outputs }: TakeResponses): number[][] {
  const all = outputs.map((_, o) => paths[o].map(({ response }) => levelIn(response, 700, 1400)));
  const least = Math.max(LEAST_GAIN, LEAST_SHARE * Math.max(...all.flat()));
  return all.map((row) => row.map((strength) => (strength > least ? strength : 0)));
}

/** The parts of a channel that come from its path, from output `o` to input `i` of the take. */
function along(take: TakeResponses, o: number, i: number) {
  const arrivalFrames = take.offsetFrames + (take.paths[o][i].arrivalFrames ?? 0);
  return {
    input: take.inputs[i].channel,
    latencySeconds: Math.max(0, arrivalFrames) / take.sampleRate,
    hum: Math.sqrt(energy(take.backgrounds[i].humLines.map(({ amplitude }) => amplitude)) / 2),
  };
}

export function loopbackChannel({ loopback }: Rig, { offsetFrames, sampleRate }: TakeResponses): Channel[] {
  if (!loopback) return [];
  const [input, drive] = [loopback.input, alone(loopback.output)];
  const latencySeconds = Math.max(0, offsetFrames) / sampleRate;
  return [{ name: "loopback", type: "loopback", input, drive, latencySeconds, hum: 0 }];
}

/** Each output alone: a chain's speakers at their own inputs, or a decoder's components where they are loudest. */
export function outputChannels(rig: Rig, take: TakeResponses): Channel[] {
  return strengthsOf(take).flatMap((strengths, o): Channel[] => {
    const { name, channel } = take.outputs[o];
    const drive = (i: number): Feed[] => (strengths[i] > 0 ? alone(channel) : []);
    if (rig.kind !== "chain") {
      const i = peakIndex(strengths);
      return [
        { name, type: "component", heardAt: take.inputs[i].name, drive: drive(i), ...along(take, o, i) },
      ];
    }
    const speaker = rig.speakers.find((each) => each.name === name)!;
    // The first channel of a B-format microphone is its pressure.
    const input = rig.bFormatMicrophone?.inputs[0] ?? speaker.input;
    const i = take.inputs.findIndex((port) => port.channel === input);
    return speaker.role ? [] : [{ name, type: "speaker", drive: drive(i), ...along(take, o, i) }];
  });
}

/** Each feed of a decoder, driven by whichever of `sources` adds up to the most in it. */
export function feedChannels(rig: Rig, take: TakeResponses, sources: PlayedSource[]): Channel[] {
  const strengths = strengthsOf(take);
  return take.inputs.flatMap(({ name }, i): Channel[] => {
    if (receiversOf(rig).some((receiver) => receiver.name === name && receiver.role)) return [];
    const o = peakIndex(strengths.map((row) => row[i]));
    const channel: Channel = { name, type: "speaker", drive: [], ...along(take, o, i) };
    if (strengths[o][i] === 0) return [channel];
    const sums = sources.map(({ gains, quadrature }) => {
      let [re, im] = [0, 0];
      gains.forEach((gain, c) => {
        const { response } = take.paths[c][i];
        const shifted = quadrature?.[c] ?? 0;
        re += gain * response.re[toneIndex] - shifted * response.im[toneIndex];
        im += gain * response.im[toneIndex] + shifted * response.re[toneIndex];
      });
      return Math.hypot(re, im);
    });
    const worst = sources[peakIndex(sums)];
    const drive = take.outputs.map(({ channel: output }, c) => ({
      output,
      gain: worst.gains[c],
      quadrature: worst.quadrature?.[c] ?? 0,
    }));
    const source =
      "azimuthDeg" in worst ? { azimuthDeg: worst.azimuthDeg, elevationDeg: worst.elevationDeg } : undefined;
    return [{ ...channel, source, drive }];
  });
}
