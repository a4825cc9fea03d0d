import type { Finding } from "../../findings.js";
import type { Matrix } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { Cue } from "../../rig/binaural.js";
import type { CheckStatus } from "../limits.js";
import type { Figure } from "../rounding.js";
import type { MeasuredCue } from "./cues.js";
import type { CueDistance, CueFigures } from "./figures.js";

export interface BinauralCriterion {
  id: "polarity" | "sides" | "itd" | "ild";
  status: CheckStatus;
  value: Figure;
  /** Half of the 95 % interval. */
  uncertainty: Figure;
  unit: string;
  /** Null is no limit. */
  min: Figure;
  max: Figure;
}

export interface Heard<C extends Cue = Cue> {
  cues: C[];
  figures: CueFigures;
}

/** result.json of a binaural run. A decoder that is not linear has `cues` only where they were really played. */
export interface BinauralResult
  extends Heard<MeasuredCue>, Pick<Matrix, "timing" | "validBandHz" | "linearity"> {
  schemaVersion: 1;
  kind: "binaural";
  verdict: "sound" | "faulty" | "inconclusive";
  criteria: BinauralCriterion[];
  findings: Finding[];
  /** The centres of every list of levels. */
  bandsHz: number[];
  /** Where the rig names an `hrtf`. */
  head?: Heard & { name: string; sampleRate: number; directionCount: number };
  ideal?: Heard & { order: number; dimensions: 2 | 3 };
  /** How far each is from the head's own cues. */
  errors?: { measured: CueDistance; ideal: CueDistance };
  ears: Matrix["speakers"];
  provenance: Provenance;
}
