import { throwIfInterrupted } from "../errors.js";
import type { Rig, InterfaceConfig } from "../rig/rig.js";
import type { AudioInterface } from "./audio/audio-interface.js";
import type { Backend } from "./audio/backend.js";
import { command } from "./command/backend.js";
import { portAudio } from "./portaudio/backend.js";
import { simulated } from "./simulated/backend.js";

type AnyBackend = Backend<{ backend: string }, InterfaceConfig>;

export const BACKENDS: AnyBackend[] = [portAudio, command, simulated];

export const backendOf = ({ backend }: { backend: string }): AnyBackend =>
  BACKENDS.find(({ name }) => name === backend)!;

/** Opens the rig's interface for its channels and sample rate. */
export async function openAudio(rig: Rig, signal?: AbortSignal): Promise<AudioInterface> {
  throwIfInterrupted(signal);
  return backendOf(rig.interface).open(rig, rig.interface, signal);
}

export const needsCalibration = (rig: Rig): boolean =>
  backendOf(rig.interface).hasConverters(rig.interface, rig);
