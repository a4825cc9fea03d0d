import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { round } from "../dsp/units.js";
import { InputError } from "../errors.js";
import type { Finding } from "../findings.js";
import { takesOf } from "../kinds/index.js";
import { loudnessFindings } from "../measure/stimulus/loudness.js";
import { planStimulus } from "../measure/stimulus/planner.js";
import { renderStimulus } from "../measure/stimulus/render.js";
import type { Rig } from "../rig/rig.js";
import { readStimulusPlan, writeStimulus } from "../store/stimulus-file.js";
import { stimulusPaths } from "./take-files.js";

export interface WrittenStimulus {
  /** One per take, or one for all the takes of a field. */
  paths: string[];
  sampleRate: number;
  channelCount: number;
  levelDbfs: number;
  stimulusSeconds: number;
  findings: Finding[];
}

/** Writes the stimulus, with its plan inside, for a DAW or a recorder to play. */
export function excite(rig: Rig, path: string): WrittenStimulus {
  const plans = takesOf(rig).map(({ programme }) => planStimulus(rig, programme));
  const paths = [...new Set(stimulusPaths(resolve(path), rig, plans))];
  // The same stimulus may be written again; any other file could be all that explains a recording.
  paths.forEach((file, take) => {
    if (existsSync(file) && !holdsPlan(file, plans[take].markerSeed)) {
      throw new InputError(
        "file-exists",
        `${file} exists and is not this stimulus. Choose another name, or move it away.`,
      );
    }
  });
  paths.forEach((file, take) => writeStimulus(file, renderStimulus(plans[take]), plans[take]));
  const [{ sampleRate, channelCount, levelDbfs }] = plans;
  const frames = plans.reduce((total, { frameCount }) => total + frameCount, 0);
  return {
    paths,
    sampleRate,
    channelCount,
    levelDbfs,
    stimulusSeconds: round(frames / sampleRate, 3),
    findings: loudnessFindings(levelDbfs),
  };
}

function holdsPlan(path: string, markerSeed: number): boolean {
  try {
    return readStimulusPlan(path).markerSeed === markerSeed;
  } catch {
    return false;
  }
}
