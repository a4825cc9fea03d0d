import { fromDb } from "../../dsp/units.js";
import { InputError } from "../../errors.js";
import type { ChainRig, DecoderRig, Rig } from "../../rig/rig.js";
import { channelCounts, receiversOf } from "../../rig/wiring.js";
import type { SimulatedConfig } from "./schema.js";

type Fault = SimulatedConfig["faults"][number];
type Side = "speaker" | "component" | "receiver";

/** Of a fault's keys, those that replace what is usual. */
const SETTINGS = [
  "thdPercent",
  "railsDbfs",
  "noiseDbfs",
  "humDbfs",
  "lowPassHz",
  "distanceM",
  "azimuthDeg",
  "elevationDeg",
] as const;

/** The cable of one speaker, component or input, with all its faults. */
export interface Wire extends Pick<Fault, (typeof SETTINGS)[number]> {
  /** The index of the channel that it is plugged into: its own, unless swapped. */
  from: number;
  leaks: { from: number; gain: number }[];
  gain: number;
  delaySeconds: number;
}

function indexOfName(names: string[], name: string, side: Side): number {
  const exact = names.indexOf(name);
  const index = exact >= 0 ? exact : names.findIndex((each) => each.toLowerCase() === name.toLowerCase());
  if (index >= 0) return index;
  const fix = names.length > 0 ? `Use one of ${names.join(", ")}.` : "A chain has only speakers.";
  throw new InputError(
    "simulated-bench",
    `A simulated fault names the ${side} "${name}", which this rig lacks. ${fix}`,
  );
}

/** `slots` says which wire each name has, where several names share one. */
function wiresFor(
  names: string[],
  faults: Fault[],
  side: Side,
  slots = [...names.keys()],
  count = names.length,
): Wire[] {
  const slotOf = (name: string): number => slots[indexOfName(names, name, side)];
  const wires = Array.from({ length: count }, (_, from): Wire => ({
    from,
    leaks: [],
    gain: 1,
    delaySeconds: 0,
  }));
  for (const fault of faults) {
    const name = fault[side];
    if (name === undefined) continue;
    const wire = wires[slotOf(name)];
    if (fault.swappedWith !== undefined) {
      const other = wires[slotOf(fault.swappedWith)];
      [wire.from, other.from] = [other.from, wire.from];
    }
    if (fault.crosstalkFrom !== undefined && fault.crosstalkDb !== undefined) {
      wire.leaks.push({
        from: slotOf(fault.crosstalkFrom),
        gain: fromDb(fault.crosstalkDb),
      });
    }
    wire.gain *= (fault.dead ? 0 : fault.inverted ? -1 : 1) * fromDb(fault.gainDb ?? 0);
    wire.delaySeconds += (fault.delayUs ?? 0) / 1e6;
    for (const key of SETTINGS) wire[key] = fault[key] ?? wire[key];
  }
  return wires;
}

export interface Wires {
  sources: Wire[];
  speakers: Wire[];
  /** One for each input of the interface: a receiver's fault goes wherever its microphone is moved. */
  inputs: Wire[];
}

/** The cables into and out of the unit. Those into a chain are sound: its faults all belong to speakers. */
export function wiresOf(
  rig: Rig,
  unit: DecoderRig | ChainRig,
  { faults, padDb = 0, unitLatencySeconds = 0 }: SimulatedConfig,
): Wires {
  const namesOf = (channels: { name: string }[]): string[] => channels.map(({ name }) => name);
  const components = wiresFor(unit.kind === "chain" ? [] : namesOf(unit.components), faults, "component");
  const receivers = receiversOf(rig);
  const slots = receivers.map(({ input }) => input - 1);
  return {
    inputs: wiresFor(namesOf(receivers), faults, "receiver", slots, channelCounts(rig).inputCount),
    sources: unit.kind === "chain" ? wiresFor(namesOf(unit.speakers), [], "speaker") : components,
    speakers: wiresFor(namesOf(unit.speakers), faults, "speaker").map((wire) => ({
      ...wire,
      gain: wire.gain * fromDb(-padDb),
      delaySeconds: wire.delaySeconds + unitLatencySeconds,
    })),
  };
}
