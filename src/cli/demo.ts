import { demo } from "../workflows/demo.js";
import type { CommonFlags, Context, Outcome } from "./context.js";
import { decoderOutcome } from "../report/terminal/decoder.js";

export async function run(_args: string[], flags: CommonFlags, { options }: Context): Promise<Outcome> {
  return decoderOutcome(await demo(options), flags);
}
