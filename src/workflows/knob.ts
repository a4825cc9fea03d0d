import { join } from "node:path";
import { layoutTarget } from "../analysis/decoder/layout/applies.js";
import type { Rectangle } from "../analysis/decoder/layout/room.js";
import { type KnobGoal, knobReading, type TimedReading } from "../analysis/knob/knob-reading.js";
import { gaugePolars } from "../analysis/knob/gauge-polars.js";
import { behindUhj } from "../analysis/knob/uhj-window.js";
import { reciprocal } from "../dsp/spectrum.js";
import { round } from "../dsp/units.js";
import type { Bench } from "../devices/bench/bench.js";
import { AmbirigError, InputError, messageOf } from "../errors.js";
import { stageFolder, type StagedFolder } from "../io/atomic.js";
import { defaultRunFolder, RUN_FILES } from "../store/run-folder.js";
import { appendSerialLog } from "../store/scan-folder.js";
import { writeJson } from "../io/json.js";
import type { LivePage, ServeOptions } from "../io/live-page.js";
import { gaugeEnded, gaugePage, gaugeUpdate } from "../report/pages/gauge.js";
import type { Finding } from "../findings.js";
import { needsCalibration } from "../devices/backends.js";
import { pathCorrection } from "../measure/calibration/calibration.js";
import { closureFindings } from "../measure/calibration/calibration-summary.js";
import { Gauge } from "../measure/gauge/gauge.js";
import { type DecoderRig, type Rig, fullRangeOf } from "../rig/rig.js";
import { type KnobOutcome, type Meter, seekKnob, watchKnob } from "./knob-modes.js";
import type { RunOptions } from "./run/options.js";
import { type Session, withSession } from "./run/session.js";

export interface KnobOptions extends RunOptions {
  /** Let the motor, or the simulation, find the setting. This writes a folder even without `outDir`. */
  auto?: boolean;
  /** Of the front angle; 0.1 by default. */
  toleranceDeg?: number;
  /** How long the gauge runs; 5 by default, and Infinity to run until `finish`. */
  seconds?: number;
  /** Ends the gauge with its result, where `signal` ends it with an error. */
  finish?: AbortSignal;
  onReading?: (reading: TimedReading, goal: KnobGoal) => void;
  /** Also show the gauge on a web page, for as long as it runs. */
  web?: ServeOptions & { onListening?: (urls: string[]) => void };
}

export interface KnobResult extends KnobOutcome {
  schemaVersion: 1;
  kind: "knob";
  rigName: string;
  date: string;
  simulated: boolean;
  /** The rectangle that the speakers need. */
  room: Rectangle;
  toleranceDeg: number;
  withinTolerance: boolean;
  findings: Finding[];
  readings: TimedReading[];
}

/** Reads the layout knob over and over while someone turns it, or with `auto` turns it to suit the speakers. */
export async function knob(
  rig: Rig,
  options: KnobOptions = {},
): Promise<{ result: KnobResult; folder: string | null }> {
  if (rig.kind !== "decoder") {
    throw new InputError("no-gauge", "This rig is a chain, which has no layout knob. Check the rig file.");
  }
  const { room, obstacle } = layoutTarget(fullRangeOf(rig));
  if (obstacle !== null) {
    throw new InputError(
      "no-gauge",
      `The layout setting does not apply: ${obstacle}. Check the rig file, or judge this decoder with \`ambirig measure\`.`,
    );
  }
  const { auto, toleranceDeg = 0.1, seconds = 5, outDir } = options;
  if (!(toleranceDeg > 0 && toleranceDeg <= 45)) {
    throw new InputError(
      "bad-usage",
      "The tolerance must be a number of degrees above 0 and up to 45, such as 0.1.",
    );
  }
  if (!(seconds > 0)) throw new InputError("bad-usage", "The seconds must be a number above 0, such as 5.");

  const target = outDir ?? (auto ? defaultRunFolder(`${rig.name} knob`) : undefined);
  const staged = target === undefined ? undefined : stageFolder(target);
  const goal = { aspectRatio: room.aspectRatio, frontAngleDeg: room.frontAngleDeg, toleranceDeg };
  const simulated = rig.interface.backend === "simulated";
  let bench: Bench | undefined;
  let page: LivePage | undefined;
  try {
    if (options.web) {
      // Node's HTTP server would slow the start of every program that imports the library.
      const { servePage } = await import("../io/live-page.js");
      page = await servePage(gaugePage(rig.name, simulated, fullRangeOf(rig).speakers, goal), options.web);
      options.web.onListening?.(page.urls);
    }
    const result = await withSession(rig, options, async (session): Promise<KnobResult> => {
      bench = session.bench;
      const meter = meterOf(session, goal, options, page);
      for (const finding of calibrationFindings(session)) meter.note(finding);
      const outcome = await (auto
        ? seekKnob(session, meter)
        : watchKnob(session, meter, seconds, options.finish));
      return {
        schemaVersion: 1,
        kind: "knob",
        rigName: rig.name,
        date: new Date().toISOString(),
        simulated,
        room: { aspectRatio: round(room.aspectRatio, 5), frontAngleDeg: round(room.frontAngleDeg, 4) },
        toleranceDeg,
        withinTolerance: outcome.setting?.adjust === "none",
        ...outcome,
        findings: meter.findings,
        readings: meter.readings,
      };
    });
    page?.send(gaugeEnded(result.summary));
    return { result, folder: staged ? publish(staged, bench, RUN_FILES.result, result) : null };
  } catch (error) {
    page?.send(gaugeEnded(messageOf(error)));
    if (staged && bench?.log().length && error instanceof AmbirigError) {
      const { code, message, findings } = error;
      const folder = publish(staged, bench, RUN_FILES.refusal, { error: { code, message }, findings });
      error.message += ` The serial log is in ${folder}.`;
    }
    throw error;
  } finally {
    staged?.discard();
    await page?.close();
  }
}

function publish(staged: StagedFolder, bench: Bench | undefined, file: string, content: unknown): string {
  appendSerialLog(staged.path, bench?.log() ?? []);
  writeJson(join(staged.path, file), content);
  return staged.commit();
}

function meterOf(
  { rig, calibration }: Session<DecoderRig>,
  goal: KnobGoal,
  options: KnobOptions,
  page?: LivePage,
): Meter {
  const findings: Finding[] = [];
  const readings: TimedReading[] = [];
  const main = fullRangeOf(rig);
  const peek: Meter["peek"] = (frame) =>
    knobReading(main.speakers, frame, goal, rig.encoding && ((window) => behindUhj(main, window)?.rows));
  return {
    gauge: new Gauge(
      main,
      calibration && ((cable, hz) => reciprocal(pathCorrection(calibration, cable, hz))),
    ),
    goal,
    readings,
    findings,
    note(finding) {
      findings.push(finding);
      // A later line would break into the terminal's gauge.
      if (readings.length === 0) options.onProgress?.(`Warning: ${finding.message}`);
    },
    peek,
    read(frame, seconds, position) {
      const reading = peek(frame);
      const timed = { seconds: round(seconds, 3), position, ...reading };
      readings.push(timed);
      const angleDeg = reading.frontAngleDeg;
      if (page && angleDeg !== null && "windows" in frame) {
        const polars = gaugePolars(main, frame.windows.at(-1)!, angleDeg, goal.frontAngleDeg);
        page.send(gaugeUpdate(reading, goal, polars));
      } else page?.send(gaugeUpdate(reading, goal));
      options.onReading?.(timed, goal);
      return timed;
    },
  };
}

function calibrationFindings({ rig, calibration }: Session<DecoderRig>): Finding[] {
  if (calibration) return closureFindings(calibration);
  if (!needsCalibration(rig)) return [];
  const cost = rig.encoding
    ? "a UHJ reading rests on the inputs' gains and timing"
    : "each 0.1 dB between the X and Y outputs moves the reading by 0.6°";
  const message = `There is no calibration, and ${cost}. Run \`ambirig calibrate\`.`;
  return [{ code: "uncalibrated", severity: "warning", channels: [], message }];
}
