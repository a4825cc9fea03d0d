import type { Distortion, InputNoise, Linearity, Timing } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { Quality } from "../quality/quality.js";
import type { ReferenceComparison } from "../reference/compare.js";
import type { InputStage } from "./encoded/input-stage.js";
import type { Identity } from "./identity/identity.js";
import type { LayoutEstimate } from "./layout/setting.js";
import type { SoundFieldPrediction } from "./sound-field/prediction.js";
import type { Finding } from "../../findings.js";
import type { Verdict, Criterion } from "./criteria/criterion.js";
import type { Nfc } from "./filters/nfc-fit.js";
import type { Shelf } from "./filters/shelf-fit.js";
import type { Polar, Plots } from "./plots/plots.js";
import type { Scope } from "./scene/scope.js";
import type { Subwoofer } from "./subwoofers.js";
import type { MeasuredRig } from "./scene/subset.js";

/** Whether a decoder is Ambisonic, and the figures behind that. */
export interface Judgement {
  verdict: Verdict;
  criteria: Criterion[];
  findings: Finding[];
  nfc: Nfc;
  shelf: Shelf;
  /** Horizontal sources at the terminals: 50, 150, 700 and 3000 Hz. */
  polars: Polar[];
  /** The same at the listener. */
  listenerPolars: Polar[];
  scope: Scope;
  plots: Plots;
}

/** result.json of a decoder run. `findings` holds those of every stage, worst first. */
export interface DecoderResult extends Judgement {
  schemaVersion: 1;
  kind: "decoder";
  /** Where the rig names a `reference`. */
  reference?: ReferenceComparison;
  /** For format `uhj` or `stereo`. Stereo has no criteria, so its verdict is `inconclusive`. */
  inputStage?: InputStage;
  quality: Quality | null;
  layout: LayoutEstimate;
  identity: Omit<Identity, "findings">;
  soundField: SoundFieldPrediction | null;
  /** Speakers with a role are left out of everything above. Only where the rig has a subwoofer. */
  subwoofers?: Subwoofer[];
  timing: Timing;
  validBandHz: { lowHz: number; highHz: number };
  linearity: Linearity;
  speakers: { name: string; noise: InputNoise; distortion: Distortion | null }[];
  provenance: Provenance;
}

/** A decoder with all that is known of it. */
export interface AnalysedDecoder extends MeasuredRig {
  result: DecoderResult;
}
