import { loadRig } from "../../kinds/load.js";
import { describePatch } from "../../measure/calibration/patches.js";
import type { CalibrationSummary } from "../../measure/model/provenance.js";
import { findingLines } from "../../report/terminal/findings.js";
import { printable } from "../../text/quote.js";
import { calibrate } from "../../workflows/calibrate.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";

export async function run(
  [rigPath]: string[],
  { fresh }: CommonFlags & { fresh?: boolean },
  { options }: Context,
): Promise<Outcome> {
  const progress = await calibrate(loadRig(rigPath), { ...options, fresh });
  const { calibration, nextPatch, path, findings } = progress;
  const lines = calibration
    ? [...table(calibration), `The calibration is complete: ${printable(path)}`]
    : [
        `The calibration is not complete yet. Patch ${describePatch(nextPatch)}, and run \`ambirig calibrate\` again.`,
      ];
  return { json: progress, text: [...lines, ...findingLines(findings)].join("\n") };
}

function table({ channels, closure }: CalibrationSummary): string[] {
  const row = (name: string, ...cells: string[]): string =>
    name.padEnd(11) + cells.map((cell) => cell.padStart(16)).join("");
  return [
    row("", "gain (dB)", "skew (samples)", "polarity"),
    ...channels.map(({ side, channel, gainDb, skewSamples, polarity }) =>
      row(
        `${side} ${channel}`,
        gainDb.toFixed(3),
        skewSamples.toFixed(3),
        polarity > 0 ? "normal" : "inverted",
      ),
    ),
    ...(closure ? [`Closure error: ${closure.gainDb.toFixed(3)} dB, ${closure.phaseDeg.toFixed(2)}°`] : []),
  ];
}
