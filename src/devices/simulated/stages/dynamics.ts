import { energy, peak } from "../../../dsp/statistics.js";
import { fromDb, toFiniteDb } from "../../../dsp/units.js";
import { type Block, BLOCK_FRAMES, newBlock, SILENCE } from "./blocks.js";

/** Hears the next block of its channels, and gives the gain to reach by the end of it. */
export type Control = (heard: Block[]) => number;

export interface GateSettings {
  thresholdDbfs: number;
  holdSeconds: number;
  waitSeconds: number;
  fadeSeconds: number;
}

/** Starts shut. An amplifier's standby, a mute on digital silence and a noise gate differ only in their settings. */
export function gate(settings: GateSettings, sampleRate: number): Control {
  const { holdSeconds, waitSeconds, fadeSeconds } = settings;
  const [threshold, step] = [fromDb(settings.thresholdDbfs), BLOCK_FRAMES / sampleRate];
  let [quietSeconds, awakeSeconds] = [Infinity, 0];
  return (heard) => {
    const sounding = heard.some((block) => block !== SILENCE && peak(block) > threshold);
    quietSeconds = sounding ? 0 : quietSeconds + step;
    awakeSeconds = quietSeconds > holdSeconds ? 0 : awakeSeconds + step;
    return awakeSeconds > waitSeconds ? Math.min(1, (awakeSeconds - waitSeconds) / fadeSeconds) : 0;
  };
}

export interface CompressorSettings {
  thresholdDbfs: number;
  ratio: number;
  makeUpDb: number;
  seconds: number;
}

/** With a high ratio, a low threshold and make-up gain, this is automatic gain. */
export function compressor(settings: CompressorSettings, sampleRate: number): Control {
  const { thresholdDbfs, ratio, makeUpDb, seconds } = settings;
  const decay = Math.exp(-BLOCK_FRAMES / (seconds * sampleRate));
  let power = 0;
  return ([block]) => {
    power = decay * power + ((1 - decay) * energy(block)) / BLOCK_FRAMES;
    const overDb = Math.max(0, toFiniteDb(Math.sqrt(power)) - thresholdDbfs);
    return fromDb(makeUpDb - overDb * (1 - 1 / ratio));
  };
}

/** Changes some of a list of blocks. Its control may listen to another list, from earlier in the path. */
export type Fader = (blocks: Block[], heard?: Block[]) => Block[];

/** One gain for the channels at `indices`. */
export function fader(control: Control, indices: number[]): Fader {
  const outputs = new Map(indices.map((index) => [index, newBlock()]));
  let last = control([SILENCE]);
  return (blocks, heard = blocks) => {
    const [from, to] = [last, (last = control(indices.map((index) => heard[index] ?? SILENCE)))];
    return blocks.map((block, index) => {
      const output = outputs.get(index);
      if (!output || block === SILENCE || (from === 1 && to === 1)) return block;
      for (let i = 0; i < output.length; i++)
        output[i] = block[i] * (from + ((to - from) * i) / BLOCK_FRAMES);
      return output;
    });
  };
}

export const faders =
  (list: Fader[]): Fader =>
  (blocks, heard) =>
    list.reduce((changed, each) => each(changed, heard), blocks);
