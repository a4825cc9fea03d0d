import { describeRectangle } from "../analysis/decoder/layout/room.js";
import type { TimedReading, KnobGoal } from "../analysis/knob/knob-reading.js";
import { MAX_MEASUREMENTS, nextPosition } from "../analysis/knob/search.js";
import { readAll, sourceOf } from "../dsp/audio.js";
import { resampledSource } from "../dsp/resample.js";
import { clamp } from "../dsp/statistics.js";
import { round } from "../dsp/units.js";
import { InputError, TakeError } from "../errors.js";
import type { Gauge, GaugeFrame } from "../measure/gauge/gauge.js";
import type { DecoderRig } from "../rig/rig.js";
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
  read(frame: GaugeFrame, seconds: number, position: number | null): TimedReading;
}

type Trusted = TimedReading & { aspectRatio: number; frontAngleDeg: number };

const isTrusted = (reading: TimedReading): reading is Trusted => reading.status === "ok";

const TRIES_PER_POSITION = 3;
/** A knob whose readings all lie within this has not been turned at all. */
const UNMOVED_DEG = 0.5;

/** Reads from one open stream for `seconds`; a file-to-file program is run again and again instead. */
export async function watchKnob(
  session: Session<DecoderRig>,
  meter: Meter,
  seconds: number,
  finish?: AbortSignal,
): Promise<KnobOutcome> {
  const { audio, bench, options } = session;
  const { gauge, readings } = meter;
  const isLast = (reading: TimedReading): boolean => reading.seconds >= seconds || finish?.aborted === true;
  await probe(session);
  if (audio.live) {
    for await (const { frame, seconds: at } of gauge.frames(audio.stream(gauge.period, options.signal))) {
      if (isLast(meter.read(frame, at, null))) break;
    }
  } else {
    while (!isLast(await readOnce(session, meter, null)));
  }
  await bench.check();

  if (readings.every(({ status }) => status !== "ok" && status !== "moving"))
    throw untrusted(readings.at(-1)!);
  // A dropout says nothing about the knob, so the reading before it stands.
  const last = readings.findLast(({ status }) => status !== "dropout")!;
  if (isTrusted(last)) return { setting: last, summary: describe(last) };
  return { setting: null, summary: `The last reading is not to be trusted. ${last.message}` };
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
  await probe(session);
  const targetDeg = meter.goal.frontAngleDeg;
  const tried: (Trusted & { position: number })[] = [];
  let next = nextPosition(tried, targetDeg, knobTravel);
  while (next !== undefined && tried.length < MAX_MEASUREMENTS) {
    const position = clamp(round(next, 4), knobTravel.min, knobTravel.max);
    await bench.turnKnob(position);
    const reading = await readTrusted(session, meter, position);
    tried.push({ ...reading, position });
    if (reading.adjust === "none") {
      return {
        setting: reading,
        summary: `Found position ${position} in ${tried.length} measurement(s). ${describe(reading)}`,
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

const untrusted = ({ status, message }: TimedReading): TakeError =>
  new TakeError(
    status === "noisy" ? "low-snr" : status,
    `No reading of the knob could be trusted. ${message}`,
  );

async function readTrusted(session: Session<DecoderRig>, meter: Meter, position: number): Promise<Trusted> {
  for (let tries = 1; ; tries++) {
    const reading = await readOnce(session, meter, position);
    if (isTrusted(reading)) return reading;
    if (tries === TRIES_PER_POSITION || !["dropout", "moving"].includes(reading.status))
      throw untrusted(reading);
  }
}

async function readOnce(
  session: Session<DecoderRig>,
  meter: Meter,
  position: number | null,
): Promise<TimedReading> {
  const { rig, audio, bench, options } = session;
  const stimulus = meter.gauge.take();
  const frameCount = stimulus.channels[0].length;
  const capture = sourceOf(await audio.playAndCapture(stimulus, { extraSeconds: 0, signal: options.signal }));
  await bench.check();
  // A program may write its file at another rate, or cut it short.
  const step = capture.sampleRate / rig.sampleRate;
  const source = step === 1 ? capture : resampledSource(capture, rig.sampleRate, step);
  const seconds = ((meter.readings.length + 1) * frameCount) / rig.sampleRate;
  return meter.read(meter.gauge.frameOfTake(readAll({ ...source, frameCount })), seconds, position);
}
