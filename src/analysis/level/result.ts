import type { Direction } from "../../ambisonics/geometry.js";
import type { Finding } from "../../findings.js";
import type { Channel } from "../../measure/level/channels.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { CheckStatus } from "../limits.js";
import type { Figure } from "../rounding.js";

/** What ended a channel's clean range. Only `unit` gives a `clipDbfs`, and `level` is the rig's levelDbfs. */
export type LimitedBy =
  | "unit"
  | "level"
  | "interface-output"
  | "interface-input"
  | "other-feed"
  | "compression"
  | "distortion"
  | "noise"
  | "unsteady"
  | "no-signal";

export interface LevelStep {
  /** Played, peak. */
  levelDbfs: number;
  /** Captured over played, with the interface in it. */
  gainDb: number;
  thdPercent: number;
  /** What noise alone would read as THD. */
  thdFloorPercent: number;
  thdnPercent: number;
  capturedPeakDbfs: number;
}

export interface LevelCheck {
  id: "minClipDbfs" | "minDynamicRangeDb" | "maxNoiseDbfs" | "maxGainChangeDb";
  status: CheckStatus;
  value: Figure;
  limit: number;
}

export interface LevelChannel extends Pick<Channel, "name" | "type" | "input" | "heardAt" | "source"> {
  /** The played peak level at which harmonics 2 to 5 reach 1 %; null if the unit does not make them. */
  clipDbfs: Figure;
  clipUncertaintyDb: Figure;
  /** `clipDbfs`, or else the highest level that was seen to be below 1 %. */
  cleanToDbfs: Figure;
  limitedBy: LimitedBy;
  /** The `other-feed`, which was far into clipping. */
  overdrives?: string;
  /** The median below clipping, and how far it changes there. */
  gainDb: Figure;
  gainChangeDb: Figure;
  /** RMS at the input, 20 Hz to 20 kHz, with any hum. */
  noiseDbfs: Figure;
  noiseADbfs: Figure;
  humDbfs: Figure;
  /** From the tone at `cleanToDbfs` down to the noise: a lower bound where there is no `clipDbfs`. */
  dynamicRangeDb: Figure;
  dynamicRangeADb: Figure;
  checks: LevelCheck[];
  steps: LevelStep[];
}

export interface LevelResult {
  schemaVersion: 1;
  kind: "level";
  /** Every limit is met, and no finding is an error. */
  passed: boolean;
  summary: string;
  frequencyHz: number;
  /** The most that was allowed to be played. */
  levelDbfs: number;
  /** The channel that clips first, and for a decoder's feed the source direction that does it. */
  worst: { name: string; clipDbfs: number; source?: Direction } | null;
  channels: LevelChannel[];
  /** The interface alone. */
  loopback: LevelChannel | null;
  findings: Finding[];
  provenance: Provenance;
}
