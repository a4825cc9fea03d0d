// What each of PortAudio's host APIs does behind its back, from its source.
import { caution, type Finding } from "../../findings.js";
import { printable } from "../../text/quote.js";
import type { AudioDevice, ChannelCounts, StreamPlan } from "./protocol.js";

/** From the most direct to the least. */
const WINDOWS_APIS = [/ASIO/, /WASAPI/, /WDM-KS/, /DirectSound/, /MME/];

/** -1 on other systems. */
export const windowsRank = ({ hostApi }: { hostApi: string }): number =>
  WINDOWS_APIS.findIndex((api) => api.test(hostApi));

/** naudiodon's PortAudio is built without these. */
export const needsLibrary = (hostApi = ""): boolean => /jack|asio/i.test(hostApi);

/** A longer buffer than theirs would have to be filled within one of theirs. */
export const setsItsOwnBuffer = ({ hostApi }: AudioDevice): boolean => /JACK|ASIO/.test(hostApi);

/** Plug-ins and sound servers claim 32 channels or more, whatever the hardware behind them has. */
const isVirtual = ({ name, hostApi }: AudioDevice, count: number): boolean =>
  /ALSA|PulseAudio/.test(hostApi) && !/\(hw:/.test(name) && count >= 32;

/**
 * Every channel that the device has, since drivers fill the others with copies: ALSA repeats an odd last
 * channel, HD Audio the front pair, and most spread a single one. WASAPI opens nothing less. Where that is
 * refused, as at a high rate, an even count; and JACK connects exactly what is asked for.
 */
export function widthsFor(output: AudioDevice, input: AudioDevice, needed: ChannelCounts): ChannelCounts[] {
  const counts = (device: AudioDevice, side: keyof ChannelCounts): number[] => {
    const [all, used] = [device[side], needed[side]];
    const even = Math.min(all, used + (used % 2));
    if (/JACK/.test(device.hostApi)) return [used, used];
    return [isVirtual(device, all) ? even : all, even];
  };
  const [outputs, inputs] = [counts(output, "outputCount"), counts(input, "inputCount")];
  const [full, least] = [0, 1].map((i) => ({ outputCount: outputs[i], inputCount: inputs[i] }));
  return outputs[0] === outputs[1] && inputs[0] === inputs[1] ? [full] : [full, least];
}

/** What the host API may do to the signal without a word. `width` is what was opened. */
export function hostApiFindings({ output, input, sampleRate }: StreamPlan, width: ChannelCounts): Finding[] {
  const found: [code: string, message: string][] = [];
  const named = ({ name }: AudioDevice): string => `"${printable(name)}"`;
  const mixer = [output, input].find(({ hostApi }) => /MME|DirectSound/.test(hostApi));
  if (mixer) {
    const moves =
      mixer === output && width.outputCount === 4
        ? " It also marks four channels as quadraphonic, which a 7.1 device plays on outputs 1, 2, 5 and 6."
        : "";
    found.push([
      "host-api",
      `${named(mixer)} runs under ${mixer.hostApi}, which may cut the signal to 16 bits and resample it.${moves} ` +
        "Set interface.hostApi to WASAPI, WDM-KS or ASIO if `ambirig devices` shows enough channels there.",
    ]);
  }
  const served = isVirtual(output, output.outputCount) && /^(pulse|pipewire|default)$/.test(output.name);
  if (served || /PulseAudio/.test(output.hostApi)) {
    found.push([
      "host-api",
      `${named(output)} is a sound server's device, which may resample, and copy channels to outputs that the rig ` +
        "does not name. Name the card's own hw: device instead.",
    ]);
  }
  // Core Audio gives the rate at which the device is running, and converts any other to it.
  const converted = [output, input].find(
    ({ hostApi, defaultSampleRate }) => /Core Audio/.test(hostApi) && defaultSampleRate !== sampleRate,
  );
  if (converted) {
    found.push([
      "resampled",
      `${named(converted)} runs at ${converted.defaultSampleRate} Hz, so macOS converts the rig's ${sampleRate} Hz, ` +
        "and its filters are measured too. Set the device's rate in Audio MIDI Setup, or change the rig's sampleRate.",
    ]);
  }
  return found.map(([code, message]) => caution(code, [], message));
}

export const LIBRARY_VARIABLE = "AMBIRIG_PORTAUDIO";

const SYSTEMS: Partial<Record<NodeJS.Platform, { paths: string[]; install: string }>> = {
  darwin: {
    paths: ["/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/", ""].map(
      (at) => `${at}libportaudio.2.dylib`,
    ),
    install: "Install one with `brew install portaudio`.",
  },
  win32: {
    paths: ["portaudio.dll", "portaudio_x64.dll", "libportaudio.dll", "libportaudio-2.dll"],
    install:
      "For ASIO, get a PortAudio DLL that is built with it, such as the one in Python's sounddevice package, " +
      `and set ${LIBRARY_VARIABLE} to its path.`,
  },
};
export const SYSTEM = SYSTEMS[process.platform] ?? {
  paths: ["libportaudio.so.2", "libportaudio.so"],
  install: "Install libportaudio2 (portaudio on Fedora and Arch), which also reaches JACK.",
};

/** How to get the host API that this system's devices lack. */
export function adviceForMore(devices: AudioDevice[]): string[] {
  const has = (api: string): boolean => devices.some(({ hostApi }) => hostApi.includes(api));
  if (process.platform === "win32")
    return has("ASIO") ? [] : [`Install the interface's ASIO driver. ${SYSTEM.install}`];
  if (process.platform === "darwin" || has("JACK")) return [];
  return ["JACK programs appear as devices while a JACK server runs."];
}
