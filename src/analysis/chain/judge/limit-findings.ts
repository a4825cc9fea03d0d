import { type Finding, caution, fault } from "../../../findings.js";
import { listOf } from "../../../text/lists.js";
import { fixed, hertz } from "../../../text/plain.js";
import { isExact } from "../result/checks.js";
import type { ChainCheck, ChannelResult, CheckId } from "../result/result.js";
import { amountOf, limitOf, valueOf } from "../result/wording.js";
import { leaksOf } from "../survey/crosstalk.js";
import type { Survey } from "../survey/survey.js";
import { BASS, REFERENCE_HZ } from "../survey/transfer.js";
import { levelsHold, MOST_TRIM_DB, noiseOf } from "./channel.js";

/** What a message about one failed check is made from. */
interface Failure {
  survey: Survey;
  index: number;
  channel: ChannelResult;
  /** As in `LF (output 1)`. */
  subject: string;
  value: number;
  /** The size of the value, with its unit. */
  size: string;
  /** As in `(limit 0.5 dB)`. */
  limit: string;
  at: string;
}

interface Wording {
  code: string;
  message: (failure: Failure) => string;
}

const above = (value: number): string => (value > 0 ? "above" : "below");

const inputOf = ({ rig }: Survey, { name, measuredInput }: ChannelResult): string =>
  `${rig.acoustic ? "The microphone" : name} (input ${measuredInput})`;

const victimsOf = ({ survey, index }: Failure): string[] =>
  leaksOf(survey.crosstalk[0], index)
    .filter(({ lowDb }) => lowDb > survey.limits.crosstalkDb)
    .map(({ victim }) => survey.rig.speakers[victim].name);

/** Beyond this a channel is not turned up: it may wake, or be plugged in, with the gain still raised. */
const MOST_RAISE_DB = 3;
/** No room has speakers this much further away than the others. */
const MOST_MOVE_M = 10;

function gainFix({ survey, value, channel }: Failure): string {
  if (!levelsHold(survey))
    return "The run has an error that can cause this, so adjust nothing until that is mended.";
  if (value > MOST_TRIM_DB)
    return "Either it is far too loud, or the others are asleep, muted or unplugged. Find out which before you change any gain.";
  if (value < -MOST_TRIM_DB)
    return "That far down, something is asleep, muted or unplugged, or the rig file names the wrong channel. Leave its gain alone until you know which.";
  const trims = channel.gainTrimDb === null ? "" : ", or apply the gain trims";
  if (value >= -MOST_RAISE_DB)
    return `Turn it ${value > 0 ? "down" : "up"} by that much${survey.rig.acoustic ? trims : ", or look for a pad or a volume control"}.`;
  const causes = `a pad, a broken leg of a balanced cable${survey.rig.acoustic ? ", a greater distance" : ""} or a volume control`;
  return `Look for ${causes} before you change any gain${trims && "; the gain trims only turn the others down"}.`;
}

const WORDING: Partial<Record<CheckId, Wording>> = {
  gain: {
    code: "gain-mismatch",
    message: (failure) =>
      `${failure.subject} is ${failure.size} ${above(failure.value)} the median gain ${failure.limit}. ${gainFix(failure)}`,
  },
  delay: {
    code: "delay-mismatch",
    message: ({ subject, size, value, limit, channel, survey: { rig } }) => {
      const seconds = Math.abs(value) / 1e6;
      const [equivalent, fix] =
        rig.acoustic && seconds * rig.speedOfSoundMps < MOST_MOVE_M
          ? [
              fixed(100 * seconds * rig.speedOfSoundMps, 1, "cm"),
              `Move it ${value > 0 ? "towards" : "away from"} the centre${channel.delayTrimUs === null ? "" : ", or apply the delay trims"}.`,
            ]
          : [
              fixed(seconds * rig.sampleRate, 2, "samples"),
              "Look for a delay, a filter or a different converter in its path.",
            ];
      return `${subject} is ${size}, or ${equivalent}, ${value > 0 ? "later" : "earlier"} than the median ${limit}. ${fix}`;
    },
  },
  response: {
    code: "response-mismatch",
    message: ({ subject, size, value, limit, at, survey }) =>
      `${subject} is ${size} ${above(value)} the median response at ${at} ${limit}. Look for ` +
      (survey.rig.acoustic
        ? "a tone control, a damaged driver or something in its way."
        : "a filter or tone control, or a failing capacitor."),
  },
  phase: {
    code: "phase-mismatch",
    message: ({ subject, size, value, limit, at }) =>
      `${subject} ${value > 0 ? "leads" : "lags"} the median phase by ${size} at ${at} ${limit}. Look for a filter or crossover that the others do not have; if it is of another design, widen limits.phaseDeg.`,
  },
  thd: {
    code: "distortion",
    message: ({ subject, size, limit, channel }) =>
      `${subject} has ${size} THD at ${hertz(channel.bass ? BASS.referenceHz : REFERENCE_HZ)} ${limit}. Lower excitation.levelDbfs to see whether a stage overloads, the measuring input included; if it stays, the channel needs repair.`,
  },
  noise: {
    code: "noise",
    message: ({ channel, value, limit, survey }) =>
      `${inputOf(survey, channel)} has noise at ${amountOf("noise", value)} ${limit}. ` +
      (survey.rig.acoustic
        ? "Quieten the room, or turn the microphone's gain down."
        : "Look for a gain that is turned up to make good an earlier loss."),
  },
  hum: {
    code: "hum",
    message: ({ channel, value, limit, survey, index }) =>
      `${inputOf(survey, channel)} has ${fixed(noiseOf(survey, index).hum?.mainsHz, 0, "Hz")} hum at ${amountOf("hum", value)} ${limit}. Look for a ground loop or a broken screen, but never lift a safety earth.`,
  },
  crosstalk: {
    code: "crosstalk",
    message: (failure) =>
      `${failure.subject} leaks into ${listOf(victimsOf(failure))} at up to ${amountOf("crosstalk", failure.value)} ${failure.limit}. Look for a shared or broken ground, or an unscreened run.`,
  },
  distance: {
    code: "distance-mismatch",
    message: ({ subject, size, value, limit, channel }) =>
      `${subject} measures ${fixed(channel.distanceM, 3, "m")}, ${size} ${value > 0 ? "further" : "nearer"} than the rig says ${limit}. Check its distance and acoustic.latencyUs in the rig file, and any delay in its path, before you move it.`,
  },
};

/** The finding for a check that failed, or nothing where wiring or baseline findings say it. */
export function failureFindings(
  survey: Survey,
  index: number,
  channel: ChannelResult,
  check: ChainCheck,
): Finding[] {
  const wording = WORDING[check.id];
  if (!wording || check.status !== "fail" || check.value === null) return [];
  const failure: Failure = {
    survey,
    index,
    channel,
    subject: `${channel.name} (output ${channel.output})`,
    value: check.value,
    size: amountOf(check.id, Math.abs(check.value)),
    limit: `(limit ${limitOf(check)})`,
    at: hertz(check.frequencyHz ?? 0),
  };
  const channels = [channel.name, ...(check.id === "crosstalk" ? victimsOf(failure) : [])];
  return [fault(wording.code, channels, wording.message(failure))];
}

function doubtOf(check: ChainCheck): string {
  const label = check.id === "thd" ? "THD" : check.id.replace("-", " ");
  if (isExact(check.id)) return label;
  return `${label} (${valueOf(check)}, limit ${limitOf(check)})`;
}

const HAVE_OWN_WORDS: CheckId[] = ["routing", "polarity"];

function doubtFindings({ name, checks }: ChannelResult): Finding[] {
  const doubts = checks.filter(({ id, status }) => status === "inconclusive" && !HAVE_OWN_WORDS.includes(id));
  if (doubts.length === 0) return [];
  const fix = doubts.some(({ value }) => value !== null)
    ? "Use a longer excitation or more averages, reduce the noise and hum, or widen the limit."
    : "Make it measurable, or take the limit out of the rig.";
  return [
    caution("inconclusive", [name], `${name} cannot be judged on ${listOf(doubts.map(doubtOf))}. ${fix}`),
  ];
}

/** Channels on one input have one noise, which is said once. */
function merged(findings: Finding[]): Finding[] {
  const byMessage = new Map<string, Finding>();
  for (const finding of findings) {
    const earlier = byMessage.get(finding.message)?.channels ?? [];
    byMessage.set(finding.message, { ...finding, channels: [...earlier, ...finding.channels] });
  }
  return [...byMessage.values()];
}

export function limitFindings(survey: Survey, channels: ChannelResult[]): Finding[] {
  return merged(
    channels.flatMap((channel, index) => [
      ...channel.checks.flatMap((check) => failureFindings(survey, index, channel, check)),
      ...doubtFindings(channel),
    ]),
  );
}
