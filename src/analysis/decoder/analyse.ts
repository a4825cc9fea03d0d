import { type Finding, worstFirst } from "../../findings.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { DecoderRig } from "../../rig/rig.js";
import { gradeDecoder } from "../quality/quality.js";
import { compareWithReference } from "../reference/compare.js";
import { diagnose } from "./diagnosis/diagnose.js";
import { analyseEncoded } from "./encoded-decoder.js";
import { asBFormat } from "./encoded/equivalent.js";
import { identifyDecoder } from "./identity/identify.js";
import { judgeDecoder } from "./judge.js";
import { estimateLayout } from "./layout/estimate.js";
import { withoutAdvice } from "./layout/setting.js";
import type { DecoderResult } from "./result.js";
import { fullRange, type MeasuredRig } from "./scene/subset.js";
import { predictSoundField } from "./sound-field/predict.js";
import { judgeSubwoofers } from "./subwoofers.js";

/** `bass` are the findings on the subwoofers. */
function analyseBFormat(
  { measurement, rig }: MeasuredRig,
  bass: Finding[],
): ReturnType<typeof analyseEncoded> & Pick<DecoderResult, "reference"> {
  const main = fullRange({ measurement, rig });
  const judgement = judgeDecoder(main.measurement, main.rig);
  const { findings: identityFindings, ...identity } = identifyDecoder(main.measurement, main.rig);
  const layout = estimateLayout(main.measurement, main.rig);
  const directionFailed = judgement.criteria.some(
    ({ id, status }) => id === "direction" && status === "fail",
  );
  const own = rig.reference && compareWithReference(measurement, rig, rig.reference);
  // The file says what is meant, which the diagnosis can only guess.
  const isCompared = own !== undefined && own.comparison.matches !== null;
  const findings = worstFirst([
    ...measurement.findings,
    ...(own?.findings ?? []),
    ...(isCompared ? [] : diagnose(main.measurement, main.rig, layout, directionFailed)),
    ...bass,
    ...identityFindings.filter(({ code }) => !isCompared || code !== "component-ignored"),
    ...judgement.findings,
  ]);
  const has = (wanted: string): boolean => findings.some(({ code }) => code === wanted);
  const asDesigned = !has("wrong-matrix") && (has("other-design") || own?.comparison.matches === true);
  return {
    ...judgement,
    findings,
    ...(own && { reference: own.comparison }),
    quality: gradeDecoder(main.measurement, main.rig, findings),
    layout: asDesigned ? withoutAdvice(layout) : layout,
    identity,
  };
}

/** From the transfer matrix to everything that result.json holds. */
export function analyseDecoder(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  provenance: Provenance,
): DecoderResult {
  const whole = { measurement: asBFormat({ measurement, rig }), rig };
  const main = fullRange(whole);
  const { subwoofers, findings: bass } = judgeSubwoofers(whole);
  const found = (rig.encoding ? analyseEncoded : analyseBFormat)({ measurement, rig }, bass);
  const { timing, validBandHz, linearity, speakers } = measurement;
  return {
    schemaVersion: 1,
    kind: "decoder",
    ...found,
    soundField:
      rig.encoding === "stereo" ? null : predictSoundField(main.measurement, main.rig, found.nfc.distanceM),
    ...(subwoofers.length > 0 && { subwoofers }),
    timing,
    validBandHz,
    linearity,
    speakers,
    provenance,
  };
}
