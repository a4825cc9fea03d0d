import type { Cable, Rig } from "../../rig/rig.js";
import { isPaired, channelsOf, groupingsOf, inputPorts, outputPorts } from "../../rig/wiring.js";

/** The channels that calibration passes play and capture. One group of a chain's outputs is source enough. */
export function calibrationChannels(rig: Rig): { outputs: number[]; inputs: number[] } {
  return {
    outputs: channelsOf(outputPorts(rig, isPaired(rig) ? groupingsOf(rig)[0] : undefined)),
    inputs: channelsOf(inputPorts(rig)),
  };
}

/** The cables that tie the most channels together in one more pass. None when all are tied. */
export function nextPatch(rig: Rig, measured: readonly Cable[]): Cable[] {
  const { outputs, inputs } = calibrationChannels(rig);
  // Union–find, with outputs as negative numbers.
  const parents = new Map<number, number>();
  const rootOf = (node: number): number => (parents.has(node) ? rootOf(parents.get(node)!) : node);
  const join = ({ output, input }: Cable): boolean => {
    const [a, b] = [rootOf(-output), rootOf(input)];
    if (a !== b) parents.set(a, b);
    return a !== b;
  };
  const needed = isPaired(rig) ? inputs : [...inputs, ...outputs.map((output) => -output)];
  const tied = (): boolean => new Set(needed.map(rootOf)).size === 1;
  measured.forEach(join);

  const patch: Cable[] = [];
  outputs.forEach((output, k) => {
    if (tied()) return;
    // Straight across first, then shifted by one, which is the easiest to follow at a patch bay.
    const free = inputs
      .map((_, i) => inputs[(k + i) % inputs.length])
      .filter((input) => patch.every((cable) => cable.input !== input));
    const input = free.find((candidate) => join({ output, input: candidate }));
    if (input !== undefined) patch.push({ output, input });
  });
  return patch;
}

export const describePatch = (cables: readonly Cable[]): string =>
  cables.map(({ output, input }) => `output ${output} → input ${input}`).join(", ");
