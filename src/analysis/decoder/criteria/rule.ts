import type { CriteriaLimits, DecoderRig } from "../../../rig/rig.js";
import type { InputStage } from "../encoded/input-stage.js";
import type { Shelf } from "../filters/shelf-fit.js";
import type { Identity } from "../identity/identity.js";
import type { LayoutEstimate } from "../layout/setting.js";
import type { Scene } from "../scene/scene.js";
import type { Later } from "../scene/walk.js";
import type { Criterion } from "./criterion.js";
import type { BandHz, Estimate, Hearing } from "./worst-case.js";

/** All there is to one criterion: what it measures, its limits, its words and its advice. */
export interface Rule extends Pick<Criterion, "unit"> {
  name: string;
  /** What is measured, in a few words. */
  measure: string;
  bandHz: BandHz;
  /** One, or the two ends of a range. */
  bounds: Bound[];
  /** Why it does not apply, if it does not. */
  skipped?(scene: Scene): string | false;
  /** On a value that looks too good to be true, from the low end of its interval. */
  remark?(low: number): { brief: string; sentence: string } | undefined;
  /** The codes of findings that give the cause and the fix of a failure, so that `advice` is not needed. */
  explainedBy: string[];
  advice(found: Found, criterion: Criterion, rig: DecoderRig): string;
}

export interface Bound extends Pick<Criterion, "comparison"> {
  key: keyof CriteriaLimits;
  estimate(hearing: Hearing, bandHz: BandHz): Later<Estimate>;
  /** What was found, given the value, its place and the vector that has it. */
  says(value: string, place: string, vector: string): string;
}

/** What else is known of the decoder when advice is given. */
export interface Found {
  layout: LayoutEstimate;
  identity: Omit<Identity, "findings">;
  shelf: Shelf;
  inputStage?: InputStage;
}
