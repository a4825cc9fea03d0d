import type { MatrixRig, Receiver } from "./base.js";

export interface BinauralRig extends MatrixRig {
  kind: "binaural";
  /** The left ear, then the right. */
  receivers: Receiver[];
}
