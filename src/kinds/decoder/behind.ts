import type { Attach } from "../../rig/build.js";
import type { DecoderRig, RigBase } from "../../rig/rig.js";
import type { DecoderFile } from "./keys.js";
import { decoderRig } from "./rig.js";

type Speaker = Omit<NonNullable<DecoderFile["speakers"]>[number], "group">;

/** The decoder that microphones hear, as it would be with its feeds captured in order, which leaves no input for a loopback. */
export function decoderBehind(
  file: Omit<DecoderFile, "speakers"> & { speakers?: Speaker[] },
  common: RigBase,
  attach: Attach,
): DecoderRig {
  const speakers = file.speakers?.map((speaker, s) => ({ ...speaker, input: s + 1, group: 1 }));
  return decoderRig({ ...file, speakers }, { ...common, loopback: undefined }, attach);
}
