import type { MicrophoneCalibration } from "../formats/microphone.js";
import type { MatrixRig, Receiver } from "./base.js";
import type { DecoderSpeaker, Reference } from "./decoder.js";
import type { DesignConfig } from "./design-schema.js";

export interface FieldRig extends MatrixRig {
  kind: "field";
  /** One for each place: a microphone that is moved is here once per group. */
  receivers: FieldMicrophone[];
  /** Where the loudspeakers stand, if the rig says so; otherwise empty. Their inputs only number them. */
  speakers: DecoderSpeaker[];
  design: DesignConfig;
  reference?: Reference;
  /** How much of the sound after its arrival is analysed. By default, up to the first reflection. */
  windowMs?: number;
}

/** In metres from the centre, to the front and to the left. */
export interface Place {
  xM: number;
  yM: number;
}

export const apartM = (a: Place, b: Place = { xM: 0, yM: 0 }): number =>
  Math.sqrt((a.xM - b.xM) ** 2 + (a.yM - b.yM) ** 2);

export interface FieldMicrophone extends Receiver, Place {
  /** Both are taken out of what it measures. */
  sensitivityDb?: number;
  calibration?: MicrophoneCalibration;
}
