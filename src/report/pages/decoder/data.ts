import type { Format } from "../../../ambisonics/conventions.js";
import type { Direction, Loudspeaker } from "../../../ambisonics/geometry.js";
import type { Encoding } from "../../../ambisonics/uhj.js";
import type { DirectionCurves } from "../../../analysis/decoder/plots/plots.js";
import type { Position } from "../../../analysis/decoder/scene/scene.js";
import type { Measurement } from "../../../measure/model/measurement.js";
import type { Figure } from "../../../analysis/rounding.js";

/** Little-endian 32-bit floats in base64. */
export type Packed = string;

/** The figures that browser/decoder works out when they come into view. */
export type DecoderView =
  "glance" | "polars" | "vertical-polars" | "responses" | "matrix" | "pressure-velocity" | "impulses";

/** What the decoder page hands to its script. */
export interface DecoderData {
  format: Format;
  /** The components are then L, R, T and Q. */
  encoding?: Encoding;
  components: { name: string; acn: number }[];
  /** With the distances that the criteria were judged at. */
  speakers: Loudspeaker[];
  /** The places among them of those without a role, which alone make the vectors. */
  fullRange: number[];
  speedOfSoundMps: number;
  sampleRate: number;
  directionLimitDeg: number;
  frequenciesHz: number[];
  validBandHz: Measurement["validBandHz"];
  /** The places in `frequenciesHz` that sliders stop at. */
  stops: number[];
  commonDelaySeconds: number;
  /** [speaker][component][re, im, sigma][frequency]. */
  matrix: Packed;
  /** [speaker][component][re, im][stop]. */
  ideal: Packed;
  /** Empty unless directions were really measured. */
  directions: Direction[];
  /** [speaker][direction][re, im][stop]. */
  directionGains: Packed;
  /** At each stop, for the least certain direction. */
  vectorUncertainty: Record<Position, Record<"rV" | "rE", Figure[]>>;
  pressureVelocity: { frequenciesHz: number[]; curves: DirectionCurves[]; untrusted: boolean[] };
  /** [speaker][component]: thinned, as pairs of frame and value. */
  impulses: Packed[][];
}
