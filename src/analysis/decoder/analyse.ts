import { worstFirst } from "../../findings.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { DecoderRig } from "../../rig/rig.js";
import { identifyDecoder } from "./identity/identify.js";
import { judgeDecoder } from "./judge.js";
import { diagnose } from "./diagnosis/diagnose.js";
import { estimateLayout } from "./layout/estimate.js";
import type { DecoderResult } from "./result.js";
import { predictSoundField } from "./sound-field/predict.js";

/** From the transfer matrix to everything that result.json holds. */
export function analyseDecoder(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  provenance: Provenance,
): DecoderResult {
  const judgement = judgeDecoder(measurement, rig);
  const { findings: identityFindings, ...identity } = identifyDecoder(measurement, rig);
  const layout = estimateLayout(measurement, rig);
  const directionFailed = judgement.criteria.some(
    ({ id, status }) => id === "direction" && status === "fail",
  );
  const { timing, validBandHz, linearity, speakers } = measurement;
  return {
    schemaVersion: 1,
    kind: "decoder",
    ...judgement,
    findings: worstFirst([
      ...measurement.findings,
      ...diagnose(measurement, rig, layout, directionFailed),
      ...identityFindings,
      ...judgement.findings,
    ]),
    layout,
    identity,
    soundField: predictSoundField(measurement, rig, judgement.nfc.distanceM),
    timing,
    validBandHz,
    linearity,
    speakers,
    provenance,
  };
}
