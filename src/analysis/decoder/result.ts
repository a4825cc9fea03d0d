import type { Distortion, InputNoise, Linearity, Timing } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { Identity } from "./identity.js";
import type { Judgement } from "./judgement.js";
import type { LayoutEstimate } from "../layout/estimate.js";
import type { SoundFieldPrediction } from "../sound-field-types.js";

/** result.json of a decoder run. `findings` holds those of every stage, worst first. */
export interface DecoderResult extends Judgement {
  schemaVersion: 1;
  kind: "decoder";
  layout: LayoutEstimate;
  identity: Omit<Identity, "findings">;
  soundField: SoundFieldPrediction | null;
  timing: Timing;
  validBandHz: { lowHz: number; highHz: number };
  linearity: Linearity;
  speakers: { name: string; noise: InputNoise; distortion: Distortion | null }[];
  provenance: Provenance;
}
