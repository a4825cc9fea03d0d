import { createHash } from "node:crypto";
import { clamp } from "../../dsp/statistics.js";
import { InputError } from "../../errors.js";
import type { Excitation, Rig } from "../../rig/rig.js";
import { channelCounts, receiversOf } from "../../rig/wiring.js";
import { fixed } from "../../text/plain.js";
import {
  hasQuadrature,
  PLAN_VERSION,
  reflects,
  type Source,
  type StimulusPlan,
  type Subject,
} from "./plan.js";
import { delayedTimeline, impulseTimeline, markedTimeline, type Lengths } from "./timeline.js";
import { WITNESS_SECONDS } from "./witness.js";

/** What a kind of measurement plays in one take. */
export interface Programme {
  subject: Subject;
  format: StimulusPlan["format"];
  /** Each is played alone. */
  outputs: StimulusPlan["outputs"];
  /** Played after them. */
  encoded: Source[];
}

const SHARED = { markerSeconds: 0.02, witnessSeconds: WITNESS_SECONDS, endSeconds: 0.2 };
const CABLED = { ...SHARED, startHz: 5, leadSeconds: 0.45 };
// Reflections spread a marker, and a longer one stands out of them.
const AIRBORNE = { ...SHARED, startHz: 20, markerSeconds: 0.08 };
const LENGTHS: Record<Subject, Lengths> = {
  // With its guard and its tail, this sweep fills a transform of 2^15 at 48 kHz.
  decoder: { ...CABLED, seconds: 0.53, tailSeconds: 0.105 },
  chain: { ...CABLED, seconds: 1.8, tailSeconds: 0.08 },
  room: { ...AIRBORNE, seconds: 1.6, tailSeconds: 0.6, leadSeconds: 1 },
  field: { ...AIRBORNE, seconds: 1, tailSeconds: 0.5, leadSeconds: 0.6 },
};
/** A chain's sweeps share this time, down to the shortest that reads 20 Hz and tells its harmonics apart. */
const CHAIN_SECONDS = { all: 4.5, least: 0.365 };
/** An MLS needs this much for a period that holds four cycles of 10 Hz. */
const MLS_SECONDS = 1;

/** What is played unless the rig says otherwise. A run that needs more asks for it. */
export function lengthsOf(
  rig: Rig,
  { subject, format, outputs }: Programme,
  type: Excitation["type"],
): Lengths {
  const lengths = LENGTHS[subject];
  if (type === "mls") return reflects(subject) ? lengths : { ...lengths, seconds: MLS_SECONDS };
  // The room ahead of a response grows with the sweep, and all-pass networks ring on after it.
  if (hasQuadrature(format)) return { ...lengths, seconds: 2, tailSeconds: 0.2 };
  // A subwoofer's distortion is read at 63 Hz, which only a slow sweep resolves.
  if (subject !== "chain" || receiversOf(rig).some(({ role }) => role === "subwoofer")) return lengths;
  const share = CHAIN_SECONDS.all / (outputs.length + 1);
  return { ...lengths, seconds: clamp(share, CHAIN_SECONDS.least, lengths.seconds) };
}

const FIRST = { markerSeconds: 0.02, witnessSeconds: 0, endSeconds: 0.2, budgetSeconds: 9.95 };
const FIRST_LENGTHS: Record<Subject, Lengths> = {
  decoder: { ...FIRST, seconds: 1.07, tailSeconds: 0.16, startHz: 5, leadSeconds: 0.4, sparesLead: true },
  chain: { ...FIRST, seconds: 1.8, tailSeconds: 0.35, startHz: 5, leadSeconds: 1 },
  room: { ...FIRST, seconds: 1.6, tailSeconds: 0.6, startHz: 20, leadSeconds: 1 },
  field: LENGTHS.field,
};

/** Five steps of a 16-bit word. A louder one would intermodulate enough to show among the harmonics. */
const KEEP_AWAKE_DBFS = -76;
export const LOUDEST_KEEP_AWAKE_DB = -20;
const QUIET_LOOPBACK_SHARE = 0.01;
/** Of the stimulus, and of its capture: 4 GB each, which is also the most that a WAV file holds. */
const MOST_SAMPLES = 1e9;

export function planStimulus(rig: Rig, programme: Programme, excitation = rig.excitation): StimulusPlan {
  const { levelDbfs, keepAwakeDbfs = KEEP_AWAKE_DBFS, wakeSeconds = 0 } = excitation;
  const lengths = lengthsOf(rig, programme, excitation.type);
  // The impulses are those of Heller et al., with nothing between them.
  const plan =
    excitation.type === "impulse"
      ? planFirstVersion(rig, programme, excitation)
      : planOf(rig, programme, excitation, lengths, {
          markerSeconds: lengths.markerSeconds,
          keepAwakeDbfs:
            keepAwakeDbfs > -200 ? Math.min(keepAwakeDbfs, levelDbfs + LOUDEST_KEEP_AWAKE_DB) : null,
          witnessLeadFrames: 0,
          loopbackShare: rig.loopback ? QUIET_LOOPBACK_SHARE : 1,
        });
  return checkedSize(
    rig,
    wakeSeconds > 0 ? withWaking(plan, Math.round(wakeSeconds * rig.sampleRate)) : plan,
  );
}

/** What ambirig 0.1.0 played for this rig, of which users hold recordings. */
export const planFirstVersion = (rig: Rig, programme: Programme, excitation = rig.excitation): StimulusPlan =>
  planOf(rig, programme, excitation, FIRST_LENGTHS[programme.subject], undefined);

/** A calibration pass plays these outputs in turn. */
export const calibrationProgramme = (channels: number[]): Programme => ({
  subject: "decoder",
  format: null,
  outputs: channels.map((channel) => ({ name: `output ${channel}`, channel, acn: null })),
  encoded: [],
});

/** Sweeps, twice over, because a calibration's noise enters every later result. */
export function calibrationExcitation({
  levelDbfs,
  averages,
  wakeSeconds,
  keepAwakeDbfs,
}: Excitation): Excitation {
  return { type: "sweep", levelDbfs, averages: 2 * averages, wakeSeconds, keepAwakeDbfs };
}

const NO_ADDITIONS = {
  markerSeconds: 0.02,
  keepAwakeDbfs: null as number | null,
  witnessLeadFrames: 0,
  loopbackShare: 1,
};

function planOf(
  rig: Rig,
  { format, outputs, encoded }: Programme,
  excitation: Excitation,
  lengths: Lengths,
  additions: typeof NO_ADDITIONS | undefined,
): StimulusPlan {
  const alone = outputs.map((_, index): Source => ({ role: "output", index }));
  // The loopback's own excitation takes the place of the last check.
  const sources: Source[] =
    additions && rig.loopback
      ? [...alone, ...(encoded.at(-1)?.role === "check" ? encoded.slice(0, -1) : encoded), { role: "sync" }]
      : [...alone, ...encoded];
  const timeline =
    excitation.type === "impulse"
      ? impulseTimeline(rig, excitation, outputs, sources)
      : markedTimeline(rig, excitation, lengths, sources.length);
  if (additions && rig.loopback) {
    // It comes first, which gives a unit that the opening marker has woken time to settle.
    for (const segment of timeline.segments) segment.source = (segment.source || sources.length) - 1;
  }
  const plan = {
    ambirigStimulus: additions ? PLAN_VERSION : 1,
    sampleRate: rig.sampleRate,
    levelDbfs: excitation.levelDbfs,
    format,
    outputs,
    loopbackOutput: rig.loopback?.output ?? null,
    channelCount: channelCounts(rig).outputCount,
    sources,
    ...timeline,
    ...(additions && {
      ...additions,
      witnessLeadFrames: timeline.guardFrames + Math.round(lengths.witnessSeconds * rig.sampleRate),
    }),
  } as const;
  // Names are left out: renaming a speaker must not orphan a recording.
  const identity = JSON.stringify({ ...plan, outputs: outputs.map(({ channel, acn }) => [channel, acn]) });
  const markerSeed = createHash("sha256").update(identity).digest().readInt32LE() >> 1;
  return { ...NO_ADDITIONS, ...plan, markerSeed, wakeFrames: 0 };
}

/** The markers stay the same, so a recording analyses with or without its waking. */
const withWaking = (plan: StimulusPlan, wakeFrames: number): StimulusPlan => ({
  ...plan,
  ...delayedTimeline(plan, wakeFrames + plan.tailFrames),
  ambirigStimulus: PLAN_VERSION,
  wakeFrames,
});

function checkedSize(rig: Rig, plan: StimulusPlan): StimulusPlan {
  const channelCount = Math.max(...Object.values(channelCounts(rig)));
  if (plan.frameCount * channelCount <= MOST_SAMPLES) return plan;
  const minutes = (frames: number): string => fixed(frames / plan.sampleRate / 60, 0, "minutes");
  throw new InputError(
    "stimulus-too-long",
    `The stimulus would last ${minutes(plan.frameCount)}. The limit is ${MOST_SAMPLES / 1e6} million samples, which is ` +
      `${minutes(MOST_SAMPLES / channelCount)} on ${channelCount} channels at ${plan.sampleRate} Hz. ` +
      "Lower excitation.seconds, averages or directions.",
  );
}
