import { existsSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { analyseDecoder } from "../analysis/decoder/analyse.js";
import type { DecoderResult } from "../analysis/decoder/result.js";
import {
  carriedForward,
  type ScanResult,
  type SettingRun,
  summariseScan,
} from "../analysis/scan/scan-result.js";
import type { Bench } from "../devices/bench/bench.js";
import { InputError } from "../errors.js";
import { writeFileAtomic } from "../io/atomic.js";
import { writeJson } from "../io/json.js";
import { requireKind } from "../kinds/index.js";
import { renderScanReport } from "../report/pages/scan.js";
import type { Setting } from "../rig/bench-schema.js";
import type { DecoderRig, Rig } from "../rig/rig.js";
import { defaultRunFolder, RUN_FILES } from "../store/run-folder.js";
import {
  appendSerialLog,
  type FinishedSetting,
  readFinishedSettings,
  settingFolderName,
  writeFinishedSettings,
} from "../store/scan-folder.js";
import { counted } from "../text/numbers.js";
import { finishRun, type MeasuredRun } from "./run/measured-run.js";
import type { RunOptions } from "./run/options.js";
import { recordRun } from "./run/record.js";
import { type Session, withSession } from "./run/session.js";
import { reopenRun } from "./run/stored-run.js";

export interface ScanRun {
  result: ScanResult;
  folder: string;
  reportPath: string;
  /** The settings that an earlier call had finished, and that were not measured again. */
  resumed: string[];
}

/** A scan's folder and what is finished in it. */
interface Progress {
  folder: string;
  settings: Setting[];
  finished: FinishedSetting[];
  runs: Map<string, SettingRun>;
}

/** Measures each of the rig's settings into one folder. Given an unfinished scan as `outDir`, it goes on. */
export async function scan(rig: Rig, options: RunOptions = {}): Promise<ScanRun> {
  requireKind(rig, "decoder", "settings to scan");
  if (rig.bench.settings.length === 0) {
    throw new InputError(
      "no-settings",
      "The rig has no settings to scan. List them, as in `settings: [{ name: Noon, position: 0.5 }]`.",
    );
  }
  const progress = reopenScan(rig, resolve(options.outDir ?? defaultRunFolder(`${rig.name} scan`)), options);
  const { folder, settings, runs } = progress;
  const resumed = [...runs.keys()];
  if (runs.size < settings.length) await measureRest(rig, progress, options);

  const result = summariseScan(settings.flatMap(({ name }) => runs.get(name) ?? []));
  const reportPath = join(folder, RUN_FILES.report);
  writeFileAtomic(reportPath, renderScanReport(result, rig));
  writeJson(join(folder, RUN_FILES.result), result);
  return { result, folder, reportPath, resumed };
}

function reopenScan(rig: DecoderRig, folder: string, options: RunOptions): Progress {
  const settings = carriedForward(rig.bench.settings);
  const finished = readFinishedSettings(folder);
  const runs = new Map<string, SettingRun>();
  for (const setting of settings) {
    const done = finished.find(({ name }) => name === setting.name);
    if (!done) continue;
    options.onProgress?.(`Reading "${setting.name}", which is already measured`);
    const stored = reopenRun(join(folder, done.folder));
    refuseChange(folder, conditionsOf(stored.rig, setting.name), conditionsOf(rig, setting.name));
    const { measurement, provenance } = stored as MeasuredRun<DecoderRig>;
    // Earlier releases wrote no report for a setting.
    if (!existsSync(join(stored.folder, RUN_FILES.report))) finishRun(stored, stored.folder);
    runs.set(setting.name, {
      setting,
      folder: done.folder,
      result: analyseDecoder(measurement, rig, provenance),
    });
  }
  return { folder, settings, finished, runs };
}

/** What must stay the same for one setting's run to stand. Ports change when a cable is plugged in again. */
function conditionsOf(rig: Rig, settingName: string): Record<string, unknown> {
  const { knob, groups, settings } = rig.bench;
  return {
    ...rig,
    name: undefined,
    source: undefined,
    calibrationPath: undefined,
    bench: undefined,
    knob: knob && { ...knob, homing: undefined, feedPerMinute: undefined },
    groups,
    [`setting "${settingName}"`]: carriedForward(settings).find(({ name }) => name === settingName),
  };
}

function refuseChange(folder: string, before: Record<string, unknown>, now: Record<string, unknown>): void {
  const changed = Object.keys(now).filter((key) => !isDeepStrictEqual(before[key], now[key]));
  if (changed.length === 0) return;
  const names = changed.map((key) => (key === "components" ? "outputs" : key)).join(", ");
  throw new InputError(
    "scan-changed",
    `The scan in ${folder} cannot go on, since this has changed: ${names}. Put it back, or scan into a new folder.`,
  );
}

async function measureRest(rig: DecoderRig, progress: Progress, options: RunOptions): Promise<void> {
  const { folder, settings, runs } = progress;
  let bench: Bench | undefined;
  try {
    await withSession(rig, options, async (session) => {
      for (const { provenance } of [...runs.values()].map(({ result }) => result)) {
        refuseChange(
          folder,
          { device: provenance.device, calibration: provenance.calibration?.date },
          { device: session.audio.device, calibration: session.calibration?.record.date },
        );
      }
      bench = session.bench;
      for (const [index, { name }] of settings.entries()) {
        if (!runs.has(name)) await measureSetting(session, progress, index);
      }
    });
  } catch (error) {
    if (bench && runs.size > 0 && error instanceof Error) {
      const { knob } = rig.bench;
      const rewind =
        knob?.controller && knob.homing === "none" ? `turn the knob back to ${knob.min} and ` : "";
      error.message +=
        ` The scan keeps its ${counted(runs.size, "finished setting")} of ${settings.length};` +
        ` to go on, ${rewind}run it again with --out "${folder}".`;
    }
    throw error;
  } finally {
    // Only now does the log hold the return to the safe state.
    if (bench?.log().length) {
      writeFinishedSettings(folder, progress.finished);
      appendSerialLog(folder, bench.log());
    }
  }
}

async function measureSetting(
  session: Session<DecoderRig>,
  progress: Progress,
  index: number,
): Promise<void> {
  const { folder, settings, finished, runs } = progress;
  const setting = settings[index];
  session.options.onProgress?.(`Setting ${index + 1} of ${settings.length}: ${setting.name}`);
  await session.bench.applySetting(setting);
  writeFinishedSettings(folder, finished);
  // The report of a shorter list of settings must not pass for this scan's.
  for (const file of [RUN_FILES.result, RUN_FILES.report]) rmSync(join(folder, file), { force: true });

  const name = settingFolderName(folder, index, setting.name);
  const { result } = await recordRun<DecoderRig, DecoderResult>(session, join(folder, name), {
    resumable: false,
    moreToCome: true,
  });
  finished.push({ name: setting.name, folder: name });
  writeFinishedSettings(folder, finished);
  runs.set(setting.name, { setting, folder: name, result });
}
