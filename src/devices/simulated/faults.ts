import { fromDb } from "../../dsp/units.js";
import { InputError } from "../../errors.js";
import type { ChainRig, DecoderRig } from "../../rig/rig.js";
import type { SimulatedConfig } from "./schema.js";

type Fault = SimulatedConfig["faults"][number];
type Side = "speaker" | "component";

/** The cable of one speaker or component, with all its faults. */
export interface Wire extends Pick<
  Fault,
  "thdPercent" | "noiseDbfs" | "humDbfs" | "distanceM" | "lowPassHz"
> {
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

function wiresFor(names: string[], faults: Fault[], side: Side): Wire[] {
  const wires = names.map((_, from): Wire => ({ from, leaks: [], gain: 1, delaySeconds: 0 }));
  for (const fault of faults) {
    const name = fault[side];
    if (name === undefined) continue;
    const wire = wires[indexOfName(names, name, side)];
    if (fault.swappedWith !== undefined) {
      const other = wires[indexOfName(names, fault.swappedWith, side)];
      [wire.from, other.from] = [other.from, wire.from];
    }
    if (fault.crosstalkFrom !== undefined && fault.crosstalkDb !== undefined) {
      wire.leaks.push({
        from: indexOfName(names, fault.crosstalkFrom, side),
        gain: fromDb(fault.crosstalkDb),
      });
    }
    wire.gain *= (fault.dead ? 0 : fault.inverted ? -1 : 1) * fromDb(fault.gainDb ?? 0);
    wire.delaySeconds += (fault.delayUs ?? 0) / 1e6;
    for (const key of ["thdPercent", "noiseDbfs", "humDbfs", "distanceM", "lowPassHz"] as const)
      wire[key] = fault[key] ?? wire[key];
  }
  return wires;
}

/** The cables into and out of the unit. Those into a chain are sound: its faults all belong to speakers. */
export function wiresOf(
  rig: DecoderRig | ChainRig,
  { faults, padDb = 0, unitLatencySeconds = 0 }: SimulatedConfig,
): { sources: Wire[]; speakers: Wire[] } {
  const namesOf = (channels: { name: string }[]): string[] => channels.map(({ name }) => name);
  const components = wiresFor(rig.kind === "chain" ? [] : namesOf(rig.components), faults, "component");
  return {
    sources: rig.kind === "chain" ? wiresFor(namesOf(rig.speakers), [], "speaker") : components,
    speakers: wiresFor(namesOf(rig.speakers), faults, "speaker").map((wire) => ({
      ...wire,
      gain: wire.gain * fromDb(-padDb),
      delaySeconds: wire.delaySeconds + unitLatencySeconds,
    })),
  };
}
