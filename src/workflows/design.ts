import { resolve } from "node:path";
import { designDecoder } from "../ambisonics/design/design.js";
import { orderOf } from "../ambisonics/harmonics.js";
import { type DesignResult, designResult } from "../analysis/design/result.js";
import { InputError } from "../errors.js";
import { caution, type Finding } from "../findings.js";
import { ambdecOfDesign } from "../formats/ambdec/design.js";
import { ambdecObstacle, formatAmbdec, MAX_AMBDEC_ORDER } from "../formats/ambdec/write.js";
import { formatIem } from "../formats/iem/write.js";
import { writeFileAtomic } from "../io/atomic.js";
import { jsonText } from "../io/json.js";
import { refuseExistingFiles, writeNewFolder } from "../io/new-files.js";
import { renderDesignReport } from "../report/pages/design.js";
import { DEFAULT_CRITERIA, type DecoderRig, type Rig } from "../rig/rig.js";

/** Nothing is written without one of these, and nothing is overwritten. */
export interface DesignOptions {
  /** A new or empty folder, for design.json, decoder.ambdec, decoder-iem.json and report.html. */
  outDir?: string;
  ambdecPath?: string;
  iemPath?: string;
}

export interface DesignRun {
  result: DesignResult;
  /** Absolute paths of all that was written. */
  files: string[];
}

/** The decoder that the rig's layout should have. The rig's interface is never opened. */
export function design(given: Rig, { outDir, ambdecPath, iemPath }: DesignOptions = {}): DesignRun {
  const rig: Rig =
    given.kind === "seat" || (given.kind === "field" && given.speakers.length > 0)
      ? { criteria: DEFAULT_CRITERIA, ...given, kind: "decoder" }
      : given;
  if (rig.kind !== "decoder") {
    const fix =
      rig.kind === "field"
        ? "Add layout or speakers."
        : "Use a rig with `outputs`, the components to decode, and speaker positions.";
    throw new InputError(
      "wrong-kind",
      `"${rig.name}" is a ${rig.kind} rig, which has no speakers and components to design for. ${fix}`,
    );
  }
  if (rig.encoding)
    throw new InputError("wrong-kind", "A design is for B-format. Use format: fuma, and outputs W, X and Y.");
  refuseExistingFiles([ambdecPath, iemPath]);
  const result = designResult(rig);
  const ambdec =
    (outDir ?? ambdecPath) === undefined ? undefined : renderAmbdec(rig, ambdecPath !== undefined);
  const inputs = rig.speakers.map(({ input }) => input);
  const iem = (outDir ?? iemPath) === undefined ? undefined : formatIem(result, rig.name, inputs);
  result.findings.push(...(ambdec?.findings ?? []), ...(iem?.findings ?? []));

  const files =
    outDir === undefined
      ? []
      : writeNewFolder(outDir, {
          "design.json": `${jsonText(result)}\n`,
          "decoder.ambdec": ambdec?.text,
          "decoder-iem.json": iem?.text,
          "report.html": renderDesignReport(result),
        });
  for (const [path, text] of [
    [ambdecPath, ambdec?.text],
    [iemPath, iem?.text],
  ]) {
    if (path === undefined || text === undefined) continue;
    writeFileAtomic(path, text, { overwrite: false });
    files.push(resolve(path));
  }
  return { result, files };
}

/** Above third order, AmbDec gets the third-order design: the weights of a higher one would not suit it. */
function renderAmbdec(rig: DecoderRig, required: boolean): { text?: string; findings: Finding[] } {
  const components = rig.components.filter(({ acn }) => orderOf(acn) <= MAX_AMBDEC_ORDER);
  const lowered = designDecoder({ ...rig, components });
  const decoder = ambdecOfDesign(lowered, rig.name);
  const warning = (message: string): Finding => caution("ambdec-limit", [], message);
  const obstacle = ambdecObstacle(decoder.speakers);
  if (obstacle && !required) return { findings: [warning(`There is no decoder.ambdec. ${obstacle}`)] };
  const { text, findings } = formatAmbdec(decoder);
  const message = `AmbDec ends at third order, so the .ambdec file holds this layout's design for order ${lowered.order}.`;
  if (components.length < rig.components.length) findings.push(warning(message));
  return { text, findings };
}
