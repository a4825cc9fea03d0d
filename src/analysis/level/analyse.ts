import { caution, type Finding, remark, worstFirst } from "../../findings.js";
import { mediumOf, TONE_HZ } from "../../measure/level/tone.js";
import type { Provenance } from "../../measure/model/provenance.js";
import { levelSchema } from "../../rig/level-schema.js";
import type { Rig } from "../../rig/rig.js";
import { groupingsOf, isPaired, receiversOf } from "../../rig/wiring.js";
import { listOf } from "../../text/lists.js";
import { fixed } from "../../text/plain.js";
import { worstStatus } from "../limits.js";
import { channelFigures, type SteppedChannel } from "./channel.js";
import { checksOf } from "./checks.js";
import { levelFindings } from "./findings.js";
import { stepsOf } from "./ladder.js";
import type { LevelChannel, LevelResult } from "./result.js";

export interface LevelMeasurement {
  channels: SteppedChannel[];
  /** The rig's levelDbfs when it was played. */
  topDbfs: number;
  hasConverters: boolean;
  findings: Finding[];
  provenance: Provenance;
}

/** How a channel was driven, where that is more than its name says. */
export function driveText({ source, heardAt }: Pick<LevelChannel, "source" | "heardAt">): string {
  if (!source) return heardAt === undefined ? "" : `alone, at ${heardAt}`;
  const raised = source.elevationDeg === 0 ? "" : `, elevation ${fixed(source.elevationDeg, 0, "°")}`;
  return `source at ${fixed(source.azimuthDeg, 0, "°")}${raised}`;
}

function summaryOf(channels: LevelChannel[], worst: LevelChannel | undefined, topDbfs: number): string {
  const judged = channels.filter(({ type, limitedBy }) => type === "speaker" || limitedBy !== "no-signal");
  const open = judged.filter(
    ({ limitedBy, cleanToDbfs }) =>
      !["unit", "level"].includes(limitedBy) && (cleanToDbfs ?? -Infinity) < (worst?.clipDbfs ?? Infinity),
  );
  const unknown =
    open.length > 0 ? ` The limit of ${listOf(open.map(({ name }) => name))} was not found.` : "";
  if (worst) {
    const how = worst.source ? `, with a ${driveText(worst)}` : "";
    return `${worst.name} clips first: 1 % THD at ${fixed(worst.clipDbfs, 1, "dBFS")}${how}.${unknown}`;
  }
  if (judged.length === 0) return "No tone could be played.";
  return unknown.trim() || `Nothing clips up to ${fixed(topDbfs, 1, "dBFS")}, the rig's levelDbfs.`;
}

function scopeFindings(rig: Rig, partial: boolean): Finding[] {
  const speakers = rig.kind === "chain" ? rig.speakers : receiversOf(rig);
  const bass = speakers.filter(({ role }) => role === "subwoofer").map(({ name }) => name);
  const grouped =
    "The components are in several groups, and a source was played on the first group alone. With all of them a feed can clip sooner.";
  const room =
    "The room weights each harmonic differently, so THD and its 1 % level hold for this microphone's place.";
  return [
    ...(mediumOf(rig) === "room" ? [remark("room", [], room)] : []),
    ...(bass.length > 0 ? [remark("subwoofer", bass, `A 1 kHz tone cannot test ${listOf(bass)}.`)] : []),
    ...(partial ? [caution("partial-source", [], grouped)] : []),
  ];
}

export function analyseLevel(measurement: LevelMeasurement, rig: Rig): LevelResult {
  const { topDbfs, hasConverters, provenance } = measurement;
  const cable = measurement.channels.find(({ type }) => type === "loopback");
  const bench = { loopback: stepsOf(cable?.attempts ?? []), hasConverters };
  const loopback = cable ? channelFigures(cable, topDbfs, bench) : null;
  const partial = !isPaired(rig) && new Set(groupingsOf(rig).map(({ outputGroup }) => outputGroup)).size > 1;
  const channels = measurement.channels
    .filter((channel) => channel !== cable)
    .map((stepped) => {
      const channel = channelFigures(stepped, topDbfs, bench);
      return { ...channel, checks: checksOf(channel, rig.level ?? levelSchema.parse({}), loopback, partial) };
    });
  const findings = worstFirst([
    ...levelFindings(channels, loopback),
    ...scopeFindings(rig, partial),
    ...measurement.findings,
  ]);
  const worst = channels
    .filter(({ clipDbfs }) => clipDbfs !== null)
    .sort((a, b) => a.clipDbfs! - b.clipDbfs!)
    .at(0);
  return {
    schemaVersion: 1,
    kind: "level",
    passed:
      worstStatus(channels.flatMap(({ checks }) => checks)) === "pass" &&
      findings.every(({ severity }) => severity !== "error"),
    summary: summaryOf(channels, worst, topDbfs),
    frequencyHz: TONE_HZ,
    levelDbfs: topDbfs,
    worst: worst ? { name: worst.name, clipDbfs: worst.clipDbfs!, source: worst.source } : null,
    channels,
    loopback,
    findings,
    provenance,
  };
}
