import * as z from "zod";
import { text } from "../../rig/schema.js";
import { RigProblem } from "../../rig/yaml/problem.js";

export interface PortAudioConfig {
  backend: "portaudio";
  /** Names, or unique parts of names. The rig's `device` sets both. */
  outputDevice: string;
  inputDevice: string;
  hostApi?: string;
  /** Without it, naudiodon where that has the device, and else the library. */
  binding?: "naudiodon" | "library";
  /** The path of a PortAudio library, from the rig's folder. */
  library?: string;
}

declare module "../../rig/base.js" {
  interface InterfaceConfigs {
    portaudio: PortAudioConfig;
  }
}

export const portAudioKeys = z.strictObject({
  backend: z.literal("portaudio").describe("An audio interface."),
  device: text.optional().describe("Its name, or a unique part of it; `ambirig devices` lists them."),
  outputDevice: text.optional().describe("The device that plays, where another one captures."),
  inputDevice: text.optional().describe("The device that captures, where another one plays."),
  hostApi: text.optional().describe("Such as JACK or ASIO, where a device is listed under several."),
  binding: z
    .enum(["naudiodon", "library"])
    .optional()
    .describe("The way to PortAudio. By default, the first of the two that has the device."),
  library: text.optional().describe("A PortAudio library of your own, such as a DLL built with ASIO."),
});

export function portAudioConfig(typed: z.output<typeof portAudioKeys>): PortAudioConfig {
  const { backend, device, hostApi, binding, library, outputDevice = device, inputDevice = device } = typed;
  if (device !== undefined && (typed.outputDevice ?? typed.inputDevice) !== undefined) {
    throw new RigProblem(
      ["interface", "device"],
      "It names both devices. Give either device, or outputDevice and inputDevice.",
    );
  }
  if (outputDevice === undefined || inputDevice === undefined) {
    const key = outputDevice ? "inputDevice" : inputDevice ? "outputDevice" : "device";
    throw new RigProblem(
      ["interface", key],
      "It is missing. Give one of the names that `ambirig devices` lists.",
    );
  }
  if (binding === "naudiodon" && library !== undefined)
    throw new RigProblem(
      ["interface", "library"],
      "naudiodon has its own. Remove either library or binding.",
    );
  const optional = { ...(hostApi && { hostApi }), ...(binding && { binding }), ...(library && { library }) };
  return { backend, outputDevice, inputDevice, ...optional };
}
