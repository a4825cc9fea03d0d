import type { DesignResult, ResultBand } from "../../analysis/design/result.js";
import { designFacts, designHeadline, titledBands } from "../../analysis/design/summary.js";
import { toDb } from "../../dsp/units.js";
import { loadRig } from "../../kinds/load.js";
import { colours } from "../../report/terminal/colours.js";
import { findingLines } from "../../report/terminal/findings.js";
import { columns } from "../../text/columns.js";
import { fixed } from "../../text/plain.js";
import { printable } from "../../text/quote.js";
import { design } from "../../workflows/design.js";
import type { CommonFlags, Outcome } from "../shell/context.js";

interface DesignFlags extends CommonFlags {
  ambdec?: string;
  iem?: string;
}

/** A matrix with more columns would wrap in a terminal. */
const MAX_COLUMNS = 9;

export function run([rigPath]: string[], flags: DesignFlags): Promise<Outcome> {
  const { result, files } = design(loadRig(rigPath), {
    outDir: flags.out,
    ambdecPath: flags.ambdec,
    iemPath: flags.iem,
  });
  const paragraphs = [
    [
      `${colours.bold(designHeadline(result))}: ${printable(result.rigName)}`,
      ...columns(designFacts(result), { align: "l" }),
    ],
    ...titledBands(result).map((band) => bandLines(result, band)),
    alignmentLines(result),
    findingLines(result.findings),
    files.map((path) => `Wrote ${printable(path)}`),
  ];
  const text = paragraphs.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
  return Promise.resolve({ json: { ...result, files }, text: text.join("\n\n") });
}

function bandLines(
  { speakers, components, order }: DesignResult,
  band: ResultBand & { title: string },
): string[] {
  const title = `${colours.bold(band.title)}, order gains ${band.orderGains.map((gain) => fixed(gain, 4)).join(" ")}`;
  const reproduced = (_: unknown, c: number): boolean => components[c].reproduced;
  const names = components.filter(reproduced).map(({ name }) => name);
  if (names.length > MAX_COLUMNS)
    return [title, `  The matrix has ${names.length} columns: see it with --out or --json.`];
  const rows = band.matrix.map((row, s) => {
    const { azimuthDeg, elevationDeg, directivity } = band.virtualMicrophones[s];
    const microphone = [`${fixed(azimuthDeg, 1)}°`, `${fixed(elevationDeg, 1)}°`, fixed(directivity, 4)];
    return [
      speakers[s].name,
      ...row.filter(reproduced).map((gain) => fixed(gain, 4)),
      ...(order === 1 ? microphone : []),
    ];
  });
  return [
    title,
    ...columns([
      ["", ...names, ...(order === 1 ? ["mic azimuth", "elevation", "directivity"] : [])],
      ...rows,
    ]),
  ];
}

function alignmentLines({ speakers }: DesignResult): string[] {
  if (speakers.every(({ gain }) => gain === 1)) return [];
  const rows = speakers.map(({ name, delaySeconds, gain }) => [
    name,
    `${fixed(1000 * delaySeconds, 3)} ms`,
    `${fixed(toDb(gain), 2)} dB`,
  ]);
  return [colours.bold("Distance compensation"), ...columns(rows)];
}
