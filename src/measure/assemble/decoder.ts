import type { DecoderRig } from "../../rig/rig.js";
import type { DecoderMeasurement } from "../model/measurement.js";
import type { Joined } from "./join.js";
import { assembleMatrix } from "./matrix.js";
import { repeatedGroupFindings } from "./repeated-groups.js";

export function assembleDecoder(rig: DecoderRig, takes: Joined): DecoderMeasurement {
  const matrix = assembleMatrix(rig, takes);
  return {
    ...matrix,
    kind: "decoder",
    findings: [...repeatedGroupFindings(rig, takes.parts), ...matrix.findings],
  };
}
