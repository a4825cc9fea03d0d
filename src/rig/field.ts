import type { Loudspeaker } from "../ambisonics/geometry.js";
import type { MatrixRig, Receiver } from "./base.js";
import type { DesignConfig } from "./design-schema.js";

export interface FieldRig extends MatrixRig {
  kind: "field";
  receivers: FieldMicrophone[];
  /** Where the loudspeakers stand, if the rig says so; otherwise empty. */
  speakers: Loudspeaker[];
  design: DesignConfig;
}

/** In metres from the centre, to the front and to the left. */
export interface FieldMicrophone extends Receiver {
  xM: number;
  yM: number;
}
