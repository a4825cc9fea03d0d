import { homedir } from "node:os";
import { resolve } from "node:path";
import { quoted } from "../text/quote.js";
import { benchShape, type BenchConfig } from "./bench-schema.js";
import { chainShape } from "./chain-schema.js";
import { componentsOf } from "./components.js";
import { type KeyPath, RigProblem } from "./yaml/problem.js";
import type { ChainSpeaker, InterfaceConfig, Rig, RigSource } from "./rig.js";
import type { RigFile } from "./schema.js";
import { chainSpeakers, decoderSpeakers } from "./speakers.js";

/** The text of a file that the rig names, at `key`. */
export type Attach = (path: string, what: string, key: KeyPath) => string;

/** Expands the shorthands of a rig file, and gives its keys the names that the code uses. */
export function buildRig(file: RigFile, source: RigSource, attach: Attach): Rig {
  const base = {
    name: file.name,
    sampleRate: file.sampleRate,
    speedOfSoundMps: file.speedOfSound,
    interface: interfaceOf(file.interface),
    ...(file.loopback && { loopback: file.loopback }),
    excitation: file.excitation,
    ...(file.calibration && { calibrationPath: resolvePath(source, file.calibration, ["calibration"]) }),
    bench: Object.fromEntries(Object.entries(file).filter(([key]) => key in benchShape)) as BenchConfig,
    source,
  };
  const readLayout = (path: string): string => attach(path, "layout file", ["layout"]);
  if (file.kind !== "chain") {
    const { format, criteria, design } = file;
    const components = componentsOf(file);
    return {
      kind: "decoder",
      ...base,
      format,
      components,
      speakers: decoderSpeakers(file, readLayout),
      criteria,
      design,
    };
  }
  const speakers = chainSpeakers(file, readLayout);
  const acoustic = file.acoustic ?? (shareOneInput(speakers) ? chainShape.acoustic.parse({}) : undefined);
  if (acoustic?.microphone) attach(acoustic.microphone, "microphone file", ["acoustic", "microphone"]);
  return { kind: "chain", ...base, speakers, limits: file.limits, ...(acoustic && { acoustic }) };
}

/** A rig written on Windows works elsewhere, and `~` is the home folder. */
export function resolvePath(source: RigSource, typed: string, key: KeyPath): string {
  if (/\p{Cc}/u.test(typed)) {
    throw new RigProblem(
      key,
      `${quoted(typed)} holds a control character, as \\t or \\n between double quotes gives. Use forward slashes.`,
    );
  }
  return resolve(source.folder, typed.replaceAll("\\", "/").replace(/^~(?=\/)/, homedir));
}

/** Speakers that take turns on one input, each in a group of its own, are cabled to it instead. */
function shareOneInput(speakers: ChainSpeaker[]): boolean {
  const groups = new Set(speakers.map(({ group }) => group));
  return groups.size < speakers.length && speakers.every(({ input }) => input === speakers[0].input);
}

function interfaceOf(config: RigFile["interface"]): InterfaceConfig {
  if (config.backend === "simulated") return config;
  if (config.backend === "command") return { ...config, command: checkedCommand(config.command) };
  const { backend, device, hostApi, outputDevice = device, inputDevice = device } = config;
  if (device !== undefined && (config.outputDevice ?? config.inputDevice) !== undefined) {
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
  return { backend, outputDevice, inputDevice, ...(hostApi && { hostApi }) };
}

function checkedCommand(typed: string[]): string[] {
  const command = typed.map((word) => word.replace(/\{(in|out)\}/gi, (marker) => marker.toLowerCase()));
  const [program, ...words] = command;
  const absent = ["{in}", "{out}"].filter((marker) => !words.some((word) => word.includes(marker)));
  if (absent.length === 0 && program.trim() !== "") return command;
  const found =
    absent.length > 0 ? `Its arguments have no ${absent.join(" and no ")}` : "It names no program";
  throw new RigProblem(
    ["interface", "command"],
    `${found}. Write one item per argument, with the WAV files it reads and writes, as in [program, "{in}", "{out}"].`,
  );
}
