import * as z from "zod";
import { MLS_ORDERS, mlsPeriodFrames } from "../../dsp/mls.js";
import { round, wrapDegrees } from "../../dsp/units.js";
import type { Excitation } from "../../rig/rig.js";
import { fixed } from "../../text/plain.js";

const frames = z
  .int()
  .min(0)
  .max(2 ** 40);
const channel = z.int().min(1).max(1024);
const direction = { azimuthDeg: z.number(), elevationDeg: z.number() };

const waveformSchema = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("sweep"),
    frames: z
      .int()
      .min(1024)
      .max(2 ** 24),
    startHz: z.number().min(0.5).max(2000),
    endHz: z.number().min(21_000).max(96_000),
  }),
  // One period, with the end of the period before it and the start of the one after it.
  z.object({
    type: z.literal("mls"),
    order: z.int().min(MLS_ORDERS.min).max(MLS_ORDERS.max),
    leadFrames: frames.max(2 ** 24),
    trailFrames: frames.max(2 ** 24),
  }),
  z.object({ type: z.literal("impulse") }),
]);

const sourceSchema = z.discriminatedUnion("role", [
  // One output alone, by its index in `outputs`.
  z.object({ role: z.literal("output"), index: z.int().min(0) }),
  // An encoded plane wave: to test superposition, or to be reported in its own right.
  z.object({
    role: z.enum(["check", "direction"]),
    ...direction,
    /** On each output, where they are not B-format's. */
    gains: z.array(z.number()).optional(),
    /** Likewise, of the part that leads by 90°. */
    quadrature: z.array(z.number()).optional(),
  }),
  // The loopback alone.
  z.object({ role: z.literal("sync") }),
]);

export const PLAN_VERSION = 2;

/** Everything about a stimulus, in frames. It is stored with stimuli and runs, so it outlives the defaults. */
export const planSchema = z
  .object({
    ambirigStimulus: z.literal([1, PLAN_VERSION]),
    sampleRate: z.int().min(44_100).max(192_000),
    frameCount: frames,
    levelDbfs: z.number().min(-200).max(0),
    format: z.enum(["fuma", "ambix", "n3d", "uhj", "stereo"]).nullable(),
    outputs: z.array(z.object({ name: z.string(), channel, acn: z.int().min(0).max(63).nullable() })).min(1),
    loopbackOutput: channel.nullable(),
    channelCount: channel,
    waveform: waveformSchema,
    guardFrames: frames.min(64).max(2 ** 24),
    tailFrames: frames.min(1024).max(2 ** 24),
    sources: z.array(sourceSchema).min(1),
    /** The loopback plays along in each. A source that is listed twice is averaged. */
    segments: z.array(z.object({ startFrame: frames, source: z.int().min(0) })).min(1),
    /** Where nothing plays, for the noise. */
    silence: z.object({ startFrame: frames, frameCount: frames.min(1024).max(2 ** 24) }),
    /** Identical bursts on the loopback, or on the outputs where there is none. Impulses are their own. */
    markerFrames: z.array(frames).min(2),
    /** A different burst on the outputs alone, first and last: the unit's own delay and slip, and any leak. */
    outputMarkerFrames: z.array(frames).max(2),
    /** Derived from all of the above, so that the markers of another stimulus do not match. */
    markerSeed: z.int(),
    // The rest came with version 2. Each default is what version 1 played.
    markerSeconds: z.number().min(0.02).max(0.2).default(0.02),
    /** Chirps on every output from the first frame to here, for amplifiers in standby. */
    wakeFrames: frames.default(0),
    /** The peak of a tone above the band on every channel, for units that mute on silence. */
    keepAwakeDbfs: z.number().min(-250).max(-20).nullable().default(null),
    /** How long before each excitation its witness starts; 0 for none. */
    witnessLeadFrames: frames.max(2 ** 24).default(0),
    /** The loopback's level beside any source but `sync`. What is quiet leaks little. */
    loopbackShare: z.number().min(1e-3).max(1).default(1),
  })
  .refine(
    (plan) =>
      plan.segments.every(({ source }) => source < plan.sources.length) &&
      plan.sources.every(
        (source, index) =>
          plan.segments.some((segment) => segment.source === index) &&
          (source.role !== "output" || source.index < plan.outputs.length),
      ),
    "its segments, sources and outputs do not match",
  );

export type StimulusPlan = z.infer<typeof planSchema>;
/** A `room` is a chain that is heard through the air, and a `field` is a decoder that is. */
export type Subject = "decoder" | "chain" | "room" | "field";
/** Elsewhere a reflection would be a fault. */
export const reflects = (subject: Subject): boolean => subject === "room" || subject === "field";
/** Whether every output may reach every input. */
export const mixesOutputs = (subject: Subject): boolean => subject === "decoder" || subject === "field";
/** These formats have 90° shifts, which answer in the bass some 50 ms ahead of their peak. */
export const hasQuadrature = (format: StimulusPlan["format"]): boolean =>
  format === "uhj" || format === "stereo";
export type Waveform = StimulusPlan["waveform"];
export type Source = StimulusPlan["sources"][number];
/** `gains` and `quadrature` are on each output as played, which is `amplitude` times a unit wave. */
export type PlayedSource = Source & { gains: number[]; quadrature?: number[]; amplitude: number };

export function waveformFrames(waveform: Waveform): number {
  if (waveform.type === "impulse") return 1;
  if (waveform.type === "sweep") return waveform.frames;
  return waveform.leadFrames + mlsPeriodFrames(waveform.order) + waveform.trailFrames;
}

export const loopbackShareOf = (plan: StimulusPlan, { role }: Source): number =>
  role === "sync" ? 1 : plan.loopbackShare;

/** For messages: `the X sweep`, `the sweep from 37°`. */
function describeSource(plan: StimulusPlan, source: Source): string {
  const kind = plan.waveform.type === "mls" ? "MLS" : plan.waveform.type;
  if (source.role === "sync") return kind === "impulse" ? "a sync pulse" : `the loopback's ${kind}`;
  if (source.role === "output") return `the ${plan.outputs[source.index].name} ${kind}`;
  return `the ${kind} from ${Math.round(wrapDegrees(source.azimuthDeg))}°`;
}

/** For messages: what was playing, and when. */
export function describeFrame(plan: StimulusPlan, frame: number): string {
  const segment = plan.segments.findLast(({ startFrame }) => startFrame <= frame + plan.guardFrames);
  const time = `${fixed(Math.max(0, frame) / plan.sampleRate, 2, "s")} into the stimulus`;
  return segment ? `in ${describeSource(plan, plan.sources[segment.source])}, ${time}` : time;
}

/** What was really played, with the defaults of the day filled in. */
export function excitationOf({
  waveform,
  levelDbfs,
  sampleRate,
  tailFrames,
  sources,
  segments,
}: StimulusPlan): Excitation {
  const directions = sources.filter(({ role }) => role === "direction").length;
  const frames = waveform.type === "mls" ? mlsPeriodFrames(waveform.order) : waveformFrames(waveform);
  return {
    type: waveform.type,
    levelDbfs,
    averages: Math.min(
      ...sources.map((_, index) => segments.filter(({ source }) => source === index).length),
    ),
    ...(waveform.type !== "impulse" && {
      seconds: round(frames / sampleRate, 3),
      tailSeconds: round(tailFrames / sampleRate, 3),
    }),
    ...(waveform.type === "sweep" && { startHz: waveform.startHz }),
    ...(directions > 0 && { directions }),
  };
}
