// A quiet take first, with all the checks and remedies of any other: it proves the cables, and finds each path.
import { isHorizontal } from "../../ambisonics/harmonics.js";
import { TakeError } from "../../errors.js";
import { kindOf, type TakeSetup } from "../../kinds/index.js";
import type { TakeResponses } from "../../measure/model/responses.js";
import { hearsAnything } from "../../measure/response/silence.js";
import type { PlayedSource } from "../../measure/stimulus/plan.js";
import { planStimulus } from "../../measure/stimulus/planner.js";
import { played } from "../../measure/stimulus/render.js";
import type { Excitation, Rig } from "../../rig/rig.js";
import { groupingsOf } from "../../rig/wiring.js";
import type { LevelRecord } from "../../store/level-folder.js";
import { acquireTake, type KeepCapture } from "../run/acquire.js";
import type { Session } from "../run/session.js";

const BELOW_TOP_DB = 20;
const SURVEY_RANGE_DBFS = { least: -50, most: -36 };
/** For another try, when even that overdrives something. */
export const QUIETER_DB = 20;
const SILENT = "Every input is silent. Check that the unit is on, unmuted and cabled as the rig file says.";
const DIRECTIONS = { around: 360, withHeight: 72, elevationStepDeg: 5 };

export const surveyDbfsFor = (topDbfs: number): number =>
  Math.min(topDbfs, SURVEY_RANGE_DBFS.most, Math.max(topDbfs - BELOW_TOP_DB, SURVEY_RANGE_DBFS.least));

export const surveyExcitation = ({ excitation }: Rig, levelDbfs: number): Excitation => ({
  ...excitation,
  type: "sweep",
  directions: undefined,
  levelDbfs,
});

/** Moves `record.surveyDbfs` where it has to. If no level will do, the first refusal says most. */
export async function survey(
  session: Session,
  { programme, wiring }: TakeSetup,
  record: LevelRecord,
  keep: KeepCapture,
): Promise<TakeResponses> {
  const alone = groupingsOf(session.rig).length === 1;
  async function takeAt(levelDbfs: number, inputsMustSound: boolean): Promise<TakeResponses> {
    const excitation = surveyExcitation(session.rig, levelDbfs);
    const { responses, findings } = await acquireTake(session, { ...programme, encoded: [] }, wiring, {
      excitation,
      inputsMustSound,
      // The tones give every figure, so a longer sweep would add nothing.
      isSettled: () => true,
      keep,
    });
    if (alone && !hearsAnything(responses))
      throw new TakeError(
        "no-signal",
        SILENT,
        wiring.inputs.map(({ name }) => name),
      );
    record.surveyDbfs = levelDbfs;
    record.findings.push(...findings);
    return responses;
  }

  try {
    return await takeAt(record.surveyDbfs, alone);
  } catch (error) {
    if (!(error instanceof TakeError)) throw error;
    // The louder one is the level of the other commands' probe, so what wakes for them wakes here.
    const [quieter, louder] = [
      record.surveyDbfs - QUIETER_DB,
      Math.max(record.surveyDbfs, record.topDbfs - BELOW_TOP_DB),
    ];
    const others: Record<string, number[] | undefined> = {
      clipping: [quieter],
      "no-signal": [louder],
      "unsteady-gain": [quieter, louder],
    };
    for (const levelDbfs of others[error.code] ?? []) {
      try {
        return await takeAt(levelDbfs, false);
      } catch (again) {
        if (!(again instanceof TakeError)) throw again;
      }
    }
    throw error;
  }
}

/** Sources from all around, as the rig's kind encodes and plays them. */
export function sourcesAround(rig: Rig, { grouping, programme: { outputs } }: TakeSetup): PlayedSource[] {
  const flat = outputs.every(({ acn }) => acn === null || isHorizontal(acn));
  const excitation = surveyExcitation(rig, rig.excitation.levelDbfs);
  const directions = flat ? DIRECTIONS.around : DIRECTIONS.withHeight;
  const programme = kindOf(rig).programme({ ...rig, excitation: { ...excitation, directions } }, grouping);
  const plan = planStimulus(rig, { ...programme, encoded: [] }, excitation);
  const step = DIRECTIONS.elevationStepDeg;
  const elevations = flat ? [0] : Array.from({ length: 180 / step + 1 }, (_, k) => k * step - 90);
  return programme.encoded.flatMap((source) =>
    elevations.map((elevationDeg) =>
      played(plan, "azimuthDeg" in source ? { ...source, elevationDeg } : source),
    ),
  );
}
