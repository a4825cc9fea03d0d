import type { Finding } from "../../findings.js";
import type { Timing } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { CheckStatus } from "../limits.js";
import type { Figure } from "../rounding.js";

/** result.json of a decoder heard through a B-format microphone. One point gives no rE, so there is none. */
export interface SeatResult {
  schemaVersion: 1;
  kind: "seat";
  /** Whether the directions of `band` are the predicted ones. */
  verdict: "as-predicted" | "not-as-predicted" | "inconclusive";
  findings: Finding[];
  /** The decoder that is predicted, in free field: the rig's `reference` file, or if null its `design`. */
  prediction: { reference: string | null };
  reflections: {
    /** After the direct sound; null when none follows closely. */
    firstMs: Figure;
    /** Below this, the figures hold the room's reflections. Null when they do at every frequency. */
    limitHz: Figure;
  };
  /** The mean over the lowest octave that is free of reflections; null if there is none. */
  band: SeatBand | null;
  polars: SeatPolar[];
  /** Means over all sources. */
  curves: { frequenciesHz: number[] } & Record<
    "rV" | "predictedRV" | "errorDeg" | "predictedErrorDeg",
    Figure[]
  >;
  timing: Timing;
  provenance: Provenance;
}

export interface SeatBand {
  lowHz: number;
  highHz: number;
  points: SeatPoint[];
  meanRV: Figure;
  predictedMeanRV: Figure;
  /** Of the source that decides: its angle from the prediction, or from the source if that is less. */
  direction: {
    status: CheckStatus;
    azimuthDeg: number;
    errorDeg: Figure;
    uncertaintyDeg: Figure;
    limitDeg: number;
  };
}

export interface SeatPolar {
  frequencyHz: number;
  withReflections: boolean;
  points: SeatPoint[];
}

/** For a horizontal source. rV is the real part of velocity over pressure. */
export interface SeatPoint {
  azimuthDeg: number;
  rV: Figure;
  rVAzimuthDeg: Figure;
  rVElevationDeg: Figure;
  /** The radius about the vector's tip that noise and the window's length leave. */
  rVUncertainty: Figure;
  predictedRV: Figure;
  predictedAzimuthDeg: Figure;
}
