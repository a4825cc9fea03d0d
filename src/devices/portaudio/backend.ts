import * as z from "zod";
import type { Backend } from "../audio/backend.js";
import { portAudioConfig, type PortAudioConfig, portAudioKeys } from "./config.js";

export const portAudio: Backend<z.output<typeof portAudioKeys>, PortAudioConfig> = {
  name: "portaudio",
  keys: portAudioKeys,
  configOf: portAudioConfig,
  open: async (rig, config, signal) => (await import("./index.js")).openPortAudio(rig, config, signal),
  namesDevice: ({ outputDevice, inputDevice }, device) =>
    [outputDevice, inputDevice].every((part) => device.toLowerCase().includes(part.toLowerCase())),
  hasConverters: () => true,
};
