import { analyseBinaural } from "../../analysis/binaural/analyse.js";
import { compareBinaural } from "../../analysis/compare/kinds/binaural.js";
import type { BinauralResult } from "../../analysis/binaural/result.js";
import { assembleMatrix } from "../../measure/assemble/matrix.js";
import type { Matrix } from "../../measure/model/measurement.js";
import { cueSections } from "../../report/pages/binaural/figures.js";
import { binauralPage } from "../../report/pages/binaural/page.js";
import { seriesOf } from "../../report/pages/compare/responses.js";
import { binauralText } from "../../report/terminal/binaural.js";
import type { BinauralRig } from "../../rig/binaural.js";
import type { Kind } from "../kind/kind.js";
import { matrixPaths, matrixProgramme } from "../kind/matrix.js";
import { type BinauralFile, binauralKeys, binauralRig } from "./rig.js";

/** A matrix of transfer functions from B-format components to two ears. */
export const binaural: Kind<BinauralFile, BinauralRig, Matrix, BinauralResult> = {
  name: "binaural",
  command: "measure",
  keys: binauralKeys,
  rigOf: binauralRig,
  programme: matrixProgramme("field"),
  assemble: assembleMatrix,
  ...matrixPaths,
  analyse: ({ measurement, rig, provenance }) => analyseBinaural(measurement, rig, provenance),
  passed: ({ verdict, findings }) =>
    verdict === "sound" && findings.every(({ severity }) => severity !== "error"),
  text: binauralText,
  page: binauralPage,
  compare(stored) {
    const runs = stored.map((run) => ({ ...run, result: binaural.analyse(run, run.folder) }));
    const drawn = runs.map(({ label, result }, run) => ({ ...result, series: seriesOf(label, run) }));
    return { ...compareBinaural(runs), plots: cueSections(drawn) };
  },
};
