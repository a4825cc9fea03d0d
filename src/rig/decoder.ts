import type { Encoding } from "../ambisonics/uhj.js";
import type { Loudspeaker } from "../ambisonics/geometry.js";
import type { ReferenceFile } from "../formats/reference/reference-file.js";
import type { MatrixRig, Receiver } from "./base.js";
import type { DesignConfig } from "./design-schema.js";

export interface DecoderRig extends MatrixRig {
  kind: "decoder";
  /**
   * For `format: uhj` or `stereo`. The components are then L, R, T and Q, in that order and with an `acn` of -1,
   * and `format` is that of the B-format which they stand for.
   */
  encoding?: Encoding;
  speakers: DecoderSpeaker[];
  criteria: CriteriaLimits;
  design: DesignConfig;
  reference?: Reference;
}

/** What the unit is meant to do, from its own file. The matrices are for the rig's format. */
export interface Reference extends Pick<ReferenceFile, "readings" | "orderGains"> {
  /** The path as written. */
  name: string;
  /** The row of the file that feeds each speaker. One with a role may have none. */
  rows: { speaker: string; row: number }[];
  /** Speakers that the file has somewhere else. */
  misplaced: string[];
}

export type DecoderSpeaker = Loudspeaker & Receiver;

/** The rig without its subwoofers and unused feeds: the layout that sources are steered on. */
export const fullRangeOf = (rig: DecoderRig): DecoderRig => ({
  ...rig,
  speakers: rig.speakers.filter(({ role }) => !role),
});

export interface CriteriaLimits {
  directionDeg: number;
  lfVelocityMin: number;
  lfVelocityMax: number;
  hfEnergyPercent: number;
  phaseMatch: number;
  nfcPhaseDeg: number;
}

/** Gerzon gives no tolerances; these are ambirig's. */
export const DEFAULT_CRITERIA: CriteriaLimits = {
  directionDeg: 5,
  lfVelocityMin: 0.9,
  lfVelocityMax: 1.1,
  hfEnergyPercent: 97,
  phaseMatch: 0.1,
  nfcPhaseDeg: 10,
};
