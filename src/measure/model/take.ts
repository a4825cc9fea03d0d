import type { AudioSource } from "../../dsp/audio.js";
import { TakeError } from "../../errors.js";
import type { Rig } from "../../rig/rig.js";
import { channelsOf, inputPorts, type Grouping, type Port } from "../../rig/wiring.js";
import { fixed } from "../../text/plain.js";
import type { StimulusPlan, Subject } from "../stimulus/plan.js";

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
  /** Set when playing it again has not helped, so that what can be mended is. A recording always is. */
  lastChance?: boolean;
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

export const WAKE_ADVICE =
  "Switch off standby and auto-mute, or set excitation.wakeSeconds to the time that the unit takes to wake.";

export const STEADY_GAIN_ADVICE =
  "Switch off automatic gain, compressors, limiters and noise gates: in the unit, the interface's mixer, and the " +
  "computer's sound settings (Windows: audio enhancements; macOS: Mic Mode; Linux: PipeWire's filters).";

export const mutedStart = (found: string, channels: string[]): TakeError =>
  new TakeError("muted-start", `${found}: the path was asleep, muted or gated. ${WAKE_ADVICE}`, channels);

export const INTERFERENCE_ADVICE =
  "The uncertainties allow for it. Measure again in quiet, or set excitation.averages to 2 so that a spoiled part can be left out.";
export const DROPOUT_ADVICE =
  "Close other programs, use a larger audio buffer, and keep all converters on one clock.";

export const CLIPPING_ADVICE =
  "Lower levelDbfs by 6 dB or turn that input's gain down. `ambirig level` finds how hard the path may be driven.";

export const lateError = (port: Port, seconds: number): TakeError =>
  new TakeError(
    "late-response",
    `${describeInput(port)} responds ${fixed(1000 * seconds, 0, "ms")} after the others, which is past the silence left for it. ` +
      `Raise excitation.tailSeconds to ${fixed(2 * seconds + 0.1, 1)}.`,
    [port.name],
  );
