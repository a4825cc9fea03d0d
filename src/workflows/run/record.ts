import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { AmbirigError, DeviceError, stopIfInterrupted, TakeError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import { writeWav } from "../../formats/wav/write.js";
import { stageFolder, writeFileAtomic, type StagedFolder } from "../../io/atomic.js";
import { writeJson } from "../../io/json.js";
import { kindOf, takesOf } from "../../kinds/index.js";
import type { TakeResponses } from "../../measure/model/responses.js";
import { errorShareOf } from "../../measure/response/silence.js";
import type { StimulusPlan } from "../../measure/stimulus/plan.js";
import type { Rig } from "../../rig/rig.js";
import { groupingsOf, type Grouping } from "../../rig/wiring.js";
import {
  captureFileName,
  defaultRunFolder,
  RUN_FILES,
  writeFinishedTakes,
  writeRefusal,
  writeRunRecord,
  type RunRecord,
} from "../../store/run-folder.js";
import { acquireTake, type AcquiredTake, type KeepCapture } from "./acquire.js";
import { adoptTakes, cablingInstruction, handiestOrder } from "./groups.js";
import { finishRun, measuredRun, type FinishedRun, type MeasuredRun } from "./measured-run.js";
import type { Session } from "./session.js";

interface RecordOptions {
  moreToCome?: boolean;
  page?: boolean;
  /** More JSON files for the folder, by name, which the analysis reads there. */
  keep?: Record<string, unknown>;
  /** An unfinished run, whose finished takes are not played again. */
  resume?: string;
  /** False where the caller resumes in its own way. */
  resumable?: boolean;
}

/** Errors this small are the method's own, and a longer take would not lessen them. */
const QUIET_SHARE = 4e-5;

/** Whether the uncertainty, and nothing else, stands between a result and its verdict. */
function isOpen(result: unknown): boolean {
  const { verdict, criteria, findings } = result as {
    verdict?: string;
    criteria?: unknown[];
    findings: Finding[];
  };
  return (
    verdict === "inconclusive" &&
    criteria?.length !== 0 &&
    findings.every(({ code }) => code !== "not-linear")
  );
}

/**
 * Plays every take of the rig into a new run folder. Unless more runs are to come
 * it closes the bench first, so that the serial log ends with the relays made safe.
 */
export async function recordRun<R extends Rig, Result>(
  session: Session<R>,
  outDir: string | undefined,
  { moreToCome = false, page = true, keep = {}, resume, resumable = true }: RecordOptions = {},
): Promise<FinishedRun<R, Result>> {
  const { rig, audio, bench, calibration, options } = session;
  const staged = stageFolder(outDir ?? defaultRunFolder(rig.name));
  const record: RunRecord = {
    date: new Date().toISOString(),
    backend: rig.interface.backend,
    device: audio.device,
    retries: 0,
    plans: [],
    findings: [...(audio.findings ?? [])],
    source: rig.source,
    calibration: calibration?.record,
  };
  const writeRecord = (): void => {
    writeRunRecord(staged.path, record);
    for (const [name, content] of Object.entries(keep)) writeJson(join(staged.path, name), content);
    const log = bench.log();
    if (log.length > 0) writeFileAtomic(join(staged.path, RUN_FILES.serialLog), `${log.join("\n")}\n`);
  };

  let playing = true;
  let analysed: { run: MeasuredRun<R>; result: unknown } | undefined;
  try {
    const takes: TakeResponses[] =
      resume === undefined ? [] : adoptTakes(session, resume, staged.path, record);
    const setups = takesOf(rig);
    const byHand = rig.bench.groups.length === 0 && !audio.simulated;
    let before: Grouping | undefined;
    for (const index of byHand ? handiestOrder(rig) : setups.keys()) {
      if (index in takes) continue;
      if (takes.length > 0 && resumable) {
        writeRecord();
        writeFinishedTakes(
          staged.path,
          takes.flatMap((_, k) => ({ index: k, plan: record.plans[k] })),
        );
      }
      const { grouping, programme, wiring, condense } = setups[index];
      await bench.selectGrouping(grouping, cablingInstruction(rig, grouping, before));
      before = grouping;
      if (setups.length > 1)
        options.onProgress?.(`Take ${takes.filter(Boolean).length + 1} of ${setups.length}`);
      const finishedWith = ({ responses, retries, findings }: AcquiredTake): Partial<RunRecord> => {
        takes[index] = condense(responses);
        return { retries: record.retries + retries, findings: [...record.findings, ...findings] };
      };
      // Only a run of one take has its verdict while the cables are still in place.
      const isSettled = (take: AcquiredTake): boolean => {
        if (errorShareOf(take.responses) < QUIET_SHARE) return true;
        writeRecord();
        playing = false;
        const run = measuredRun(rig, { ...record, ...finishedWith(take) }, takes, calibration);
        const result = kindOf(rig).analyse(run, staged.path);
        playing = true;
        analysed = isOpen(result) ? undefined : { run, result };
        return analysed !== undefined;
      };
      const take = await acquireTake(session, programme, wiring, {
        // A later group may be silent for good reason: components that the decoder does not use.
        inputsMustSound: setups.length === 1,
        keep: captureKeeper(staged.path, index, (plan) => (record.plans[index] = plan)),
        ...(setups.length === 1 && { isSettled }),
      });
      Object.assign(record, finishedWith(take));
    }
    playing = false;
    rmSync(join(staged.path, RUN_FILES.progress), { force: true });
    if (!moreToCome) await bench.close();
    options.onProgress?.("Analysing");
    const run = analysed?.run ?? measuredRun(rig, record, takes, calibration);
    writeRecord();
    await stopIfInterrupted(options.signal);
    const result = finishRun(run, staged.path, { page, result: analysed?.result }) as Result;
    const folder = staged.commit();
    return { ...run, result, folder, reportPath: join(folder, RUN_FILES.report) };
  } catch (error) {
    const unsafe = await bench.close().catch((failure: unknown) => failure);
    // The driver and the controllers may know what a capture does not show. Silence may be the rig file's fault.
    const stands =
      playing && (error instanceof DeviceError || (error instanceof TakeError && error.code !== "no-signal"));
    throw keepCaptures(staged, unsafe ?? error, writeRecord, {
      stands,
      whole: record.plans.filter(Boolean).length === groupingsOf(rig).length,
    });
  }
}

function captureKeeper(folder: string, index: number, onTake: (plan: StimulusPlan) => void): KeepCapture {
  const path = join(folder, captureFileName(index));
  return (capture, { plan, replaces }) => {
    if (replaces) renameSync(path, path.replace(/\.wav$/, `.${replaces}.wav`));
    if (plan) onTake(plan);
    writeWav(path, capture);
  };
}

/** Publishes whatever was captured before a failure, marked as refused, and says where in the error. */
export function keepCaptures(
  staged: StagedFolder,
  error: unknown,
  writeRecord: () => void,
  { stands, whole }: { stands: boolean; whole: boolean },
): unknown {
  if (!readdirSync(staged.path).some((name) => name.endsWith(".wav"))) {
    staged.discard();
    return error;
  }
  const known = error instanceof AmbirigError;
  let folder = staged.path;
  try {
    writeRecord();
    const { code, message, findings } = known
      ? error
      : { code: "internal", message: String(error), findings: [] };
    writeRefusal(staged.path, { error: { code, message }, findings, stands });
    folder = staged.commit();
  } catch {
    // On a full disk the folder keeps its `.partial` name, so that it does not look whole.
  }
  if (!(error instanceof Error)) return error;
  const sound = !(error instanceof TakeError || error instanceof DeviceError);
  error.message = `${error.message.replaceAll(staged.path, folder)} What was captured is kept in ${folder}`;
  if (existsSync(join(folder, RUN_FILES.progress))) error.message += "; give that to --resume to go on.";
  else error.message += sound && whole ? ", which `ambirig report` can finish." : ".";
  return error;
}
