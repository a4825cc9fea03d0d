import { DeviceError } from "../../errors.js";
import { chooseDevices, deviceName, sameHardware } from "./choose-device.js";
import { windowsRank } from "./host-apis.js";
import type { AudioDevice } from "./protocol.js";

/** A piece of hardware as a person thinks of it, under the keys that name it in a rig. */
export interface InterfaceOffer {
  device: string;
  /** Where `device` alone would not find the inputs. */
  inputDevice?: string;
  hostApi: string;
  outputs: number;
  /** 0 for a device that only plays. */
  inputs: number;
  /** The rate that it is set to, where the host API does not change that. */
  sampleRate?: number;
}

/** Without ALSA's card number, which changes from boot to boot, unless only that tells it from another. */
export function lastingName(device: AudioDevice, devices: AudioDevice[]): string {
  const short = deviceName(device, device);
  const twins = devices.filter(({ name, hostApi }) => hostApi === device.hostApi && name.includes(short));
  return twins.length > 1 ? device.name : short;
}

function offerOf(
  output: AudioDevice,
  input: AudioDevice | undefined,
  devices: AudioDevice[],
): InterfaceOffer {
  const { hostApi, outputCount, defaultSampleRate } = output;
  const keepsRate = /Core Audio|JACK|WASAPI/.test(hostApi) && defaultSampleRate >= 44_100;
  return {
    device: lastingName(output, devices),
    hostApi,
    outputs: outputCount,
    inputs: input?.inputCount ?? 0,
    ...(keepsRate && { sampleRate: defaultSampleRate }),
  };
}

/** Everything that can play. Of Windows' many entries for one interface, the widest and most direct. */
export function interfacesOf(devices: AudioDevice[]): InterfaceOffer[] {
  const pairs = devices
    .filter(({ outputCount }) => outputCount > 0)
    .map((output) => {
      const inputs = devices
        .filter(
          (other) => other === output || (other.hostApi === output.hostApi && sameHardware(output, other)),
        )
        .filter(({ name, inputCount }) => inputCount > 0 && !name.includes("[Loopback]"))
        .sort((a, b) => b.inputCount - a.inputCount);
      return { output, inputs, width: output.outputCount + (inputs.at(0)?.inputCount ?? 0) };
    });
  const best = pairs.toSorted((a, b) => b.width - a.width || windowsRank(a.output) - windowsRank(b.output));
  return pairs
    .filter((pair) => pair === (best.find(({ output }) => sameHardware(output, pair.output)) ?? pair))
    .map(({ output, inputs }) => ({
      ...offerOf(output, inputs.at(0), devices),
      ...(inputs.length > 1 && { inputDevice: inputs[0].name }),
    }));
}

/** The interface that a rig with these keys would open, if there is just one. */
export function interfaceNamed(
  devices: AudioDevice[],
  { device, inputDevice, hostApi }: { device: string; inputDevice?: string; hostApi?: string },
): InterfaceOffer | undefined {
  const wanted = { outputDevice: device, inputDevice: inputDevice ?? device, hostApi };
  const counts = (side: "outputCount" | "inputCount"): number[] =>
    [...new Set(devices.map((each) => each[side]))].filter(Boolean).sort((a, b) => b - a);
  // On Windows the channels that are asked for decide which entry is meant, so ask for the most first.
  for (const outputCount of counts("outputCount")) {
    for (const inputCount of counts("inputCount")) {
      try {
        const { output, input } = chooseDevices(devices, { ...wanted, outputCount, inputCount });
        return offerOf(output, input, devices);
      } catch (error) {
        if (!(error instanceof DeviceError)) throw error;
      }
    }
  }
  return undefined;
}

/** The two halves of one interface share its clock. */
export function hasTwoClocks({ device = "", inputDevice, hostApi = "" }: Partial<InterfaceOffer>): boolean {
  return (
    inputDevice !== undefined && !sameHardware({ name: device, hostApi }, { name: inputDevice, hostApi })
  );
}
