import { surveyAudio } from "../devices/portaudio/connect.js";
import type { AudioDevice } from "../devices/portaudio/protocol.js";
import { listSerialPorts, type SerialPortInfo } from "../devices/serial/list.js";
import { DeviceError, throwIfInterrupted } from "../errors.js";
import type { RunOptions } from "./run/options.js";

export interface DeviceList {
  audio: AudioDevice[];
  /** Why audio devices could not be listed; null when they were. */
  audioError: string | null;
  /** Those of the audio devices. */
  hostApis: string[];
  /** What to install or start for more host APIs. */
  audioAdvice: string[];
  serial: SerialPortInfo[];
  serialError: string | null;
}

async function attempt<T>(listing: Promise<T>, none: T): Promise<[found: T, error: string | null]> {
  try {
    return [await listing, null];
  } catch (error) {
    if (error instanceof DeviceError) return [none, error.message];
    throw error;
  }
}

/** The audio devices and serial ports of this machine. A kind that cannot be listed says why. */
export async function listDevices({ signal }: Pick<RunOptions, "signal"> = {}): Promise<DeviceList> {
  const [[{ devices: audio, advice: audioAdvice }, audioError], [serial, serialError]] = await Promise.all([
    attempt(surveyAudio(signal), { devices: [], advice: [] }),
    attempt(listSerialPorts(), []),
  ]);
  throwIfInterrupted(signal);
  const hostApis = [...new Set(audio.map(({ hostApi }) => hostApi))];
  return { audio, audioError, hostApis, audioAdvice, serial, serialError };
}
