import { InputError } from "../../errors.js";
import type { StimulusPlan } from "./plan.js";

/** A stored plan may differ from today's in level, lengths and type, but not in what goes to which output. */
export function refuseOtherRig(stored: StimulusPlan, todays: StimulusPlan, subject: string): void {
  const wiring = ({ format, outputs, loopbackOutput }: StimulusPlan): string =>
    [
      format ?? "a chain",
      ...outputs
        .toSorted((a, b) => a.channel - b.channel)
        .map(({ channel, acn }) => `${acn === null ? "" : `acn${acn} on `}output ${channel}`),
      loopbackOutput === null ? "no loopback" : `the loopback on output ${loopbackOutput}`,
    ].join(", ");
  const [found, wanted] = [stored, todays].map(wiring);
  if (found === wanted) return;
  throw new InputError(
    "wrong-stimulus",
    `${subject} was made for ${found}; but the rig has ${wanted}. Use the rig that it was made with.`,
  );
}
