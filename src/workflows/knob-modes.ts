import { describeRectangle } from "../analysis/decoder/layout/room.js";
import type { KnobGoal, KnobReading, TimedReading } from "../analysis/knob/knob-reading.js";
import { MAX_MEASUREMENTS, nextPosition } from "../analysis/knob/search.js";
import { type Audio, frameCountOf, readAll, sourceOf } from "../dsp/audio.js";
import { resampledSource } from "../dsp/resample.js";
import { clamp } from "../dsp/statistics.js";
import { round } from "../dsp/units.js";
import { InputError, TakeError, throwIfInterrupted } from "../errors.js";
import { caution, type Finding, remark } from "../findings.js";
import type { Gauge, GaugeFrame } from "../measure/gauge/gauge.js";
import type { DecoderRig } from "../rig/rig.js";
import { counted } from "../text/numbers.js";
import { fixed } from "../text/plain.js";
import { probe } from "./run/acquire.js";
import type { Session } from "./run/session.js";

export interface KnobOutcome {
  /** The trusted reading of the knob as it was left; null when it has moved since the last one. */
  setting: TimedReading | null;
  summary: string;
}

/** Turns frames into readings, and keeps them. */
export interface Meter {
  gauge: Gauge;
  goal: KnobGoal;
  readings: TimedReading[];
  findings: Finding[];
  /** Keeps nothing. */
  peek(frame: GaugeFrame): KnobReading;
  read(frame: GaugeFrame, seconds: number, position: number | null): TimedReading;
  note(finding: Finding): void;
}

type Trusted = TimedReading & { aspectRatio: number; frontAngleDeg: number };

const isTrusted = (reading: TimedReading): reading is Trusted => reading.status === "ok";

const TRIES_PER_POSITION = 3;
/** A knob whose readings all lie within this has not been turned at all. */
const UNMOVED_DEG = 0.5;

/** For a unit that takes 5 s to wake and answers 5 s late. */
const PATIENCE_SECONDS = { waking: 6, latency: 5.5 };
/** The end is put off by up to this, for a dropout or tick to leave the windows. */
const DISTURBANCE_SECONDS = 1.5;
/** More than any interface adds. */
const LATE_SECONDS = 0.5;
/** A stream that stalls is cut off this long after Ctrl-C. */
const FADE_WITHIN_MS = 250;
/** More than the edge of a take gives of any one kind of fault. */
const STEADY_FRAMES = 5;

/** Whether waiting could mend it. */
const isWaking = ({ status, cause }: KnobReading): boolean =>
  status === "no-signal" || cause === "unsteady-gain";

/** Reads from one open stream for `seconds`; a file-to-file program is run again and again instead. */
export async function watchKnob(
  session: Session<DecoderRig>,
  meter: Meter,
  seconds: number,
  finish?: AbortSignal,
): Promise<KnobOutcome> {
  const { audio, bench, options } = session;
  const { gauge, readings } = meter;
  const latencySeconds = (await probe(session)) ?? 0;
  const lateSeconds = latencySeconds > LATE_SECONDS ? latencySeconds : 0;
  if (lateSeconds > 0) {
    const message = `The unit answers ${fixed(lateSeconds, 1, "s")} late, and the gauge may lag as much. Turn a little, then wait.`;
    meter.note(caution("late-response", [], message));
  }

  if (audio.live) {
    let [endSeconds, awake] = [seconds, false];
    for await (const { frame, seconds: at } of gauge.frames(fading(session, gauge.period, options.signal))) {
      const reading = meter.read(frame, at, null);
      if (
        !awake &&
        isTrusted(reading) &&
        readings.some((one) => isWaking(one) && one.seconds > lateSeconds + 1.5)
      )
        meter.note(remark("muted-start", [], `The level first stood steady after ${fixed(at, 1, "s")}.`));
      awake ||= !isWaking(reading) && reading.status !== "dropout";
      if (finish?.aborted) endSeconds = Math.min(endSeconds, at);
      else if (!awake && at < PATIENCE_SECONDS.waking + PATIENCE_SECONDS.latency) continue;
      // What a late unit gives now left the knob earlier.
      if (at >= endSeconds + lateSeconds + (reading.status === "dropout" ? DISTURBANCE_SECONDS : 0)) break;
    }
  } else {
    const readOnce = takeReader(session, meter, latencySeconds);
    while ((await readOnce(null)).seconds < seconds && !finish?.aborted);
  }
  await bench.check();

  const last = readings.at(-1)!;
  if (readings.every(({ status }) => status !== "ok" && status !== "moving")) throw untrusted(last);
  if (isTrusted(last)) return { setting: last, summary: describe(last) };
  return { setting: null, summary: `The last reading is not to be trusted. ${last.message}` };
}

/** A back end fades out a stream that its reader leaves, but cuts one that is aborted. So Ctrl-C leaves it. */
async function* fading({ audio }: Session, period: Audio, signal?: AbortSignal): AsyncGenerator<Audio> {
  throwIfInterrupted(signal);
  const cut = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const cutSoon = (): void => void (timer = setTimeout(() => cut.abort(), FADE_WITHIN_MS));
  signal?.addEventListener("abort", cutSoon);
  try {
    for await (const piece of audio.stream(period, cut.signal)) {
      if (signal?.aborted) break;
      yield piece;
    }
    throwIfInterrupted(signal);
  } finally {
    signal?.removeEventListener("abort", cutSoon);
    clearTimeout(timer);
  }
}

/** Turns the knob to the goal, or as near as it goes, and leaves it there. */
export async function seekKnob(session: Session<DecoderRig>, meter: Meter): Promise<KnobOutcome> {
  const { bench } = session;
  const { knobTravel } = bench;
  if (!knobTravel) {
    throw new InputError(
      "no-motor",
      "Nothing can turn the knob. Name a GRBL controller in the rig's knob.controller, or leave out --auto.",
    );
  }
  const readOnce = takeReader(session, meter, (await probe(session)) ?? 0);
  const targetDeg = meter.goal.frontAngleDeg;
  const tried: (Trusted & { position: number })[] = [];
  let next = nextPosition(tried, targetDeg, knobTravel);
  while (next !== undefined && tried.length < MAX_MEASUREMENTS) {
    const position = clamp(round(next, 4), knobTravel.min, knobTravel.max);
    await bench.turnKnob(position);
    const reading = await readTrusted(() => readOnce(position));
    tried.push({ ...reading, position });
    if (reading.adjust === "none") {
      return {
        setting: reading,
        summary: `Found position ${position} in ${counted(tried.length, "measurement")}. ${describe(reading)}`,
      };
    }
    next = nextPosition(tried, targetDeg, knobTravel);
  }

  const miss = ({ frontAngleDeg }: Trusted): number => Math.abs(frontAngleDeg - targetDeg);
  const nearest = tried.reduce((a, b) => (miss(b) < miss(a) ? b : a));
  await bench.turnKnob(nearest.position);
  const why = tried.every((reading) => miss(reading) - miss(nearest) < UNMOVED_DEG)
    ? "The reading does not change with the position: check the motor's power and its coupling."
    : next === undefined
      ? "The target is out of the knob's reach."
      : `The target was not reached in ${MAX_MEASUREMENTS} measurements: raise knob.backlash or the tolerance.`;
  return {
    setting: nearest,
    summary: `${why} The knob is left at ${nearest.position}. ${describe(nearest)}`,
  };
}

const describe = (reading: Trusted): string =>
  `The decoder is set for ${describeRectangle(reading)}. ${reading.message}`;

const untrusted = ({ status, cause, message }: TimedReading): TakeError =>
  new TakeError(cause ?? status, `No reading of the knob could be trusted. ${message}`);

async function readTrusted(readOnce: () => Promise<TimedReading>): Promise<Trusted> {
  for (let tries = 1; ; tries++) {
    const reading = await readOnce();
    if (isTrusted(reading)) return reading;
    if (tries === TRIES_PER_POSITION || !["dropout", "moving"].includes(reading.status))
      throw untrusted(reading);
  }
}

/** One reading for each take. Takes become long once a short one has found the unit asleep or late. */
function takeReader(
  { rig, audio, bench, options }: Session<DecoderRig>,
  meter: Meter,
  latencySeconds: number,
): (position: number | null) => Promise<TimedReading> {
  let [seconds, patient] = [0, false];

  async function play(): Promise<GaugeFrame> {
    const stimulus = meter.gauge.take(patient ? PATIENCE_SECONDS.waking : 0);
    const extraSeconds = Math.max(latencySeconds, patient ? PATIENCE_SECONDS.latency : 0);
    const capture = sourceOf(await audio.playAndCapture(stimulus, { extraSeconds, signal: options.signal }));
    await bench.check();
    seconds += frameCountOf(stimulus) / rig.sampleRate;
    // A program may write its file at another rate, or cut it short.
    const step = capture.sampleRate / rig.sampleRate;
    const source = step === 1 ? capture : resampledSource(capture, rig.sampleRate, step);
    const frameCount = Math.max(source.frameCount, frameCountOf(stimulus));
    const byVerdict = new Map<string, GaugeFrame[]>();
    for await (const { frame } of meter.gauge.frames([readAll({ ...source, frameCount })])) {
      const { status, cause } = meter.peek(frame);
      byVerdict.set(cause ?? status, [...(byVerdict.get(cause ?? status) ?? []), frame]);
    }
    // Silence lies around any take, so it is the cause only where nothing else lasted.
    const longestFirst = [...byVerdict].sort((a, b) => b[1].length - a[1].length);
    const frames =
      byVerdict.get("ok") ??
      (longestFirst.find(([key, { length }]) => key !== "no-signal" && length >= STEADY_FRAMES) ??
        longestFirst[0])[1];
    return frames[frames.length >> 1];
  }

  return async (position) => {
    let frame = await play();
    const first = meter.peek(frame);
    // A program takes no time, and repeats its faults in the same place.
    if (!patient && (audio.live ? isWaking(first) : first.status !== "ok")) {
      patient = true;
      frame = await play();
    }
    return meter.read(frame, seconds, position);
  };
}
