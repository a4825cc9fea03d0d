import { listAudioDevices } from "../devices/portaudio/index.js";
import type { AudioDevice } from "../devices/portaudio/protocol.js";
import { listSerialPorts, type SerialPortInfo } from "../devices/serial/list.js";
import { DeviceError, throwIfInterrupted } from "../errors.js";
import type { RunOptions } from "./run/options.js";

export interface DeviceList {
  audio: AudioDevice[];
  /** Why audio devices could not be listed; null when they were. */
  audioError: string | null;
  serial: SerialPortInfo[];
  serialError: string | null;
}

async function attempt<T>(listing: Promise<T[]>): Promise<[found: T[], error: string | null]> {
  try {
    return [await listing, null];
  } catch (error) {
    if (error instanceof DeviceError) return [[], error.message];
    throw error;
  }
}

/** The audio devices and serial ports of this machine. A kind that cannot be listed says why. */
export async function listDevices({ signal }: Pick<RunOptions, "signal"> = {}): Promise<DeviceList> {
  const [[audio, audioError], [serial, serialError]] = await Promise.all([
    attempt(listAudioDevices(signal)),
    attempt(listSerialPorts()),
  ]);
  throwIfInterrupted(signal);
  return { audio, audioError, serial, serialError };
}
