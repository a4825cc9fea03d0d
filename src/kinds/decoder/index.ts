import { compareDecoders } from "../../analysis/compare/kinds/decoder.js";
import { analyseDecoder } from "../../analysis/decoder/analyse.js";
import type { DecoderResult } from "../../analysis/decoder/result.js";
import { assembleDecoder } from "../../measure/assemble/decoder.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import { decoderSections } from "../../report/pages/compare/decoder.js";
import { renderDecoderReport } from "../../report/pages/decoder.js";
import { decoderText } from "../../report/terminal/decoder.js";
import type { DecoderRig } from "../../rig/rig.js";
import type { Kind } from "../kind/kind.js";
import { matrixPaths } from "../kind/matrix.js";
import { decoderProgramme } from "./inputs.js";
import { decoderKeys, type DecoderKeys } from "./keys.js";
import { decoderRig } from "./rig.js";

/** A matrix of transfer functions from B-format, UHJ or stereo to speaker feeds. */
export const decoder: Kind<DecoderKeys, DecoderRig, DecoderMeasurement, DecoderResult> = {
  name: "decoder",
  command: "measure",
  keys: decoderKeys,
  rigOf: decoderRig,
  programme: decoderProgramme,
  assemble: assembleDecoder,
  ...matrixPaths,
  analyse: ({ measurement, rig, provenance }) => analyseDecoder(measurement, rig, provenance),
  passed: ({ verdict, findings, reference, inputStage }) =>
    (verdict === "ambisonic" || inputStage?.format === "stereo") &&
    reference?.matches !== false &&
    findings.every(({ severity }) => severity !== "error"),
  text: decoderText,
  page: renderDecoderReport,
  compare(stored) {
    const runs = stored.map((run) => ({ ...run, result: decoder.analyse(run, run.folder) }));
    const differences = compareDecoders(runs);
    // Stereo has no criteria, and its `inconclusive` would read as a failure.
    const shown = differences.runs.map((run, i) =>
      runs[i].rig.encoding === "stereo" ? { ...run, result: { ...run.result, verdict: "not judged" } } : run,
    );
    return { ...differences, runs: shown, plots: decoderSections(runs, differences.overlays) };
  },
};
