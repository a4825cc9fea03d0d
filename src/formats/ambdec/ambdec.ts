import type { Format } from "../../ambisonics/conventions.js";
import type { Loudspeaker } from "../../ambisonics/geometry.js";
import { nearFieldCornerHz } from "../../ambisonics/near-field.js";
import type { OutputStage } from "../../ambisonics/two-band.js";
import type { Matrix } from "../../dsp/linalg.js";
import { mean } from "../../dsp/statistics.js";

/** What an .ambdec file holds. */
export interface AmbdecDecoder {
  description: string;
  /** The columns of the matrices. */
  acns: number[];
  /** The format that the matrices are written for. */
  matrixFormat: Format;
  /** The format of the signals; AmbDec converts them to `matrixFormat`. */
  inputFormat: Format;
  speakers: Required<Loudspeaker>[];
  /** `input` has one filter per component, for the mean distance; `output` has each speaker's own. */
  nfc: "none" | "input" | "output";
  delayCompensation: boolean;
  levelCompensation: boolean;
  crossoverHz: number;
  /** The high band against the low band, on top of the order gains. */
  crossoverRatioDb: number;
  /** One band, or the low and the high one. Each matrix is [speaker][component]. */
  bands: { orderGains: number[]; matrix: Matrix }[];
}

/** AmbDec's own, for its NFC and delays: its corner at 2 m is 27.06 Hz. */
export const AMBDEC_SPEED_OF_SOUND_MPS = 340;

/** A file must give these even when nothing depends on them. */
export const UNUSED_CROSSOVER_HZ = 400;
export const UNUSED_DISTANCE_M = 2;

/** AmbDec has one distance per speaker, and derives its NFC, delays and levels from those. */
export interface AmbdecSetup extends Pick<AmbdecDecoder, "nfc" | "delayCompensation" | "levelCompensation"> {
  distancesM: number[];
}

/** With `sampleRate`, the delays are whole samples, as AmbDec's are. */
export function ambdecStages(
  { distancesM, nfc, delayCompensation, levelCompensation }: AmbdecSetup,
  sampleRate?: number,
  speedOfSoundMps = AMBDEC_SPEED_OF_SOUND_MPS,
): OutputStage[] {
  const farthestM = Math.max(...distancesM);
  return distancesM.map((distanceM) => {
    const seconds = delayCompensation ? (farthestM - distanceM) / speedOfSoundMps : 0;
    const nearM = nfc === "input" ? mean(distancesM) : distanceM;
    return {
      gain: levelCompensation ? distanceM / farthestM : 1,
      delaySeconds: sampleRate ? Math.round(seconds * sampleRate) / sampleRate : seconds,
      nfcCornerHz: nfc === "none" ? null : nearFieldCornerHz(nearM, speedOfSoundMps),
    };
  });
}
