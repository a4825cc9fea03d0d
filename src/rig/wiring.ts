import type { Receiver, Rig } from "./rig.js";

/** Which components and which speakers are cabled. A chain's two groups are always the same. */
export interface Grouping {
  outputGroup: number;
  inputGroup: number;
}

/** A named output or input of the interface, counted from 1. */
export interface Port {
  name: string;
  channel: number;
}

export interface GroupedPort extends Port {
  group: number;
}

/** Whether each speaker has an output of its own. Otherwise every component may reach every speaker. */
export const isPaired = (rig: Rig): boolean => !("components" in rig);

/** The inputs that are listened to: the speakers' own, unless microphones or ears stand in for them. */
export function receiversOf(rig: Rig): Receiver[] {
  if (rig.kind === "decoder") return rig.speakers;
  return rig.kind === "chain" ? (rig.receivers ?? rig.speakers) : rig.receivers;
}

const distinct = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/** One entry per take, in the order they are measured. */
export function groupingsOf(rig: Rig): Grouping[] {
  const inputGroups = distinct(receiversOf(rig).map(({ group }) => group));
  if (isPaired(rig)) return inputGroups.map((group) => ({ outputGroup: group, inputGroup: group }));
  return distinct(outputPorts(rig).map(({ group }) => group)).flatMap((outputGroup) =>
    inputGroups.map((inputGroup) => ({ outputGroup, inputGroup })),
  );
}

/** The outputs that are driven, without the loopback: in one grouping, or in any. */
export function outputPorts(rig: Rig, grouping?: Grouping): GroupedPort[] {
  return ("components" in rig ? rig.components : rig.speakers)
    .filter(({ group }) => !grouping || group === grouping.outputGroup)
    .map(({ name, output, group }) => ({ name, channel: output, group }));
}

/** The inputs that are captured, without the loopback: in one grouping, or in any. */
export function inputPorts(rig: Rig, grouping?: Grouping): GroupedPort[] {
  return receiversOf(rig)
    .filter(({ group }) => !grouping || group === grouping.inputGroup)
    .map(({ name, input, group }) => ({ name, channel: input, group }));
}

export const channelsOf = (ports: Port[]): number[] => distinct(ports.map(({ channel }) => channel));

/** How many channels the interface must have. */
export function channelCounts(rig: Rig): { outputCount: number; inputCount: number } {
  return {
    outputCount: Math.max(rig.loopback?.output ?? 0, ...channelsOf(outputPorts(rig))),
    inputCount: Math.max(rig.loopback?.input ?? 0, ...channelsOf(inputPorts(rig))),
  };
}
