import { TakeError } from "../../errors.js";
import { caution, remark, type Finding } from "../../findings.js";
import type { TakeResponses } from "../../measure/model/responses.js";
import { STEADY_GAIN_ADVICE } from "../../measure/model/take.js";
import { hearsAnything } from "../../measure/response/silence.js";
import { LOUDEST_KEEP_AWAKE_DB } from "../../measure/stimulus/planner.js";
import { PATIENCE_SECONDS } from "../../measure/stimulus/waking.js";
import type { Excitation } from "../../rig/rig.js";
import { listOf } from "../../text/lists.js";

/** How a take is played. */
export interface Attempt {
  excitation: Excitation;
  extraSeconds: number;
  /** How many times the default length each excitation is. */
  stretch: number;
}

/** Why a take was refused, or is in doubt. */
export type Trouble = Omit<Finding, "severity">;

const MOST_DROPOUTS = 2;
const MOST_TRIES = 6;
/** Each longer take halves the errors. */
export const STRETCH = 4;
const MOST_STRETCH = 16;

/** A change to an attempt, or nothing where it has been made already. */
type Remedy = (attempt: Attempt, timesSeen: number) => Attempt | false;

const change = (attempt: Attempt, keys: Partial<Excitation>): Attempt => ({
  ...attempt,
  excitation: { ...attempt.excitation, ...keys },
});

const again: Remedy = (attempt, timesSeen) => timesSeen < MOST_DROPOUTS && attempt;

const wake: Remedy = (attempt) =>
  (attempt.excitation.wakeSeconds ?? 0) < PATIENCE_SECONDS &&
  change(attempt, { wakeSeconds: PATIENCE_SECONDS });

const holdOpen: Remedy = (attempt) => {
  const keepAwakeDbfs = attempt.excitation.levelDbfs + LOUDEST_KEEP_AWAKE_DB;
  return attempt.excitation.keepAwakeDbfs !== keepAwakeDbfs && change(attempt, { keepAwakeDbfs });
};

const listenLonger: Remedy = (attempt) =>
  attempt.extraSeconds < PATIENCE_SECONDS && { ...attempt, extraSeconds: PATIENCE_SECONDS };

const wakeAndListen: Remedy = (attempt, timesSeen) => {
  const woken = wake(attempt, timesSeen);
  return listenLonger(woken || attempt, timesSeen) || woken;
};

const playTwice: Remedy = (attempt, timesSeen) =>
  timesSeen === 0 && change(attempt, { averages: Math.max(2, attempt.excitation.averages) });

const waitFor =
  (tailSeconds: number): Remedy =>
  (attempt) =>
    (attempt.excitation.tailSeconds ?? 0) < tailSeconds && change(attempt, { tailSeconds });

const playLonger: Remedy = (attempt) =>
  attempt.stretch < MOST_STRETCH && { ...attempt, stretch: STRETCH * attempt.stretch };

/** A slower sweep leaves room for a linear-phase filter, and an open gate lets the silence show what it hid. */
const makeRoom: Remedy = (attempt, timesSeen) => {
  if (timesSeen > 0) return false;
  const stretch = attempt.excitation.seconds === undefined ? Math.max(STRETCH, attempt.stretch) : 1;
  return { ...(holdOpen(attempt, timesSeen) || attempt), stretch };
};

/** For each trouble, what the user is told, and the remedies in the order that they are tried. */
const REMEDIES: Record<string, { reason: string; remedies: Remedy[] } | undefined> = {
  dropout: { reason: "after a dropout", remedies: [again] },
  "muted-start": { reason: "after waking the path", remedies: [wake, holdOpen] },
  "dead-channel": { reason: "in case a silent channel is asleep", remedies: [wake] },
  "no-signal": { reason: "in case the unit is asleep or late", remedies: [wakeAndListen, holdOpen] },
  truncated: { reason: "for a late unit", remedies: [listenLonger] },
  "late-response": { reason: "with more silence, for a late channel", remedies: [waitFor(0.5), waitFor(3)] },
  "low-snr": { reason: "for longer, since noise leaves the result open", remedies: [playLonger] },
  interference: { reason: "twice over, after a disturbance", remedies: [playTwice] },
  "early-response": {
    reason: "after sound came ahead of every response",
    remedies: [makeRoom],
  },
};

export const reasonOf = ({ code }: Trouble): string => REMEDIES[code]!.reason;

/** What makes a take that passed its checks worth another try. */
export function doubtAbout(responses: TakeResponses, silent: string[]): Trouble | undefined {
  if (silent.length > 0)
    return { code: hearsAnything(responses) ? "dead-channel" : "no-signal", channels: silent, message: "" };
  if (responses.disturbed) return { code: "interference", channels: [], message: "" };
  return responses.findings.find(({ code }) => code === "early-response");
}

export function remedyFor(trouble: Trouble, attempt: Attempt, earlier: Trouble[]): Attempt | undefined {
  if (earlier.length + 1 >= MOST_TRIES) return undefined;
  const timesSeen = earlier.filter(({ code }) => code === trouble.code).length;
  return REMEDIES[trouble.code]?.remedies
    .map((remedy) => remedy(attempt, timesSeen))
    .find((next) => next !== false);
}

/** The refusal, with what the remedies have ruled out. */
export function finalError({ code, channels, message }: Trouble, earlier: Trouble[]): TakeError {
  const same = earlier.filter((trouble) => trouble.code === code);
  if (code === "dropout" && same.length > 0) {
    const inOnePlace = same.every((trouble) => trouble.message === message);
    const hint = inOnePlace ? ", all in one place, which points to the unit itself: a gate or a mute" : "";
    return new TakeError(code, `All ${same.length + 1} tries had dropouts${hint}. ${message}`, channels);
  }
  if (code === "muted-start" && same.length > 0) {
    const found = `The gain of ${listOf(channels) || "the path"} changes with the signal or with time, even after ${PATIENCE_SECONDS} s of waking and under a steady tone.`;
    return new TakeError(
      "unsteady-gain",
      `${found} ${STEADY_GAIN_ADVICE} For a slower amplifier, raise excitation.wakeSeconds.`,
      channels,
    );
  }
  return new TakeError(code, message, channels);
}

/** What the remedies showed, which the take that worked no longer does. `silent` is of that take. */
export function curedFindings(
  troubles: Trouble[],
  silent: string[],
  { excitation, stretch }: Attempt,
  responses: TakeResponses,
): Finding[] {
  const asleep = troubles.filter(
    ({ code, channels }) =>
      code === "muted-start" ||
      (code === "dead-channel" && channels.some((name) => !silent.includes(name))) ||
      (code === "no-signal" && hearsAnything(responses) && !isLate(responses)),
  );
  const findings: Finding[] = [];
  if (asleep.length > 0) {
    const channels = [...new Set(asleep.flatMap((trouble) => trouble.channels))].filter(
      (name) => !silent.includes(name),
    );
    const keys = [
      `wakeSeconds: ${excitation.wakeSeconds}`,
      ...(excitation.keepAwakeDbfs ? [`keepAwakeDbfs: ${excitation.keepAwakeDbfs}`] : []),
    ];
    const message =
      `The path to ${listOf(channels) || "the inputs"} was asleep, muted or gated at first, and was measured again once awake. ` +
      `It will cut the start of other sounds too: switch off its standby or auto-mute, or set excitation's ${listOf(keys)} to spare the second take.`;
    findings.push(caution("muted-start", channels, message));
  }
  if (
    troubles.some(({ code }) => code === "interference") &&
    responses.findings.every(({ code }) => code !== "interference")
  ) {
    findings.push(remark("interference", [], "Another sound spoiled one take, which was played again."));
  }
  if (stretch > 1) {
    const cap = stretch === MOST_STRETCH ? ", which is the most that a run does by itself" : "";
    const message = `The short take left the result open, so each excitation was played ${stretch} times as long${cap}. Set excitation.seconds to ${responses.excitation.seconds} to start there.`;
    findings.push(remark("lengthened", [], message));
  }
  return findings;
}

/** By more than a first take listens for. */
function isLate({ paths, offsetFrames, sampleRate }: TakeResponses): boolean {
  return paths.flat().some(({ impulse }) => impulse && impulse.startFrame + offsetFrames > 0.5 * sampleRate);
}
