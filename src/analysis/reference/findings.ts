import { caution, fault, type Finding, remark } from "../../findings.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import type { DecoderRig, Reference } from "../../rig/rig.js";
import { listOf } from "../../text/lists.js";
import { fixed } from "../../text/plain.js";
import { CALIBRATE_HINT, mayBeInterface } from "../decoder/diagnosis/fault-findings.js";
import { type Wording, wordingOf } from "../decoder/diagnosis/wording.js";
import type { ChannelDifference, Difference, Misreading } from "./difference.js";
import type { Explanation } from "./explain.js";

export interface Outcome {
  measurement: DecoderMeasurement;
  /** With only the speakers that were compared. */
  rig: DecoderRig;
  reference: Reference;
  explanations: Explanation[];
  obstacle: "not-linear" | "noise" | undefined;
  matches: boolean | null;
  errorPercent: number;
}

const FORMATS = { fuma: "FuMa", ambix: "SN3D", n3d: "N3D" };
const STAGES = { nfc: "near-field compensation", delay: "delay compensation", level: "level compensation" };
const RELOAD = "Check that this file is the one that is loaded, and that nothing else mixes the signals.";
const MOST_ALTERNATIVES = 2;

function misreadingWording({ rig, reference: { name }, measurement }: Outcome, found: Misreading): Wording {
  const whole = (code: string, text: string, fix: string): Wording => ({
    code,
    channels: [],
    found: text,
    fix,
  });
  switch (found.kind) {
    case "reflected":
      return wordingOf(rig, measurement.sampleRate, found);
    case "convention": {
      const { reordered, sent, taken } = found;
      if (sent === rig.format)
        return wordingOf(rig, measurement.sampleRate, {
          kind: "convention",
          reordered,
          expects: taken,
          levelDb: 0,
        });
      const text = `the decoder's gains differ from ${name} as if ${FORMATS[sent]} signals were taken for ${FORMATS[taken]}`;
      return whole(
        "convention-mismatch",
        text,
        "Check the normalisation that the decoder takes the file to have.",
      );
    }
    case "weights":
      return whole(
        "convention-mismatch",
        `${found.weights} are ${found.twice ? "applied twice, or where the file has none" : "left out"}`,
        `Switch the decoder's weighting ${found.twice ? "off" : "on"}, or correct what ${name} says of its weights.`,
      );
    case "one-band":
      return whole(
        "response-mismatch",
        `the decoder plays the ${found.band} band of ${name} at all frequencies`,
        "If it can play two bands, switch that on.",
      );
    case "stage":
      return whole(
        "response-mismatch",
        `the decoder leaves out the ${STAGES[found.stage]} of ${name}`,
        "If it has a setting for that, switch it on.",
      );
    case "uneven":
      return whole(
        "response-mismatch",
        `all outputs share a response that is up to ${fixed(found.byDb, 1, "dB")} from that of ${name}`,
        "Look for an equaliser, or for another balance between the bands.",
      );
  }
}

function channelWording(
  { rig, reference: { name }, measurement }: Outcome,
  found: ChannelDifference,
): Wording {
  const namesOf = (indices: number[]): string[] => indices.map((k) => rig[found.side][k].name);
  const channels = namesOf(found.channels);
  const own = (code: string, text: string, fix: string): Wording => ({ code, channels, found: text, fix });
  const subject = `${listOf(channels)} ${channels.length > 1 ? "are" : "is"}`;
  const { side } = found;
  switch (found.kind) {
    case "misfed": {
      const steps = namesOf(found.sources).map(
        (source, k) => `${channels[k]} carries the signal of ${source}`,
      );
      return own(
        "channels-swapped",
        listOf(steps),
        "Check the routing, and the channel numbers in the rig file.",
      );
    }
    case "filtered":
      return own(
        "response-mismatch",
        `${subject} filtered otherwise than ${name} says`,
        "Look for an equaliser, bass management, or another crossover or NFC setting.",
      );
    case "unexplained":
      return own(
        "wrong-matrix",
        `${subject} not decoded as ${name} says, and no level, delay or swap explains it`,
        RELOAD,
      );
    case "dead":
      if (side === "speakers")
        return wordingOf(rig, measurement.sampleRate, { kind: "dead", side, channels: found.channels });
      return own(
        "component-ignored",
        `${subject} in ${name}, but at no speaker`,
        "Check the decoder's order, and the cables to its inputs.",
      );
    case "gain":
    case "delay": {
      const wording = wordingOf(rig, measurement.sampleRate, found);
      return { ...wording, found: `${wording.found}, against ${name}` };
    }
    default:
      return wordingOf(rig, measurement.sampleRate, { kind: found.kind, side, channels: found.channels });
  }
}

const wordingFor = (outcome: Outcome, found: Difference): Wording =>
  "side" in found ? channelWording(outcome, found) : misreadingWording(outcome, found);

/** One finding for all components that are missing, and one for all channels that are filtered. */
function merged(differences: Difference[]): Difference[] {
  const all: Difference[] = [];
  for (const found of differences) {
    const joins = found.kind === "filtered" || (found.kind === "dead" && found.side === "components");
    const at = joins ? all.findIndex((other) => other.kind === found.kind && other.side === found.side) : -1;
    if (at < 0) all.push(found);
    else
      all[at] = {
        ...(all[at] as ChannelDifference),
        channels: [all[at], found].flatMap((each) => (each as ChannelDifference).channels),
      };
  }
  return all;
}

function differenceFindings(outcome: Outcome, [best, ...rivals]: Explanation[]): Finding[] {
  const textsOf = ({ differences }: Explanation): string[] =>
    merged(differences).map((found) => wordingFor(outcome, found).found);
  const named = textsOf(best);
  return merged(best.differences).map((difference) => {
    const { code, channels, found, fix } = wordingFor(outcome, difference);
    const others = rivals
      .map(textsOf)
      .filter((texts) => !texts.includes(found))
      .map((texts) => listOf(texts.filter((text) => !named.includes(text))));
    const alternatives = [...new Set(others)].filter(Boolean).slice(0, MOST_ALTERNATIVES);
    const isOffset = difference.kind === "gain" || difference.kind === "delay";
    const doubted = isOffset && mayBeInterface(outcome, difference);
    const sentences = [
      `${[...channels, "max-rE"].some((name) => found.startsWith(name)) ? found : found[0].toUpperCase() + found.slice(1)}.`,
      fix,
      alternatives.length > 0 && `It would measure the same if instead ${alternatives.join("; or if ")}.`,
      doubted && CALIBRATE_HINT,
    ];
    return (doubted || code === "response-mismatch" ? caution : fault)(
      code,
      channels,
      sentences.filter(Boolean).join(" "),
    );
  });
}

function scopeFindings({ rig, reference: { name, misplaced, readings } }: Outcome): Finding[] {
  const [{ acns, high }] = readings;
  const isFed = (acn: number): boolean => rig.components.some((component) => component.acn === acn);
  const unfed = acns
    .filter((acn, c) => !isFed(acn) && high.some((row) => row[c] !== 0))
    .map((acn) => `acn${acn}`);
  const elsewhere =
    `${name} has ${listOf(misplaced)} elsewhere than the rig file does. Its outputs are taken for the rig's ` +
    "speakers in order: check that order, and the positions.";
  return [
    ...(misplaced.length > 0 ? [caution("reference-layout", misplaced, elsewhere)] : []),
    ...(unfed.length > 0
      ? [
          remark(
            "reference-unchecked",
            [],
            `${name} also decodes ${listOf(unfed)}, which the rig does not play.`,
          ),
        ]
      : []),
  ];
}

export function referenceSummary({ reference: { name }, obstacle, matches, errorPercent }: Outcome): string {
  if (obstacle === "not-linear") return `The decoder is not linear, so it cannot be compared with ${name}.`;
  if (obstacle) return `The measurement is too noisy to compare with ${name}.`;
  const error = fixed(errorPercent, errorPercent < 1 ? 2 : 1, "%");
  return matches
    ? `The decoder matches ${name}, to ${error}.`
    : `The decoder differs from ${name} by ${error}.`;
}

export function referenceFindings(outcome: Outcome): Finding[] {
  const { obstacle, explanations } = outcome;
  const summary = referenceSummary(outcome);
  const found = obstacle
    ? [caution("reference-unchecked", [], summary)]
    : explanations.length > 0
      ? differenceFindings(outcome, explanations)
      : [
          fault(
            "wrong-matrix",
            [],
            `${summary} No fault of a cable or a convention explains that. ${RELOAD}`,
          ),
        ];
  return [...found, ...scopeFindings(outcome)];
}
