import { copyFileSync, existsSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import type { Audio } from "../dsp/audio.js";
import { InputError, TakeError } from "../errors.js";
import type { Finding } from "../findings.js";
import { writeWav } from "../formats/wav/write.js";
import { checkWritable, writeFileAtomic } from "../io/atomic.js";
import { withFileErrors } from "../io/file-error.js";
import { safeFileName } from "../io/file-names.js";
import { closureFindings, summariseCalibration } from "../measure/calibration/calibration-summary.js";
import { refuseForeign, solveCalibration } from "../measure/calibration/calibration.js";
import { findCables, withoutLatency } from "../measure/calibration/pass.js";
import { calibrationChannels, describePatch, nextPatch } from "../measure/calibration/patches.js";
import { type CalibrationRecord, type MeasuredCable } from "../measure/calibration/record.js";
import type { CalibrationSummary } from "../measure/model/provenance.js";
import type { Wiring } from "../measure/model/take.js";
import { calibrationExcitation, calibrationProgramme } from "../measure/stimulus/planner.js";
import type { Cable, Rig } from "../rig/rig.js";
import { readCalibration, writeCalibration } from "../store/calibration-file.js";
import { acquireTake } from "./run/acquire.js";
import type { RunOptions } from "./run/options.js";
import { withSession, type Session } from "./run/session.js";

export interface CalibrateOptions extends Omit<RunOptions, "outDir"> {
  /** Start over instead of adding to the file; the old one is kept beside it. */
  fresh?: boolean;
}

export interface CalibrationProgress {
  complete: boolean;
  /** Empty when complete. */
  nextPatch: Cable[];
  path: string;
  /** The cables that each pass of this call found. */
  passes: Cable[][];
  /** Null until complete. */
  calibration: CalibrationSummary | null;
  findings: Finding[];
}

/** Patches that add nothing are asked for again this often before giving up. */
const MOST_IDLE_PASSES = 3;

/** Runs every pass where an operator, relays or the simulation can patch; otherwise one, as cabled. */
export async function calibrate(rig: Rig, options: CalibrateOptions = {}): Promise<CalibrationProgress> {
  const { loopback } = rig;
  if (nextPatch(rig, []).length === 0) {
    throw new InputError(
      "nothing-to-calibrate",
      "This rig has one input, so there are no differences between inputs to calibrate.",
    );
  }
  if (!loopback && Object.values(calibrationChannels(rig)).some(({ length }) => length < 2)) {
    throw new InputError(
      "no-loopback",
      "With one output or one input, calibration needs a loopback, since the latency changes from pass to pass. " +
        "Cable a spare output to a spare input, and add `loopback: { output: …, input: … }` to the rig.",
    );
  }
  return withSession({ ...rig, calibrationPath: undefined }, options, async (session) => {
    const { audio, bench } = session;
    const path =
      rig.calibrationPath ??
      resolve(rig.source.folder, "calibration", `${safeFileName(audio.device)}-${rig.sampleRate}.json`);
    checkWritable(path);
    const earlier = !options.fresh && existsSync(path) ? readCalibration(path) : undefined;
    if (earlier) refuseForeign(earlier, rig, (device) => device === audio.device, path);
    const record = {
      device: audio.device,
      sampleRate: rig.sampleRate,
      date: "",
      loopback,
      cables: earlier?.cables ?? [],
    };
    try {
      const passes = await runPasses(session, record, path, options.fresh ?? false);
      await bench.unpatch();
      return progressOf(rig, record, path, passes);
    } finally {
      await bench.close().finally(() => {
        const log = bench.log();
        if (log.length > 0) writeFileAtomic(siblingOf(path, "serial.log"), `${log.join("\n")}\n`);
      });
    }
  });
}

async function runPasses(
  session: Session,
  record: CalibrationRecord,
  path: string,
  fresh: boolean,
): Promise<Cable[][]> {
  const { rig, bench, options } = session;
  const wasComplete = nextPatch(rig, record.cables).length === 0;
  // Relays step through their own list of patches, which only works from its start.
  const startOver = wasComplete || rig.bench.patches.length > 0;
  const patch = (pass: number, cables: Cable[]): Promise<boolean> =>
    bench.patch(
      pass,
      cables,
      `Take the decoder out and patch ${describePatch(cables)}.${rig.loopback ? " Leave the loopback in." : ""}`,
    );

  const guided = await patch(0, nextPatch(rig, startOver ? [] : record.cables));
  if (guided && startOver) record.cables = [];
  // A complete calibration is replaced by nothing less than a complete one.
  const holdBack = guided && wasComplete;
  let keepOld = existsSync(path) && (fresh || (guided && startOver));
  const passes: Cable[][] = [];

  for (let idle = 0; ;) {
    const measured = await measurePass(session, path);
    const found = rig.loopback ? measured : withoutLatency(measured, record.cables);
    if (!found) {
      const next = nextPatch(rig, record.cables);
      const message =
        `Found ${describePatch(measured)}, but without a loopback a pass must keep a cable of an earlier one, ` +
        `to show its latency. Patch ${describePatch(next)}, or start over with --fresh.`;
      if (!guided || rig.bench.patches.length > 0 || ++idle === MOST_IDLE_PASSES)
        throw new TakeError("no-loopback", message);
      options.onProgress?.(message);
      await patch(passes.length, next);
      continue;
    }
    const known = record.cables.filter(
      (old) => !found.some(({ output, input }) => output === old.output && input === old.input),
    );
    idle = known.length + found.length > record.cables.length ? 0 : idle + 1;
    record.cables = [...known, ...found];
    record.date = new Date().toISOString();
    passes.push(found.map(({ output, input }) => ({ output, input })));
    options.onProgress?.(`Found ${describePatch(found)}`);

    const next = nextPatch(rig, record.cables);
    if (next.length === 0 || !holdBack) {
      if (keepOld)
        withFileErrors(`keep a copy of ${path}`, () => copyFileSync(path, siblingOf(path, "previous.json")));
      keepOld = false;
      writeCalibration(path, record);
    }
    const more = next.length > 0 || passes.length < rig.bench.patches.length;
    if (!guided || !more || idle === MOST_IDLE_PASSES || !(await patch(passes.length, next))) return passes;
  }
}

async function measurePass(session: Session, path: string): Promise<MeasuredCable[]> {
  const { rig } = session;
  const { outputs, inputs } = calibrationChannels(rig);
  const wiring: Wiring = {
    inputs: inputs.map((channel) => ({ name: "calibration", channel })),
    loopback: rig.loopback && { name: "loopback", channel: rig.loopback.input },
    subject: "chain",
  };
  let last: Audio | undefined;
  try {
    const keep = (capture: Audio): void => void (last = capture);
    const { responses } = await acquireTake(session, calibrationProgramme(outputs), wiring, {
      excitation: calibrationExcitation(rig.excitation),
      silenceIsNormal: true,
      inputsMustSound: false,
      keep,
    });
    return findCables(responses);
  } catch (error) {
    if (error instanceof TakeError && last) {
      writeWav(siblingOf(path, "refused.wav"), last);
      error.message += ` The capture is kept as ${siblingOf(path, "refused.wav")}.`;
    }
    throw error;
  }
}

const siblingOf = (path: string, ending: string): string => `${path.replace(/\.json$/i, "")}.${ending}`;

function progressOf(
  rig: Rig,
  record: CalibrationRecord,
  path: string,
  passes: Cable[][],
): CalibrationProgress {
  const next = nextPatch(rig, record.cables);
  const calibration = next.length === 0 ? solveCalibration(record, rig, path) : undefined;
  const findings = calibration ? closureFindings(calibration) : [];
  if (rig.calibrationPath === undefined) {
    const typed = JSON.stringify(relative(rig.source.folder, path).replaceAll(sep, "/"));
    const message = `The rig names no calibration. To use this one, add \`calibration: ${typed}\` to it.`;
    findings.push({ code: "uncalibrated", severity: "warning", channels: [], message });
  }
  return {
    complete: next.length === 0,
    nextPatch: next,
    path,
    passes,
    calibration: calibration ? summariseCalibration(calibration) : null,
    findings,
  };
}
