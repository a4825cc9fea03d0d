import { type Audio, copyAround } from "../../dsp/audio.js";
import type { Random } from "../../dsp/random.js";
import { fromDb } from "../../dsp/units.js";
import type { Cable } from "../../rig/rig.js";
import { channelCounts, type Grouping, outputPorts } from "../../rig/wiring.js";
import type { Panel } from "./circuit.js";
import { CONVERTER_FRAMES, converterOf, converterStage } from "./converters.js";
import type { Model } from "./model.js";
import { type Block, BLOCK_FRAMES, Bus, newBlock, resting, SILENCE, type Stage } from "./stages/blocks.js";
import { DRIFT_FRAMES, driftingClock } from "./stages/drift.js";
import { delay } from "./stages/filters.js";
import { interference, type Pickup } from "./stages/interference.js";
import { startUnit } from "./unit.js";

/** Whatever hands can change at the bench. An open path follows it from one block to the next. */
export interface BenchState extends Panel {
  patch: readonly Cable[] | undefined;
  grouping: Grouping;
}

/** One open stream of the interface. */
export interface SignalPath {
  /** The round trip through a cable, less the converters' skew. */
  latencyFrames: number;
  /** Plays the next block, writes its capture from frame `at` as far as there is room, and returns its length. */
  advance(capture: Float32Array[], at: number): number;
}

function isSilent(samples: Float32Array, from: number, to: number): boolean {
  const end = Math.min(to, samples.length);
  for (let i = Math.max(0, from); i < end; i++) if (samples[i] !== 0) return false;
  return true;
}

/** Reads `audio` a block at a time from `startFrame`, which is negative while the latency passes. */
function player(audio: Audio, outputCount: number, startFrame: number, repeat: boolean): () => Block[] {
  const blocks = Array.from({ length: outputCount }, newBlock);
  let frame = startFrame;
  const read = (samples: Float32Array | undefined, block: Block): Block => {
    if (!samples || (!repeat && isSilent(samples, frame, frame + BLOCK_FRAMES))) return SILENCE;
    if (!repeat) return copyAround(samples, frame, block);
    for (let i = 0, at = frame; i < block.length; i++, at++)
      block[i] = at >= 0 ? samples[at % samples.length] : 0;
    return block;
  };
  return () => {
    const played = blocks.map((block, output) => read(audio.channels[output], block));
    frame += BLOCK_FRAMES;
    return played;
  };
}

/** Adds the monitor mix to what is played, and clips the sum at full scale. */
function outputMixer(): (played: Block, monitored: Block) => Block {
  const output = newBlock();
  return (played, monitored) => {
    if (played === SILENCE && monitored === SILENCE) return SILENCE;
    for (let i = 0; i < output.length; i++) {
      const sum = played[i] + monitored[i];
      output[i] = sum > 1 ? 1 : sum < -1 ? -1 : sum;
    }
    return output;
  };
}

/** From the interface's output sockets to its input sockets: the loopback, and the unit or the patch. */
function cabling(
  model: Model,
  state: BenchState,
): { lateFrames: number; process(outputs: Block[], played: Block[]): Block[] } {
  const { rig, config, flaws } = model;
  const { outputCount, inputCount } = channelCounts(rig);
  const unit = startUnit(model, state);
  const sources = outputPorts(rig);
  const buses = Array.from({ length: inputCount }, () => new Bus());
  // Cables wait for the unit, so that it shows no delay of its own.
  const waits = Array.from({ length: outputCount }, () => resting(delay(unit.lateFrames), unit.lateFrames));
  const process = (outputs: Block[], played: Block[]): Block[] => {
    const { patch, grouping } = state;
    const { loopback } = rig;
    const cables = (patch ?? []).filter(
      ({ output, input }) => output !== loopback?.output || input !== loopback.input,
    );
    if (loopback && !config.loopbackUnplugged) cables.push(loopback);
    const waited = waits.map((wait, index) => wait(outputs[index]));
    for (const { output, input } of cables) buses[input - 1]?.add(waited[output - 1] ?? SILENCE);
    if (!patch) {
      // A unit that mutes on digital silence does not hear the converters ring.
      const passed = flaws.beforeUnit(outputs, played);
      const returns = unit.process(
        sources.map(({ channel, group }) => (group === grouping.outputGroup ? passed[channel - 1] : SILENCE)),
      );
      returns.forEach((block, index) => buses[index].add(block));
    }
    return flaws.atInputs(
      buses.map((bus) => bus.take()),
      waited,
    );
  };
  return { lateFrames: unit.lateFrames, process };
}

/** A speaker's own noise and hum reach an input only while the speaker is cabled to it. */
function pickupsOf({ rig, unit, config, wires }: Model, { patch, grouping }: BenchState): Pickup[] {
  return Array.from({ length: channelCounts(rig).inputCount }, (_, index) => {
    const feeds = wires.speakers.filter(
      (_, s) => unit.speakers[s].input === index + 1 && unit.speakers[s].group === grouping.inputGroup,
    );
    const cabled = patch ? [] : [wires.inputs[index], ...feeds];
    return {
      noiseDbfs: cabled.find((wire) => wire.noiseDbfs !== undefined)?.noiseDbfs ?? config.noiseDbfs,
      humDbfs: cabled.find((wire) => wire.humDbfs !== undefined)?.humDbfs ?? config.humDbfs,
    };
  });
}

/** How much faster than the outputs the inputs run. */
export function clockPpm({ rig, config }: Model): number {
  const ratio = (config.captureRateHz ?? rig.sampleRate) / rig.sampleRate;
  return ratio * config.driftPpm + 1e6 * (ratio - 1);
}

export function openSignalPath(
  model: Model,
  state: BenchState,
  { audio, repeat, random }: { audio: Audio; repeat: boolean; random: Random },
): SignalPath {
  const { rig, config } = model;
  const { outputCount, inputCount } = channelCounts(rig);
  const converters = (side: "dac" | "adc", length: number): Stage[] =>
    Array.from({ length }, (_, index) =>
      converterStage(converterOf(rig, config, side, index + 1), rig.sampleRate),
    );
  const [dacs, adcs] = [converters("dac", outputCount), converters("adc", inputCount)];
  const mixers = dacs.map(outputMixer);
  const bench = cabling(model, state);
  const clock = clockPpm(model) === 0 ? undefined : driftingClock(clockPpm(model), inputCount);

  const ownFrames = 2 * CONVERTER_FRAMES + bench.lateFrames + (clock ? DRIFT_FRAMES : 0);
  const drawnFrames = 1024 + Math.floor(2048 * random.uniform());
  const latencyFrames = Math.max(ownFrames, config.latencySamples ?? drawnFrames);
  const play = player(audio, outputCount, ownFrames - latencyFrames, repeat);
  const record = interference(
    pickupsOf(model, state),
    { mainsHz: config.mainsHz, sampleRate: rig.sampleRate },
    random,
  );
  const monitor = new Bus();
  const monitorGain = config.monitorDb === undefined ? 0 : fromDb(config.monitorDb);

  function advance(capture: Float32Array[], at: number): number {
    const monitored = monitor.take();
    const played = model.flaws.beforeConverters(play());
    const outputs = played.map((block, index) => dacs[index](mixers[index](block, monitored)));
    const inputs = bench.process(outputs, played).map((block, index) => adcs[index](block));
    for (const block of inputs) monitor.add(block, monitorGain);
    const pieces = clock ? clock(inputs) : inputs;
    record(pieces, capture, at);
    return pieces[0].length;
  }
  return { latencyFrames, advance };
}
