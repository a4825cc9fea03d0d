import { DeviceError } from "../../errors.js";
import { printable } from "../../text/quote.js";
import type { AudioDevice, StreamRequest } from "./protocol.js";

type Side = "output" | "input";

const countOf = (device: AudioDevice, side: Side): number => device[`${side}Count`];
const holds = (text: string, part: string): boolean => text.toLowerCase().includes(part.toLowerCase());

function listed(devices: AudioDevice[]): string {
  const line = ({ name, hostApi, outputCount, inputCount }: AudioDevice): string =>
    `\n  ${printable(name)} (${hostApi}; ${outputCount} out, ${inputCount} in)`;
  return devices.map(line).join("");
}

function missingError(devices: AudioDevice[], request: StreamRequest, side: Side): DeviceError {
  const { hostApi, [`${side}Device` as const]: wanted } = request;
  const key = request.outputDevice === request.inputDevice ? "device" : `${side}Device`;
  const subject = `No audio device is named "${wanted}"${hostApi === undefined ? "" : ` under the host API "${hostApi}"`}.`;
  const fix = "Check that it is plugged in and that no other program is using it";
  const others =
    devices.length === 0
      ? ". No audio device was found at all."
      : `, or edit \`interface.${key}\` in the rig file to name one of these:${listed(devices)}`;
  return new DeviceError("device-not-found", `${subject} ${fix}${others}`);
}

/** The one device that the rig names for this side. There is no default: it might be the room's speakers. */
export function chooseDevice<T extends AudioDevice>(devices: T[], request: StreamRequest, side: Side): T {
  const wanted = request[`${side}Device`];
  const needed = request[`${side}Count`];
  const named = devices.filter(
    ({ name, hostApi }) => holds(name, wanted) && holds(hostApi, request.hostApi ?? ""),
  );
  if (named.length === 0) throw missingError(devices, request, side);

  // Some systems list the outputs and the inputs of one interface as two devices with one name.
  const whole = named.filter(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  const closest = whole.length > 0 ? whole : named;
  const usable = closest.filter((device) => countOf(device, side) > 0);
  if (usable.length > 1) {
    const fix = "Give more of the name, or set hostApi:";
    throw new DeviceError(
      "device-ambiguous",
      `"${wanted}" names ${usable.length} audio ${side} devices. ${fix}${listed(usable)}`,
    );
  }
  const device = usable.at(0) ?? closest[0];
  if (countOf(device, side) >= needed) return device;
  throw new DeviceError(
    "too-few-channels",
    `"${printable(device.name)}" has ${countOf(device, side)} ${side}(s) under ${device.hostApi}, but the rig uses ${side} ${needed}. ` +
      "Another host API may show more channels: look in `ambirig devices` and set hostApi, or use lower channels.",
  );
}

/** What calibrations are kept under. ALSA's card number is left out, because it changes from boot to boot. */
export function deviceName(output: AudioDevice, input: AudioDevice): string {
  const names = [output, input].map(({ name }) => printable(name).replace(/ \(hw:\d+,\d+\)$/, ""));
  return [...new Set(names)].join(" → ");
}
