import { resolve } from "node:path";
import { InputError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import { writeFileAtomic } from "../../io/atomic.js";
import { refuseExistingFiles, writeNewFolder } from "../../io/new-files.js";
import { reopenRun } from "../run/stored-run.js";
import { type AmbdecFit, measuredAmbdec } from "./ambdec.js";
import { frdFiles } from "./frd.js";

/** At least one is needed. Nothing is overwritten. */
export interface ExportOptions {
  ambdecPath?: string;
  /** A new or empty folder. */
  frdDir?: string;
}

export interface ExportResult {
  /** Absolute paths of all that was written. */
  files: string[];
  ambdec: AmbdecFit | null;
  findings: Finding[];
}

/** Writes a stored run for other programs: the decoder for AmbDec, the responses for Room EQ Wizard. */
export function exportRun(folder: string, { ambdecPath, frdDir }: ExportOptions): ExportResult {
  if (ambdecPath === undefined && frdDir === undefined) {
    throw new InputError("usage", "Nothing to export. Give --ambdec FILE, --frd DIR or both.");
  }
  refuseExistingFiles([ambdecPath]);
  const { rig, measurement, provenance } = reopenRun(folder);
  const description = `${provenance.simulated ? "Simulated" : "Measured"} by ambirig on ${provenance.date.slice(0, 10)}: ${rig.name}`;

  let ambdec: ReturnType<typeof measuredAmbdec> | undefined;
  if (ambdecPath !== undefined) {
    if (rig.kind !== "decoder" || measurement.kind !== "decoder") {
      const found =
        rig.kind === "chain" ? "a chain, which has no decoder" : "ears or microphones, not of feeds";
      throw new InputError("wrong-kind", `${folder} is the run of ${found}. Use --frd for its responses.`);
    }
    ambdec = measuredAmbdec(measurement, rig, description);
  }
  const files = frdDir === undefined ? [] : writeNewFolder(frdDir, frdFiles(measurement, description));
  if (ambdec && ambdecPath !== undefined) {
    writeFileAtomic(ambdecPath, ambdec.text, { overwrite: false });
    files.push(resolve(ambdecPath));
  }
  // What the checks said of the take holds for the exported numbers too.
  const doubts = measurement.findings.filter(({ severity }) => severity !== "info");
  return { files, ambdec: ambdec?.fit ?? null, findings: [...doubts, ...(ambdec?.findings ?? [])] };
}
