import type { Cable } from "../../rig/rig.js";
import { counted } from "../../text/numbers.js";
import { usage } from "./choices.js";

export interface Socket {
  channel: number;
  group: number;
}

export interface Fit {
  /** For each component, or each speaker of a chain. */
  outputs: Socket[];
  /** For each speaker. */
  inputs: Socket[];
  loopback?: Cable;
}

export interface Room {
  outputs: number;
  inputs: number;
  /** Two devices drift apart, which only a loopback shows. */
  needsLoopback: boolean;
}

/** As few groups as fit on `room` channels, and of even size. */
function share(count: number, room: number): Socket[] {
  const size = Math.ceil(count / Math.ceil(count / room));
  return Array.from({ length: count }, (_, i) => ({
    channel: 1 + (i % size),
    group: 1 + Math.floor(i / size),
  }));
}

const highest = (sockets: Socket[]): number => Math.max(...sockets.map(({ channel }) => channel));

const withLoopback = (outputs: Socket[], inputs: Socket[]): Fit => ({
  outputs,
  inputs,
  loopback: { output: highest(outputs) + 1, input: highest(inputs) + 1 },
});

function tooFew(room: Room, needs: string): Error {
  const has = `${counted(room.outputs, "output")} and ${counted(room.inputs, "input")}`;
  return usage(`An interface with ${has} is too small: ${needs}. Use a larger one.`);
}

/** A loopback where there is room for it; else one take without; else groups, which need it as their time origin. */
export function fitDecoder(componentCount: number, speakerCount: number, room: Room): Fit {
  const spare = Math.min(room.outputs - componentCount, room.inputs - speakerCount);
  if (spare === 0 && !room.needsLoopback)
    return { outputs: share(componentCount, componentCount), inputs: share(speakerCount, speakerCount) };
  if (Math.min(room.outputs, room.inputs) < 2) throw tooFew(room, "measuring in groups takes two of each");
  return withLoopback(
    share(componentCount, Math.min(componentCount, room.outputs - 1)),
    share(speakerCount, Math.min(speakerCount, room.inputs - 1)),
  );
}

/** A chain's outputs are what is tested, so each speaker keeps its own, and only inputs are shared. */
export function fitChain(channels: number[], microphone: boolean, room: Room): Fit {
  const [last, inputCount] = [Math.max(...channels), microphone ? 1 : channels.length];
  if (room.outputs < last) throw tooFew(room, `the last speaker is on output ${last}`);
  const spare = Math.min(room.outputs - last, room.inputs - inputCount);
  const alone = spare === 0 && !room.needsLoopback;
  if (!alone && (room.outputs === last || room.inputs < 2))
    throw tooFew(room, "this chain needs a loopback, and with it a spare output and a second input");
  const inputs = microphone
    ? channels.map(() => ({ channel: 1, group: 1 }))
    : share(inputCount, alone ? inputCount : Math.min(inputCount, room.inputs - 1));
  const outputs = channels.map((channel, i) => ({ channel, group: inputs[i].group }));
  return alone ? { outputs, inputs } : withLoopback(outputs, inputs);
}
