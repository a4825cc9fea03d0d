import { existsSync } from "node:fs";
import { extname, resolve } from "node:path";
import { round } from "../dsp/units.js";
import { InputError } from "../errors.js";
import type { Finding } from "../findings.js";
import { takesOf } from "../kinds/index.js";
import { loudnessFindings } from "../measure/stimulus/loudness.js";
import { planStimulus } from "../measure/stimulus/planner.js";
import { renderStimulus } from "../measure/stimulus/render.js";
import type { Rig } from "../rig/rig.js";
import { readStimulusPlan, writeStimulus } from "../store/stimulus-file.js";

export interface WrittenStimulus {
  /** One per take: a rig in groups needs several. */
  paths: string[];
  sampleRate: number;
  channelCount: number;
  levelDbfs: number;
  stimulusSeconds: number;
  findings: Finding[];
}

/** `sweep.wav`, `sweep-2.wav`, … */
export function takePath(path: string, take: number): string {
  const extension = extname(path);
  return take === 0 ? path : `${path.slice(0, path.length - extension.length)}-${take + 1}${extension}`;
}

/** Writes the stimulus, with its plan inside, for a DAW or a recorder to play. */
export function excite(rig: Rig, path: string): WrittenStimulus {
  const plans = takesOf(rig).map(({ programme }) => planStimulus(rig, programme));
  const paths = plans.map((_, take) => resolve(takePath(path, take)));
  // The same stimulus may be written again; any other file could be all that explains a recording.
  plans.forEach((plan, take) => {
    if (existsSync(paths[take]) && !holdsPlan(paths[take], plan.markerSeed)) {
      throw new InputError(
        "file-exists",
        `${paths[take]} exists and is not this stimulus. Choose another name, or move it away.`,
      );
    }
  });
  plans.forEach((plan, take) => writeStimulus(paths[take], renderStimulus(plan), plan));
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
