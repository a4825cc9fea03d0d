import { join } from "node:path";
import { analyseLevel } from "../../analysis/level/analyse.js";
import { clipOf, stepsOf } from "../../analysis/level/ladder.js";
import type { LevelResult } from "../../analysis/level/result.js";
import { needsCalibration } from "../../devices/backends.js";
import type { Audio } from "../../dsp/audio.js";
import { InputError } from "../../errors.js";
import { writeWav } from "../../formats/wav/write.js";
import { stageFolder, writeFileAtomic } from "../../io/atomic.js";
import { writeJson } from "../../io/json.js";
import { takesOf } from "../../kinds/index.js";
import { parseRig } from "../../kinds/load.js";
import { feedChannels, loopbackChannel, outputChannels } from "../../measure/level/channels.js";
import { readExcerpt } from "../../measure/level/reading.js";
import { mediumOf } from "../../measure/level/tone.js";
import { softwareVersion } from "../../package.js";
import { levelPage } from "../../report/pages/level.js";
import type { Rig } from "../../rig/rig.js";
import { type Grouping, isPaired } from "../../rig/wiring.js";
import {
  findLevelFolder,
  type LevelRecord,
  readLevelRecord,
  writeLevelRecord,
} from "../../store/level-folder.js";
import { defaultRunFolder, RUN_FILES, upholdRefusal } from "../../store/run-folder.js";
import { cablingInstruction, handiestOrder } from "../run/groups.js";
import type { RunOptions } from "../run/options.js";
import { keepCaptures } from "../run/record.js";
import { type Session, withSession } from "../run/session.js";
import { stepper } from "./steps.js";
import { QUIETER_DB, sourcesAround, survey, surveyDbfsFor, surveyExcitation } from "./survey.js";

export interface LevelRun {
  rig: Rig;
  result: LevelResult;
  folder: string;
  reportPath: string;
}

const LAST_CAPTURE = "last-capture.wav";

/** Steps a 1 kHz tone up to the rig's levelDbfs and writes a run folder. A limit that fails resolves, with `passed` false. */
export async function level(rig: Rig, options: RunOptions = {}): Promise<LevelRun> {
  if (rig.kind === "field" || rig.kind === "seat") {
    throw new InputError(
      "wrong-kind",
      "The microphones of this rig hear all speakers at once, so none could be stopped as it clips. " +
        "Use a rig that captures the decoder's feeds, or one with `kind: chain` for the loudspeakers.",
    );
  }
  return withSession(rig, options, async (session) => {
    const { audio, bench } = session;
    const staged = stageFolder(options.outDir ?? defaultRunFolder(`${rig.name} level`));
    const record: LevelRecord = {
      date: new Date().toISOString(),
      backend: rig.interface.backend,
      device: audio.device,
      sampleRate: rig.sampleRate,
      medium: mediumOf(rig),
      surveyDbfs: surveyDbfsFor(rig.excitation.levelDbfs),
      topDbfs: rig.excitation.levelDbfs,
      findings: [...(audio.findings ?? [])],
      source: rig.source,
      channels: [],
    };
    const writeRecord = (): void => {
      writeLevelRecord(staged.path, record);
      const log = bench.log();
      if (log.length > 0) writeFileAtomic(join(staged.path, RUN_FILES.serialLog), `${log.join("\n")}\n`);
    };
    let last: Audio | undefined;
    try {
      await playGroups(session, record, (capture) => (last = capture));
      await bench.close();
      writeRecord();
      return runIn(rig, finish(rig, record, staged.path), staged.commit());
    } catch (error) {
      const unsafe = await bench.close().catch((failure: unknown) => failure);
      try {
        if (last) writeWav(join(staged.path, LAST_CAPTURE), last);
      } catch {
        // A full disk must not hide why the run ended.
      }
      throw keepCaptures(staged, unsafe ?? error, writeRecord, { stands: true, whole: false });
    }
  });
}

async function playGroups(
  session: Session,
  record: LevelRecord,
  keep: (capture: Audio) => void,
): Promise<void> {
  const { rig, bench } = session;
  const setups = takesOf(rig);
  const step = stepper(session, record, keep);
  let before: Grouping | undefined;
  for (const index of handiestOrder(rig)) {
    const setup = setups[index];
    await bench.selectGrouping(setup.grouping, cablingInstruction(rig, setup.grouping, before));
    before = setup.grouping;
    let take = await survey(session, setup, record, keep);

    // With inputs in groups, a component is measured in the first that carries it.
    const fresh = [...loopbackChannel(rig, take), ...outputChannels(rig, take)].filter(
      ({ name, type }) =>
        !record.channels.some((done) => done.name === name && done.type === type && done.steps.length > 0),
    );
    // A decoder's tone reaches all of its feeds.
    const feeds = isPaired(rig) ? [] : take.inputs;
    let soonestDbfs = Infinity;
    for (const channel of fresh)
      soonestDbfs = Math.min(soonestDbfs, clipOf(stepsOf(await step(channel, feeds)))?.value ?? Infinity);
    if (isPaired(rig) || setup.grouping.outputGroup !== setups[0].grouping.outputGroup) continue;

    // Paths that were found while clipping would point to the wrong source.
    if (soonestDbfs < record.surveyDbfs) {
      record.surveyDbfs = Math.round(soonestDbfs - QUIETER_DB / 2);
      take = await survey(session, setup, record, keep);
    }
    for (const channel of feedChannels(rig, take, sourcesAround(rig, setup))) await step(channel, feeds);
  }
}

/** Analyses the excerpts, and writes the report and the result into `folder`. */
function finish(rig: Rig, record: LevelRecord, folder: string): LevelResult {
  const { date, backend, device, sampleRate, medium, topDbfs, findings } = record;
  const channels = record.channels.map(({ steps, ...channel }) => ({
    ...channel,
    attempts: steps.map(({ excerpt, ...step }) => ({
      ...step,
      reading: excerpt && readExcerpt(excerpt, sampleRate, medium),
    })),
  }));
  const provenance = {
    rigName: rig.name,
    date,
    softwareVersion: softwareVersion(),
    backend,
    simulated: backend === "simulated",
    device,
    sampleRate,
    excitation: surveyExcitation(rig, record.surveyDbfs),
    calibration: null,
  };
  const hasConverters = backend === "simulated" || needsCalibration(rig);
  const result = analyseLevel({ channels, topDbfs, hasConverters, findings, provenance }, rig);
  writeFileAtomic(join(folder, RUN_FILES.report), levelPage(result));
  writeJson(join(folder, RUN_FILES.result), result);
  return result;
}

const runIn = (rig: Rig, result: LevelResult, folder: string): LevelRun => ({
  rig,
  result,
  folder,
  reportPath: join(folder, RUN_FILES.report),
});

/** Analyses a stored level run again, with the limits in its rig.yaml as they now stand, and rewrites its results. */
export function reportLevel(path: string): LevelRun {
  const folder = findLevelFolder(path);
  if (folder === undefined)
    throw new InputError("not-a-run", `${path} is not a folder that \`ambirig level\` wrote. Name one.`);
  upholdRefusal(folder);
  const record = readLevelRecord(folder);
  const rig = parseRig(record.source, join(folder, RUN_FILES.rig));
  return runIn(rig, finish(rig, record, folder), folder);
}
