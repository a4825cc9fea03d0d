import pc from "picocolors";
import { columns } from "../../text/columns.js";
import { listOf } from "../../text/lists.js";
import { printable } from "../../text/quote.js";
import { type DeviceList, listDevices } from "../../workflows/devices.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";

function section(title: string, lines: string[], error: string | null): string {
  const body = error === null ? (lines.length > 0 ? lines : ["None found."]) : [error];
  return [pc.bold(title), ...body.map((line) => `  ${printable(line)}`.trimEnd())].join("\n");
}

function audioLines({ audio, hostApis, audioAdvice }: DeviceList): string[] {
  const rows = audio.map(({ name, hostApi, outputCount, inputCount, defaultSampleRate }) => [
    name,
    `${outputCount} out`,
    `${inputCount} in`,
    `${defaultSampleRate} Hz`,
    hostApi,
  ]);
  const found = audio.length > 0 ? ["", `Host APIs: ${listOf(hostApis)}.`] : ["None found."];
  return [...columns(rows, { align: "lrrrl", indent: "" }), ...found, ...audioAdvice];
}

function serialLines({ serial }: DeviceList): string[] {
  return serial.map(({ path, manufacturer, usbId, serialNumber }) =>
    [path, manufacturer, usbId && `USB ${usbId}`, serialNumber].filter(Boolean).join("  "),
  );
}

export async function run(_args: string[], _flags: CommonFlags, { options }: Context): Promise<Outcome> {
  const list = await listDevices(options);
  const sections = [
    section("Audio devices", audioLines(list), list.audioError),
    section("Serial ports", serialLines(list), list.serialError),
  ];
  return { json: list, text: sections.join("\n\n") };
}
