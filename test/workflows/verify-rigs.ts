import { join } from "node:path";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

export const SHORT = { seconds: 0.25, tailSeconds: 0.1, startHz: 20 };
export const simulated = (keys, rigKeys = {}, options = {}) =>
  rigFrom(
    { kind: "chain", interface: { backend: "simulated", ...keys }, excitation: SHORT, ...rigKeys },
    options,
  );
export const newFolder = () => join(scratchFolder(), "run");
