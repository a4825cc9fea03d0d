import { throwIfInterrupted } from "../errors.js";
import type { Rig } from "../rig/rig.js";
import type { AudioInterface } from "./audio/audio-interface.js";

/** Opens the rig's interface for its channels and sample rate. Each back end is loaded only when it is used. */
export async function openAudio(rig: Rig, signal?: AbortSignal): Promise<AudioInterface> {
  throwIfInterrupted(signal);
  const config = rig.interface;
  switch (config.backend) {
    case "simulated":
      return (await import("./simulated/index.js")).openSimulated(rig, config);
    case "command":
      return (await import("./command/index.js")).openCommand(rig, config);
    case "portaudio":
      return (await import("./portaudio/index.js")).openPortAudio(rig, config, signal);
  }
}
