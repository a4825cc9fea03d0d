import type { Backend } from "../audio/backend.js";
import { type SimulatedConfig, simulatedSchema } from "./schema.js";

export const simulated: Backend<SimulatedConfig, SimulatedConfig> = {
  name: "simulated",
  keys: simulatedSchema,
  configOf: (typed) => typed,
  open: async (rig, config) => (await import("./index.js")).openSimulated(rig, config),
  namesDevice: (_, device) => device.toLowerCase().includes("simulated"),
  hasConverters: ({ perfectInterface }) => !perfectInterface,
};
