import type { Cable, Rig } from "../../rig/rig.js";
import { isPaired, channelsOf, groupingsOf, inputPorts, outputPorts } from "../../rig/wiring.js";

/** The channels that calibration passes play and capture. One group of a chain's outputs is source enough. */
export function calibrationChannels(rig: Rig): { outputs: number[]; inputs: number[] } {
  return {
    outputs: channelsOf(outputPorts(rig, isPaired(rig) ? groupingsOf(rig)[0] : undefined)),
    inputs: channelsOf(inputPorts(rig)),
  };
}

/** Union–find, with outputs as negative numbers: an island is the channels that cables have tied together. */
function islandsOf(cables: readonly Cable[]) {
  const parents = new Map<number, number>();
  const rootOf = (node: number): number => (parents.has(node) ? rootOf(parents.get(node)!) : node);
  const join = ({ output, input }: Cable): boolean => {
    const [a, b] = [rootOf(-output), rootOf(input)];
    if (a !== b) parents.set(a, b);
    return a !== b;
  };
  cables.forEach(join);
  return { rootOf, join };
}

/**
 * Cables of a pass that lead from island to island and back to the first; one that has stayed in is the
 * shortest such ring. Earlier passes predict their product, so they show this pass's latency without a loopback.
 */
export function ringAmong<T extends Cable>(cables: readonly T[], earlier: readonly Cable[]): T[] | undefined {
  const { rootOf } = islandsOf(earlier);
  const ways = cables.map((cable) => [cable]);
  const tried = new Set<string>();
  // An array's iterator also visits what is added meanwhile.
  for (const way of ways) {
    const [from, to] = [rootOf(-way[0].output), rootOf(way[way.length - 1].input)];
    if (from === to) return way;
    if (tried.has(`${from} ${to}`)) continue;
    tried.add(`${from} ${to}`);
    ways.push(...cables.filter(({ output }) => rootOf(-output) === to).map((next) => [...way, next]));
  }
  return undefined;
}

/** The cables that tie the most channels together in one more pass. None when all are tied. */
export function nextPatch(rig: Rig, measured: readonly Cable[]): Cable[] {
  const { outputs, inputs } = calibrationChannels(rig);
  const { rootOf, join } = islandsOf(measured);
  const needed = isPaired(rig) ? inputs : [...inputs, ...outputs.map((output) => -output)];
  const tied = (): boolean => new Set(needed.map(rootOf)).size === 1;
  if (tied()) return [];

  const patch: Cable[] = [];
  if (!rig.loopback) {
    const own = measured.filter(({ output, input }) => outputs.includes(output) && inputs.includes(input));
    const latest = [...new Map(own.map((cable) => [rootOf(cable.input), cable])).values()];
    patch.push(...latest.map(({ output }, k) => ({ output, input: latest[(k + 1) % latest.length].input })));
    patch.forEach(join);
  }
  outputs.forEach((output, k) => {
    if (tied() || patch.some((cable) => cable.output === output)) return;
    // Straight across first, then shifted by one, which is the easiest to follow at a patch bay.
    const free = inputs
      .map((_, i) => inputs[(k + i) % inputs.length])
      .filter((input) => patch.every((cable) => cable.input !== input));
    const input = free.find((candidate) => join({ output, input: candidate }));
    if (input !== undefined) patch.push({ output, input });
  });
  return patch.sort((a, b) => a.output - b.output);
}

export const describePatch = (cables: readonly Cable[]): string =>
  cables.map(({ output, input }) => `output ${output} → input ${input}`).join(", ");
