import { dirname } from "node:path";
import { findingLines } from "../../report/terminal/findings.js";
import { counted } from "../../text/numbers.js";
import { printable } from "../../text/quote.js";
import type { AmbdecFit } from "../../workflows/export/ambdec.js";
import { exportRun } from "../../workflows/export/export.js";
import type { Outcome } from "../shell/context.js";

interface ExportFlags {
  ambdec?: string;
  frd?: string;
}

export function run([folder]: string[], flags: ExportFlags): Promise<Outcome> {
  const result = exportRun(folder, { ambdecPath: flags.ambdec, frdDir: flags.frd });
  const { files, ambdec, findings } = result;
  const frd = ambdec ? files.slice(0, -1) : files;
  const lines = [
    ...(frd.length > 0 ? [`Wrote ${counted(frd.length, "FRD file")} in ${dirname(frd[0])}`] : []),
    ...(ambdec ? [`Wrote ${files[files.length - 1]}`, `  ${fitText(ambdec)}`] : []),
  ];
  return Promise.resolve({
    json: result,
    text: [...lines.map(printable), ...findingLines(findings)].join("\n"),
  });
}

function fitText({ crossoverHz, nfc, delayCompensation, errorPercent }: AmbdecFit): string {
  const parts = [
    crossoverHz === null ? "One band" : `Two bands that cross at ${crossoverHz} Hz`,
    { none: "no NFC", input: "NFC", output: "NFC for each speaker" }[nfc],
    ...(delayCompensation ? ["delay compensation"] : []),
  ];
  return `${parts.join(", ")}; ${errorPercent} % from the measured responses.`;
}
