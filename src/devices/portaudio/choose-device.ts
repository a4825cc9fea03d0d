import { DeviceError } from "../../errors.js";
import { printable } from "../../text/quote.js";
import { windowsRank } from "./host-apis.js";
import type { AudioDevice, ChannelCounts } from "./protocol.js";

/** What a rig asks for. Names may be unique parts of names. */
export interface Wanted extends ChannelCounts {
  outputDevice: string;
  inputDevice: string;
  hostApi?: string;
}

type Named = Pick<AudioDevice, "name" | "hostApi">;
type Side = "output" | "input";
const SIDES = ["output", "input"] as const;

const countOf = (device: ChannelCounts, side: Side): number => device[`${side}Count`];
const holds = (text: string, part: string): boolean => text.toLowerCase().includes(part.toLowerCase());

function listed(devices: AudioDevice[]): string {
  const line = ({ name, hostApi, outputCount, inputCount }: AudioDevice): string =>
    `\n  ${printable(name)} (${hostApi}; ${outputCount} out, ${inputCount} in)`;
  return devices.map(line).join("");
}

function missingError(devices: AudioDevice[], request: Wanted, side: Side): DeviceError {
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

/** Windows calls each socket "Line in (2- UMC1820)", and MME cuts that off after 31 characters. */
const hardwareOf = (device: Named): string | undefined =>
  windowsRank(device) < 0 ? undefined : /^[^(]*\((?:\d+- )?(.+?)\)?$/.exec(device.name)?.[1];

export function sameHardware(a: Named, b: Named): boolean {
  const [first, second] = [a, b].map(hardwareOf);
  if (first === undefined || second === undefined) return false;
  const isCut = ({ name, hostApi }: Named): boolean => hostApi === "MME" && name.length >= 31;
  return first === second || (isCut(a) && second.startsWith(first)) || (isCut(b) && first.startsWith(second));
}

/** The devices that the name may mean for one side: a whole name before a part of one. */
function candidates<T extends AudioDevice>(devices: T[], wanted: Wanted, side: Side): T[] {
  const name = wanted[`${side}Device`];
  // WASAPI offers what an output plays as an input, which would pass for a perfect cable.
  const offered = devices.filter(
    (device) =>
      holds(device.hostApi, wanted.hostApi ?? "") &&
      (!holds(device.name, "[Loopback]") || holds(name, "loopback")),
  );
  const named = offered.filter((device) => holds(device.name, name));
  const whole = named.filter((device) => device.name.toLowerCase() === name.toLowerCase());
  const serves = (device: T): boolean => countOf(device, side) > 0;
  // The name of one half of an interface stands for the other half too.
  const halves = (some: T[]): T[] =>
    wanted.outputDevice === wanted.inputDevice
      ? offered.filter((device) => serves(device) && some.some((other) => sameHardware(device, other)))
      : [];
  const closest = whole.length > 0 ? whole : named;
  return [closest.filter(serves), halves(closest), closest].find(({ length }) => length > 0) ?? [];
}

function theOne<T extends AudioDevice>(found: T[], wanted: Wanted, side: Side): T {
  const needed = countOf(wanted, side);
  const usable = found.filter((device) => countOf(device, side) > 0);
  const enough = usable.filter((device) => countOf(device, side) >= needed);
  // Among "Out 1-2", "Out 3-4" and "Out 1-4" of one interface, the channels decide.
  const oneInterface = usable.every((device) => sameHardware(device, usable[0]));
  const choices = oneInterface ? enough : usable;
  if (choices.length > 1) {
    const subject = `"${wanted[`${side}Device`]}" names ${choices.length} audio ${side} devices.`;
    const halves = oneInterface ? "Name one each in outputDevice and inputDevice" : "Give more of the name";
    throw new DeviceError("device-ambiguous", `${subject} ${halves}, or set hostApi:${listed(choices)}`);
  }
  if (enough.length > 0) return enough[0];
  const [widest] = found.toSorted((a, b) => countOf(b, side) - countOf(a, side));
  const fix =
    countOf(widest, side) === 0
      ? `If another device has the ${side}s, name the two in outputDevice and inputDevice.`
      : "Another host API may show more channels: look in `ambirig devices` and set hostApi, or use lower channels.";
  throw new DeviceError(
    "too-few-channels",
    `"${printable(widest.name)}" has ${countOf(widest, side)} ${side}(s) under ${widest.hostApi}, but the rig uses ${side} ${needed}. ${fix}`,
  );
}

/**
 * The devices that the rig names. There is no default: it might be the room's speakers. Windows lists an
 * interface once for each host API, and the most direct one with enough channels is taken.
 */
export function chooseDevices<T extends AudioDevice>(devices: T[], wanted: Wanted): Record<Side, T> {
  let found = SIDES.map((side) => candidates(devices, wanted, side));
  const missing = found.findIndex(({ length }) => length === 0);
  if (missing >= 0) throw missingError(devices, wanted, SIDES[missing]);

  const under = (rank: number): T[][] =>
    found.map((some) => some.filter((each) => windowsRank(each) === rank));
  const ranks = found[0].map(windowsRank).filter((rank) => rank >= 0);
  const best = ranks
    .sort((a, b) => a - b)
    .map(under)
    .find((sides) =>
      SIDES.every((side, i) => sides[i].some((device) => countOf(device, side) >= countOf(wanted, side))),
    );
  found = best ?? found;
  const [output, input] = SIDES.map((side, i) => theOne(found[i], wanted, side));
  if (output.hostApi === input.hostApi || wanted.outputDevice !== wanted.inputDevice)
    return { output, input };
  throw new DeviceError(
    "too-few-channels",
    `No one host API shows enough outputs and inputs of "${wanted.outputDevice}". ` +
      `Name its halves in outputDevice and inputDevice, or use lower channels:${listed([output, input])}`,
  );
}

/** What calibrations are kept under. ALSA's card number is left out, because it changes from boot to boot. */
export function deviceName(output: AudioDevice, input: AudioDevice): string {
  const names = [output, input].map(({ name }) => printable(name).replace(/ \(hw:\d+,\d+\)$/, ""));
  return [...new Set(names)].join(" → ");
}
