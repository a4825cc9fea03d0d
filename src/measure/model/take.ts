import type { AudioSource } from "../../dsp/audio.js";
import type { Rig } from "../../rig/rig.js";
import { channelsOf, inputPorts, type Grouping, type Port } from "../../rig/wiring.js";
import type { Subject, StimulusPlan } from "../stimulus/plan.js";

/** One capture of one stimulus, with what is needed to read it. */
export interface Take {
  plan: StimulusPlan;
  capture: AudioSource;
  /** Distinct inputs, without the loopback. */
  inputs: Port[];
  loopback: Port | undefined;
  subject: Subject;
  /** A user's file, where a mismatch with the plan is bad input rather than a bad take. */
  recorded: boolean;
}

/** The inputs, then the loopback. */
export const portsOf = ({ inputs, loopback }: Take): Port[] => (loopback ? [...inputs, loopback] : inputs);

export const indicesOf = (ports: Port[]): number[] => ports.map(({ channel }) => channel - 1);

export const describeInput = ({ channel, name }: Port): string => `Input ${channel} (${name})`;

export type Wiring = Pick<Take, "inputs" | "loopback" | "subject">;

export function wiringOf(rig: Rig, grouping: Grouping, subject: Subject): Wiring {
  const ports = inputPorts(rig, grouping);
  return {
    inputs: channelsOf(ports).map((channel) => {
      const sharing = ports.filter((port) => port.channel === channel);
      return sharing.length > 1 ? { name: "microphone", channel } : sharing[0];
    }),
    loopback: rig.loopback && { name: "loopback", channel: rig.loopback.input },
    subject,
  };
}

export const DROPOUT_ADVICE =
  "Close other programs, use a larger audio buffer, and keep all converters on one clock.";
