import { fromDb } from "../../dsp/units.js";
import { InputError } from "../../errors.js";
import type { Rig } from "../../rig/rig.js";
import { channelCounts } from "../../rig/wiring.js";
import type { SimulatedConfig } from "./schema.js";
import { type Block, BLOCK_FRAMES, Bus, newBlock, SILENCE } from "./stages/blocks.js";
import { compressor, fader, type Fader, faders, gate } from "./stages/dynamics.js";
import { filter, highPass } from "./stages/filters.js";

type Sound = NonNullable<SimulatedConfig["sounds"]>[number];

/** The flaws that outlast a take: an amplifier stays awake, and a door slams once. */
export interface Flaws {
  beforeConverters: Fader;
  beforeUnit: Fader;
  /** `outputs` are what the interface's output sockets carry at that moment. */
  atInputs(inputs: Block[], outputs: Block[]): Block[];
  /** Lets the time between two takes pass. */
  pause(): void;
}

const PAUSE_SECONDS = 0.5;
const STRAY_CORNER_HZ = 5000;

/** A tone, which is steady or dies away. */
function soundOf({ hz, dbfs, atSeconds, seconds = Infinity }: Sound, sampleRate: number): () => Block {
  const output = newBlock();
  const level = fromDb(dbfs);
  let frame = -Math.round(atSeconds * sampleRate) - BLOCK_FRAMES;
  return () => {
    frame += BLOCK_FRAMES;
    if (frame <= -BLOCK_FRAMES || frame > 2 * seconds * sampleRate) return SILENCE;
    for (let i = 0; i < BLOCK_FRAMES; i++) {
      const time = Math.max(0, frame + i) / sampleRate;
      output[i] = level * fromDb((-60 * time) / seconds) * Math.sin(2 * Math.PI * hz * time);
    }
    return output;
  };
}

function outputIndex(rig: Rig, key: string, output: number | undefined): number {
  const { outputCount } = channelCounts(rig);
  if (output !== undefined && output <= outputCount) return output - 1;
  const found =
    output === undefined ? "names no output, and the rig has no loopback" : `names output ${output}`;
  throw new InputError(
    "simulated-bench",
    `The simulated ${key} ${found}. Set its output, from 1 to ${outputCount}.`,
  );
}

function leakOf(
  rig: Rig,
  { db, output, rising }: NonNullable<SimulatedConfig["leak"]>,
): (outputs: Block[]) => Block {
  const from = outputIndex(rig, "leak", output ?? rig.loopback?.output);
  const shape = filter(highPass(rising ? STRAY_CORNER_HZ : 0, rig.sampleRate));
  const bus = new Bus();
  return (outputs) => bus.add(shape(outputs[from]), fromDb(db)).take();
}

/** Throws an InputError when the settings do not suit the rig. */
export function flawsOf(rig: Rig, config: SimulatedConfig): Flaws {
  const { sampleRate, loopback } = rig;
  const { outputCount, inputCount } = channelCounts(rig);
  const allBut = (count: number, channel?: number): number[] =>
    Array.from({ length: count }, (_, index) => index).filter((index) => index + 1 !== channel);
  const returns = allBut(inputCount, loopback?.input);

  const gatesAt = (place: string) => (config.gates ?? []).filter(({ at }) => at === place);
  const onOutputs = (place: string, all: number[]): Fader =>
    faders(
      gatesAt(place).map(({ output, ...settings }) =>
        fader(gate(settings, sampleRate), output ? [outputIndex(rig, "gate", output)] : all),
      ),
    );
  const beforeConverters = onOutputs("interface", allBut(outputCount));
  const beforeUnit = onOutputs("unit", allBut(outputCount, loopback?.output));
  const preamplifiers = faders(
    returns.flatMap((index) => [
      ...gatesAt("inputs").map((settings) => fader(gate(settings, sampleRate), [index])),
      ...(config.compressor ? [fader(compressor(config.compressor, sampleRate), [index])] : []),
    ]),
  );

  const strays = [
    ...(config.leak ? [leakOf(rig, config.leak)] : []),
    ...(config.sounds ?? []).map((sound) => soundOf(sound, sampleRate)),
  ];
  const buses = new Map(returns.map((index) => [index, new Bus()]));
  function atInputs(inputs: Block[], outputs: Block[]): Block[] {
    const extra = strays.map((stray) => stray(outputs));
    const mix = (block: Block, index: number): Block => {
      const bus = buses.get(index);
      return bus ? [block, ...extra].reduce((sum, each) => sum.add(each), bus).take() : block;
    };
    return preamplifiers(extra.length > 0 ? inputs.map(mix) : inputs);
  }

  function pause(): void {
    for (let frame = 0; frame < PAUSE_SECONDS * sampleRate; frame += BLOCK_FRAMES)
      for (const stage of [beforeConverters, beforeUnit, preamplifiers]) stage([]);
  }
  return { beforeConverters, beforeUnit, atInputs, pause };
}
