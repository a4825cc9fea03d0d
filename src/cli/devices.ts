import pc from "picocolors";
import { printable } from "../text/quote.js";
import { type DeviceList, listDevices } from "../workflows/devices.js";
import type { CommonFlags, Context, Outcome } from "./context.js";

function section(title: string, lines: string[], error: string | null): string {
  const body = error === null ? (lines.length > 0 ? lines : ["None found."]) : [error];
  return [pc.bold(title), ...body.map((line) => `  ${printable(line)}`)].join("\n");
}

function audioLines({ audio }: DeviceList): string[] {
  const width = Math.max(...audio.map(({ name }) => name.length));
  return audio.map(({ name, hostApi, outputCount, inputCount, defaultSampleRate }) => {
    const channels = `${`${outputCount}`.padStart(3)} out ${`${inputCount}`.padStart(3)} in`;
    return `${name.padEnd(width)} ${channels}  ${`${defaultSampleRate}`.padStart(6)} Hz  ${hostApi}`;
  });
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
