import { runCli } from "../support/cli.js";

export const SHORT = { seconds: 0.4, startHz: 20 };
export const speakers = (count, input = undefined) =>
  Array.from({ length: count }, (_, i) => ({ name: "ABCDEFGH"[i], output: i + 1, input: input ?? i + 1 }));

export const verify = (cwd, ...flags) => runCli(["verify", "rig.yaml", "--out", "run", ...flags], { cwd });
