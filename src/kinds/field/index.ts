import { compareFields } from "../../analysis/compare/kinds/field.js";
import { analyseField } from "../../analysis/field/analyse.js";
import type { FieldResult } from "../../analysis/field/result.js";
import { assembleField, condenseField } from "../../measure/assemble/field.js";
import type { Matrix } from "../../measure/model/measurement.js";
import { fieldSections } from "../../report/pages/field/compare.js";
import { fieldPage } from "../../report/pages/field/page.js";
import { fieldText } from "../../report/terminal/field.js";
import type { FieldRig } from "../../rig/field.js";
import type { Kind } from "../kind/kind.js";
import { matrixPaths, matrixProgramme } from "../kind/matrix.js";
import { fieldKeys, type FieldFile } from "./keys.js";
import { fieldRig } from "./rig.js";

/** A matrix of transfer functions from B-format components to microphones in the room. */
export const field: Kind<FieldFile, FieldRig, Matrix, FieldResult> = {
  name: "field",
  command: "measure",
  keys: fieldKeys,
  rigOf: fieldRig,
  programme: matrixProgramme("field"),
  condense: condenseField,
  assemble: assembleField,
  ...matrixPaths,
  analyse: ({ measurement, rig, provenance }) => analyseField(measurement, rig, provenance),
  passed: ({ verdict }) => verdict === "measured",
  text: ({ result, reportPath }) => fieldText(result, reportPath),
  page: ({ result, rig }) => fieldPage(result, rig),
  compare(stored) {
    const differences = compareFields(stored);
    return { ...differences, plots: fieldSections(differences.runs, differences.maps) };
  },
};
