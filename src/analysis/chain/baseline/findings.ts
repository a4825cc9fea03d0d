import { type Finding, caution, fault } from "../../../findings.js";
import { listOf } from "../../../text/lists.js";
import { hertz } from "../../../text/plain.js";
import { isChange } from "../result/checks.js";
import type { ChainCheck, ChannelResult } from "../result/result.js";
import { amountOf, limitOf } from "../result/wording.js";
import type { Baseline } from "./changes.js";

function changeText(check: ChainCheck): string {
  const { id, value, limit, frequencyHz } = check;
  if (value === null) return "it is dead";
  if (id === "routing-change")
    return `it arrives on input ${value}, ${limit ? `not ${limit}` : "and was dead or unused"}`;
  if (id === "polarity-change") return "its polarity has turned";
  if (id === "direction-change")
    return `it is heard ${amountOf(id, value)} from where it was, unless the microphone has moved (limit ${limitOf(check)})`;
  const what = id === "thd-rise" ? "THD" : id.split("-")[0];
  const at = frequencyHz === undefined ? "" : ` at ${hertz(frequencyHz)}`;
  return `its ${what} is ${value > 0 ? "up" : "down"} by ${amountOf(id, Math.abs(value))}${at} (limit ${limitOf(check)})`;
}

export function changeFindings(channels: ChannelResult[], baseline: Baseline): Finding[] {
  const since = `the baseline of ${baseline.provenance.date.slice(0, 10)}`;
  const fix =
    "Find what was changed, in the chain or the rig file, before you adjust anything. If it was meant, use a newer run as the baseline.";
  const changed = (name: string, text: string): Finding =>
    fault("changed", [name], `${name} ${text}. ${fix}`);
  const findings = channels.flatMap(({ name, role, checks }) => {
    if (role === "unused") return [];
    if (!baseline.channels.some((channel) => channel.name === name))
      return changed(name, `is not in ${since}`);
    const changes = checks.filter(({ id, status }) => isChange(id) && status === "fail").map(changeText);
    return changes.length > 0 ? changed(name, `has changed since ${since}: ${listOf(changes)}`) : [];
  });
  const gone = baseline.channels.filter(({ name }) => !channels.some((channel) => channel.name === name));
  findings.push(...gone.map(({ name }) => changed(name, `is in ${since}, but no longer in the rig`)));
  if (baseline.passed) return findings;
  return [...findings, caution("baseline-not-ready", [], `The chain was not ready in ${since}.`)];
}

type Method = Pick<Baseline, "provenance" | "acoustic">;

/** A warning when the two days were not measured alike. */
export function methodFindings(now: Method, then: Method): Finding[] {
  const aspects: Record<string, (method: Method) => unknown> = {
    level: ({ provenance }) => provenance.excitation.levelDbfs,
    calibration: ({ provenance }) => provenance.calibration?.date,
    "kind of bench (one is simulated)": ({ provenance }) => provenance.simulated,
    "microphone file": ({ acoustic }) => acoustic?.microphone,
    window: ({ acoustic }) => acoustic?.windowMs,
  };
  const others = Object.keys(aspects).filter((aspect) => aspects[aspect](now) !== aspects[aspect](then));
  if (others.length === 0) return [];
  const message = `The baseline was measured with another ${listOf(others)}, which can itself show as a change.`;
  return [caution("baseline-method", [], message)];
}
