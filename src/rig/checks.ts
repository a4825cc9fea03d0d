import { quoted } from "../text/quote.js";
import { checkBench } from "./bench-schema.js";
import type { Rig } from "./rig.js";
import type { CommonKeys } from "./schema.js";
import { type GroupedPort, groupingsOf, inputPorts, isPaired, outputPorts } from "./wiring.js";
import { type KeyPath, RigProblem, shown } from "./yaml/problem.js";

/** The keys that put a channel where it is. Without `speakers`, a layout has given them. */
type Keys = CommonKeys & { speakers?: unknown; outputs?: unknown };

/** One end of a cable, and the key that put it there. */
interface Connection extends GroupedPort {
  path: KeyPath;
}

/** What must hold between the names and channels of any rig. `file` tells which keys were written, and `inputKey` which gave each receiver. */
export function checkWiring(
  rig: Rig,
  file: Keys,
  { sharedInput = false, inputKey }: { sharedInput?: boolean; inputKey?: (index: number) => KeyPath } = {},
): void {
  if ("speakers" in rig) checkNames(rig.speakers, file);
  checkChannels(rig, "output", outputsOf(rig, file), false);
  checkChannels(rig, "input", inputsOf(rig, file, inputKey), sharedInput);
}

function checkNames(speakers: { name: string }[], file: Keys): void {
  const names = speakers.map(({ name }) => name.normalize("NFC").toLowerCase());
  const repeat = names.findIndex((name, i) => names.indexOf(name) < i);
  if (repeat < 0) return;
  throw new RigProblem(
    file.speakers ? ["speakers", repeat, "name"] : ["layout"],
    `Two speakers are named ${quoted(speakers[repeat].name)}. Give each its own name.`,
  );
}

function outputsOf(rig: Rig, file: Keys): Connection[] {
  const pathOf = (name: string, i: number): KeyPath => {
    if (isPaired(rig)) return file.speakers ? ["speakers", i, "output"] : ["layout"];
    return file.outputs ? ["outputs", name] : ["order"];
  };
  return outputPorts(rig).map((port, i) => ({ ...port, path: pathOf(port.name, i) }));
}

export function inputsOf(rig: Rig, file: Keys, keyOf?: (index: number) => KeyPath): Connection[] {
  return inputPorts(rig).map((port, i) => ({
    ...port,
    path: keyOf?.(i) ?? (file.speakers ? ["speakers", i, "input"] : [file.inputs ? "inputs" : "layout"]),
  }));
}

function checkChannels(
  rig: Rig,
  side: "output" | "input",
  connections: Connection[],
  mayShare: boolean,
): void {
  const users = new Map<string, string>();
  for (const { name, channel, group, path } of connections) {
    if (channel === rig.loopback?.[side]) {
      throw new RigProblem(
        ["loopback", side],
        `${shown(name)} uses ${side} ${channel} too. Give the loopback an ${side} of its own.`,
      );
    }
    const earlier = users.get(`${group} ${channel}`);
    if (earlier !== undefined && !mayShare) {
      throw new RigProblem(
        path,
        `${shown(earlier)} and ${shown(name)} both use ${side} ${channel}. Give each its own, or put them in different groups.`,
      );
    }
    users.set(`${group} ${channel}`, name);
  }
}

/** What must hold between the rig and its controllers and groups. */
export function checkControls(rig: Rig): void {
  const [problem] = checkBench(rig.bench);
  if (problem) throw new RigProblem(problem.path, problem.message);
  const groupings = groupingsOf(rig);
  if (!rig.loopback && groupings.length > 1) {
    throw new RigProblem(
      ["loopback"],
      "It is missing, and groups need it as their common time origin. " +
        "Cable a spare output to a spare input, and add loopback: { output: N, input: N }.",
    );
  }
  rig.bench.groups.forEach((switched, i) => {
    for (const side of ["outputGroup", "inputGroup"] as const) {
      const known = [...new Set(groupings.map((grouping) => grouping[side]))];
      const wanted = switched[side];
      if (wanted === undefined || known.includes(wanted)) continue;
      throw new RigProblem(
        ["groups", i, side],
        `Nothing is in group ${wanted}. Use one of the rig's: ${known.join(", ")}.`,
      );
    }
  });
}
