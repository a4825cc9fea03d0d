import { caution, fault, type Finding, remark } from "../../findings.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import type { DecoderRig, Reference } from "../../rig/rig.js";
import { listOf } from "../../text/lists.js";
import { fixed } from "../../text/plain.js";
import { CALIBRATE_HINT, mayBeInterface } from "../decoder/diagnosis/fault-findings.js";
import { messageFor, type Wording, wordingOf } from "../decoder/diagnosis/wording.js";
import type { ChannelDifference, Difference } from "./difference.js";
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

function wordingFor(outcome: Outcome, found: Difference): Wording {
  const { rig, reference } = outcome;
  const { name } = reference;
  const channels = "side" in found ? found.channels.map((k) => rig[found.side][k].name) : [];
  const subject = `${listOf(channels)} ${channels.length > 1 ? "are" : "is"}`;
  const own = (code: string, text: string, fix: string): Wording => ({ code, channels, found: text, fix });
  switch (found.kind) {
    case "reflected":
      return wordingOf(outcome, found);
    case "swapped":
    case "inverted":
      return wordingOf(outcome, { ...found, kind: found.kind });
    case "gain":
    case "delay": {
      const wording = wordingOf(outcome, found);
      return { ...wording, found: `${wording.found}, against ${name}` };
    }
    case "dead": {
      if (found.side === "speakers") return wordingOf(outcome, { ...found, kind: "dead", side: "speakers" });
      const fix = "Check the decoder's order, and the cables to its inputs.";
      return own("component-ignored", `${subject} in ${name}, but at no speaker`, fix);
    }
    case "misfed": {
      const steps = found.sources.map(
        (k, i) => `${channels[i]} carries the signal of ${rig[found.side][k].name}`,
      );
      return own(
        "channels-swapped",
        listOf(steps),
        "Check the routing, and the channel numbers in the rig file.",
      );
    }
    case "filtered": {
      const fix = "Look for an equaliser, bass management, or another crossover or NFC setting.";
      return own("response-mismatch", `${subject} filtered otherwise than ${name} says`, fix);
    }
    case "unexplained": {
      const text = `${subject} not decoded as ${name} says, and no level, delay or swap explains it`;
      return own("wrong-matrix", text, RELOAD);
    }
    case "convention": {
      const { sent, taken } = found;
      if (sent === rig.format) return wordingOf(outcome, { ...found, expects: taken, levelDb: 0 });
      const text = `the decoder's gains differ from ${name} as if ${FORMATS[sent]} signals were taken for ${FORMATS[taken]}`;
      return own(
        "convention-mismatch",
        text,
        "Check the normalisation that the decoder takes the file to have.",
      );
    }
    case "weights": {
      const how = found.twice ? "applied twice, or where the file has none" : "left out";
      const fix = `Switch the decoder's weighting ${found.twice ? "off" : "on"}, or correct what ${name} says of its weights.`;
      return own("convention-mismatch", `${found.weights} are ${how}`, fix);
    }
    case "one-band": {
      const text = `the decoder plays the ${found.band} band of ${name} at all frequencies`;
      return own("response-mismatch", text, "If it can play two bands, switch that on.");
    }
    case "stage": {
      const text = `the decoder leaves out the ${STAGES[found.stage]} of ${name}`;
      return own("response-mismatch", text, "If it has a setting for that, switch it on.");
    }
    case "uneven": {
      const text = `all outputs share a response that is up to ${fixed(found.byDb, 1, "dB")} from that of ${name}`;
      return own(
        "response-mismatch",
        text,
        "Look for an equaliser, or for another balance between the bands.",
      );
    }
  }
}

/** One finding for all components that are missing, and one for all channels that are filtered. */
function merged(differences: Difference[]): Difference[] {
  return differences.flatMap((found) => {
    if (found.kind !== "filtered" && !(found.kind === "dead" && found.side === "components")) return found;
    const alike = differences.filter(
      (other): other is ChannelDifference => other.kind === found.kind && other.side === found.side,
    );
    return alike[0] === found ? { ...found, channels: alike.flatMap(({ channels }) => channels) } : [];
  });
}

function differenceFindings(outcome: Outcome, [best, ...rivals]: Explanation[]): Finding[] {
  const textsOf = ({ differences }: Explanation): string[] =>
    merged(differences).map((found) => wordingFor(outcome, found).found);
  const named = textsOf(best);
  return merged(best.differences).map((difference) => {
    const wording = wordingFor(outcome, difference);
    const others = rivals
      .map(textsOf)
      .filter((texts) => !texts.includes(wording.found))
      .map((texts) => listOf(texts.filter((text) => !named.includes(text))));
    const isOffset = difference.kind === "gain" || difference.kind === "delay";
    const doubted = isOffset && mayBeInterface(outcome, difference);
    const message = messageFor(wording, others, MOST_ALTERNATIVES, [doubted && CALIBRATE_HINT]);
    return (doubted || wording.code === "response-mismatch" ? caution : fault)(
      wording.code,
      wording.channels,
      message,
    );
  });
}

function scopeFindings({ rig, reference: { name, misplaced, readings } }: Outcome): Finding[] {
  const [{ acns, high }] = readings;
  const isFed = (acn: number): boolean => rig.components.some((component) => component.acn === acn);
  const unfed = acns.filter((acn, c) => !isFed(acn) && high.some((row) => row[c] !== 0));
  const more = `${name} also decodes ${listOf(unfed.map((acn) => `acn${acn}`))}, which the rig does not play.`;
  const elsewhere =
    `${name} has ${listOf(misplaced)} elsewhere than the rig file does. Its outputs are taken for the rig's ` +
    "speakers in order: check that order, and the positions.";
  return [
    ...(misplaced.length > 0 ? [caution("reference-layout", misplaced, elsewhere)] : []),
    ...(unfed.length > 0 ? [remark("reference-unchecked", [], more)] : []),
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
  const other = `${summary} No fault of a cable or a convention explains that. ${RELOAD}`;
  const none = obstacle ? caution("reference-unchecked", [], summary) : fault("wrong-matrix", [], other);
  const found = explanations.length > 0 ? differenceFindings(outcome, explanations) : [none];
  return [...found, ...scopeFindings(outcome)];
}
