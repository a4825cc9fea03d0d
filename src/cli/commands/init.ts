import { existsSync } from "node:fs";
import { interfaceNamed } from "../../devices/portaudio/interfaces.js";
import { InputError } from "../../errors.js";
import { kindOf } from "../../kinds/index.js";
import { loadRig } from "../../kinds/load.js";
import type { Rig } from "../../rig/rig.js";
import { groupingsOf } from "../../rig/wiring.js";
import { columns } from "../../text/columns.js";
import { printable } from "../../text/quote.js";
import { listDevices } from "../../workflows/devices.js";
import { firstCables } from "../../workflows/init/cabling.js";
import { checkOptions } from "../../workflows/init/choices.js";
import { type InitOptions, initRig } from "../../workflows/init/init.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";
import { askChannels, askDecoder, askInterface, askKind, askLayout, typedNumber } from "./guide/questions.js";

const NUMBERS = ["sampleRate", "outputs", "inputs", "order", "length", "width", "distance"] as const;

type InitFlags = CommonFlags &
  Omit<InitOptions, (typeof NUMBERS)[number]> & { yes?: boolean } & {
    [Key in (typeof NUMBERS)[number]]?: string;
  };

function optionsOf(flags: InitFlags): InitOptions {
  const options = { ...flags } as InitOptions;
  for (const key of NUMBERS) if (flags[key] !== undefined) options[key] = typedNumber(flags[key]);
  for (const key of ["kind", "format"] as const)
    if (flags[key]) options[key] = flags[key].toLowerCase() as never;
  if (flags.microphone) options.kind ??= "chain";
  if (flags.reference) options.kind ??= "decoder";
  return options;
}

/** Flags come first, then answers, then what the device says of itself. */
async function completed(
  given: InitOptions,
  asks: boolean,
): Promise<{ options: InitOptions; connected: boolean }> {
  let options = { ...(asks && given.kind === undefined ? await askKind() : {}), ...given };
  let found: InitOptions | undefined;
  if (!given.simulated && (asks || given.device !== undefined)) {
    const { audio, audioError } = await listDevices();
    if (given.device === undefined) found = await askInterface(audio, audioError);
    else found = interfaceNamed(audio, { ...given, device: given.device });
  }
  if (asks && !(given.simulated ?? found?.simulated))
    options = { ...options, ...(await askChannels(given, found ?? {})) };
  const asksUnit = asks && given.reference === undefined;
  if (asksUnit && options.kind === "decoder") options = { ...options, ...(await askDecoder(given)) };
  if (asksUnit) options = { ...options, ...(await askLayout(given)) };
  return { options: { ...found, ...options }, connected: found?.hostApi !== undefined };
}

export async function run(
  [file = "rig.yaml"]: string[],
  flags: InitFlags,
  context: Context,
): Promise<Outcome> {
  const given = optionsOf(flags);
  checkOptions(given);
  const asks = context.options.operator !== undefined && !flags.yes && !flags.json;
  if (asks && existsSync(file))
    throw new InputError("file-exists", `${file} exists already. Name another file, or remove that one.`);
  const { options, connected } = await completed(given, asks);
  const path = initRig(file, options);

  const rig = loadRig(path);
  const { simulated = false, device } = options;
  const argument = /^[\w./\\:-]+$/.test(file) ? file : `"${file}"`;
  const steps = [...(rig.kind === "decoder" ? ["calibrate"] : []), kindOf(rig).command];
  const next = steps.map((step) => `ambirig ${step} ${argument}`);
  const cables = firstCables(rig);
  const lines = simulated
    ? [`Wrote ${file}. It runs as it is:`]
    : [`Wrote ${file}.${connected ? "" : ` ${unknownDevice(device)}`}`, "", ...cablingLines(rig, cables)];
  return {
    json: { path, kind: rig.kind, simulated, cables, takes: groupingsOf(rig).length, next },
    text: printable([...lines, ...next.map((command) => `  ${command}`)].join("\n")),
  };
}

const unknownDevice = (device: string | undefined): string =>
  device === undefined
    ? "Fill in your interface; `ambirig devices` lists them."
    : `No one device is named "${device}" now; \`ambirig devices\` lists those there are.`;

function cablingLines(rig: Rig, cables: { from: string; to: string }[]): string[] {
  const takes = groupingsOf(rig).length;
  const rows = cables.map(({ from, to }) => [from, "→", to]);
  if (rig.loopback) rows[rows.length - 1].push("the loopback, which stays in");
  return [
    "Turn any amplifiers down, and connect:",
    ...columns(rows, { align: "l", gap: " " }),
    ...(takes > 1
      ? [`That is the first of ${takes} takes; ambirig says which cables to move for each.`]
      : []),
    ...(rig.kind === "chain" && !rig.acoustic
      ? ["Speaker terminals need a pad or a DI box before an input."]
      : []),
    "",
    rig.kind === "decoder"
      ? "Then run these. The first asks for plain cables in the decoder's place, and is needed only once:"
      : "Then run:",
  ];
}
