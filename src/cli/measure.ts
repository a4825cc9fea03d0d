import { loadRig } from "../rig/load.js";
import { measure } from "../workflows/measure.js";
import type { CommonFlags, Context, Outcome } from "./context.js";
import { decoderOutcome } from "../report/terminal/decoder.js";

export async function run([rigPath]: string[], flags: CommonFlags, { options }: Context): Promise<Outcome> {
  return decoderOutcome(await measure(loadRig(rigPath), options), flags);
}
