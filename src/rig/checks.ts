import { quoted } from "../text/quote.js";
import { checkBench } from "./bench-schema.js";
import { type KeyPath, RigProblem, shown } from "./yaml/problem.js";
import type { ChainRig, DecoderRig, Rig } from "./rig.js";
import type { RigFile } from "./schema.js";
import { groupingsOf } from "./wiring.js";

/** One end of a cable, and the key that put it there. */
interface Connection {
  name: string;
  channel: number;
  group: number;
  path: KeyPath;
}

/** What must hold between the keys of a rig. `file` tells which of them were written. */
export function checkRig(rig: Rig, file: RigFile): void {
  checkNames(rig, file);
  checkChannels(rig, "output", outputsOf(rig, file));
  checkChannels(rig, "input", inputsOf(rig, file));
  if (rig.kind === "decoder") checkDecoder(rig);
  else checkChain(rig, file);
  const [problem] = checkBench(rig.bench);
  if (problem) throw new RigProblem(problem.path, problem.message);
  checkGroups(rig);
}

function checkNames({ speakers }: Rig, file: RigFile): void {
  const names = speakers.map(({ name }) => name.normalize("NFC").toLowerCase());
  const repeat = names.findIndex((name, i) => names.indexOf(name) < i);
  if (repeat < 0) return;
  throw new RigProblem(
    file.speakers ? ["speakers", repeat, "name"] : ["layout"],
    `Two speakers are named ${quoted(speakers[repeat].name)}. Give each its own name.`,
  );
}

function outputsOf(rig: Rig, file: RigFile): Connection[] {
  const pathOf = (name: string, i: number): KeyPath => {
    if (file.kind === "chain") return file.speakers ? ["speakers", i, "output"] : ["layout"];
    return file.outputs ? ["outputs", name] : ["order"];
  };
  const sources = rig.kind === "chain" ? rig.speakers : rig.components;
  return sources.map(({ name, output, group }, i) => ({
    name,
    channel: output,
    group,
    path: pathOf(name, i),
  }));
}

function inputsOf(rig: Rig, file: RigFile): Connection[] {
  return rig.speakers.map(({ name, input, group }, i) => ({
    name,
    channel: input,
    group,
    path: file.speakers ? ["speakers", i, "input"] : [file.inputs ? "inputs" : "layout"],
  }));
}

function checkChannels(rig: Rig, side: "output" | "input", connections: Connection[]): void {
  const mayShare = side === "input" && rig.kind === "chain" && rig.acoustic !== undefined;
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

function checkDecoder(rig: DecoderRig): void {
  if (rig.excitation.directions && rig.components.some(({ group }) => group !== rig.components[0].group)) {
    throw new RigProblem(
      ["excitation", "directions"],
      "A direction plays all components at once, but they are in several groups. Remove it, or the groups of outputs.",
    );
  }
  const { lfVelocityMin, lfVelocityMax } = rig.criteria;
  if (lfVelocityMin >= lfVelocityMax) {
    throw new RigProblem(
      ["criteria", "lfVelocityMin"],
      `It is ${lfVelocityMin}. Make it less than lfVelocityMax, ${lfVelocityMax}.`,
    );
  }
}

function checkChain(rig: ChainRig, file: RigFile): void {
  if (rig.excitation.directions) {
    throw new RigProblem(
      ["excitation", "directions"],
      "A chain has no decoder to encode directions for. Remove it.",
    );
  }
  const inputs = inputsOf(rig, file);
  const stray = rig.acoustic && inputs.find(({ channel }) => channel !== inputs[0].channel);
  if (stray) {
    throw new RigProblem(
      stray.path,
      `${shown(stray.name)} is on input ${stray.channel} and ${shown(inputs[0].name)} on ${inputs[0].channel}, ` +
        "but an acoustic rig has one microphone. Give all speakers its input, or remove acoustic.",
    );
  }
}

function checkGroups(rig: Rig): void {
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
