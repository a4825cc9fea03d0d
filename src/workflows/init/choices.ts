import * as z from "zod";
import type { Format } from "../../ambisonics/conventions.js";
import { InputError } from "../../errors.js";
import type { Rig } from "../../rig/rig.js";
import { between, MAX_CHANNEL, MAX_ORDER, text } from "../../rig/schema.js";
import { quoted } from "../../text/quote.js";

/** What is left out is as in the papers: a first-order FuMa decoder for a 1.73:1 rectangle, 2 m away. */
export interface InitOptions {
  /** By default `decoder`. */
  kind?: Rig["kind"];
  /** For the built-in bench, instead of an audio interface. */
  simulated?: boolean;
  /** As `listDevices` names it. */
  device?: string;
  /** The device that captures, where `device` only plays. */
  inputDevice?: string;
  hostApi?: string;
  sampleRate?: number;
  /** How many the interface has. By default, as many as it takes. */
  outputs?: number;
  inputs?: number;
  format?: Format | "uhj" | "stereo";
  order?: number;
  /** A preset, or the path of a layout file. */
  layout?: string;
  /** The path of the decoder's own file. It gives the format, components and speakers, where it has them. */
  reference?: string;
  /** Metres between a rectangle's speakers, front to back and left to right. */
  length?: number;
  width?: number;
  /** Metres from the centre, for any other preset. */
  distance?: number;
  /** A chain is heard through one microphone instead of cables. */
  microphone?: boolean;
}

const count = z.int().min(1).max(MAX_CHANNEL);
const metres = between(0.1, 100);
const rule = (schema: z.ZodType, expected: string) => ({ schema, expected });

const RULES = {
  kind: rule(
    z.enum(["decoder", "chain"]),
    "decoder or chain; for a binaural or field rig, copy one of the examples that `ambirig --help` points to",
  ),
  device: rule(text, "a name from `ambirig devices`"),
  inputDevice: rule(text, "a name from `ambirig devices`"),
  sampleRate: rule(z.int().min(44_100).max(192_000), "44100 to 192000 Hz"),
  outputs: rule(count, `a whole number from 1 to ${MAX_CHANNEL}`),
  inputs: rule(count, `a whole number from 1 to ${MAX_CHANNEL}`),
  format: rule(z.enum(["fuma", "ambix", "n3d", "uhj", "stereo"]), "fuma, ambix, n3d, uhj or stereo"),
  order: rule(z.int().min(1).max(MAX_ORDER), `a whole number from 1 to ${MAX_ORDER}`),
  length: rule(metres, "0.1 to 100 metres"),
  width: rule(metres, "0.1 to 100 metres"),
  distance: rule(metres, "0.1 to 100 metres"),
};
export type CheckedOption = keyof typeof RULES;

/** What to use instead of `value`; undefined when it will do. */
export const adviceOn = (key: CheckedOption, value: unknown): string | undefined =>
  RULES[key].schema.safeParse(value).success ? undefined : `Use ${RULES[key].expected}.`;

export const isTwoChannel = (format: InitOptions["format"]) => format === "uhj" || format === "stereo";

export const usage = (message: string): InputError => new InputError("usage", message);

export function checkOptions(options: InitOptions): void {
  for (const key of Object.keys(RULES) as CheckedOption[]) {
    const advice = options[key] !== undefined && adviceOn(key, options[key]);
    const flag = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    if (advice) throw usage(`--${flag} cannot be ${quoted(String(options[key]))}. ${advice}`);
  }
  const { kind, simulated, device, microphone, format, order = 1 } = options;
  if (simulated && device) throw usage("--simulated stands for a device. Give only one of the two.");
  if (options.reference !== undefined && kind === "chain")
    throw usage("--reference is for a decoder. Leave out --kind chain.");
  if (microphone && kind !== "chain") throw usage("--microphone is for a chain. Add --kind chain.");
  if (isTwoChannel(format) && (order > 1 || options.reference !== undefined))
    throw usage(`--order and --reference are for B-format. Leave them out with --format ${format}.`);
  if (format === "fuma" && order > 3) throw usage("FuMa ends at third order. Use --format ambix or n3d.");
}
