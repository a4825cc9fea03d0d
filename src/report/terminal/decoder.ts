import { isTwoChannelUhj } from "../../ambisonics/uhj.js";
import { criteriaAdvice } from "../../analysis/decoder/advice.js";
import { fitCaveat, hasUnreadFilters, valueNote } from "../../analysis/decoder/caveats.js";
import type { Criterion, CriterionStatus, Verdict } from "../../analysis/decoder/criteria/criterion.js";
import type { AnalysedDecoder } from "../../analysis/decoder/result.js";
import { fixed, plainSpaces } from "../../text/plain.js";
import { printable } from "../../text/quote.js";
import { bandText, stageText } from "../pages/decoder/input-stage.js";
import { figureText, intervalText, subwooferText } from "../pages/decoder/wording.js";
import { colours } from "./colours.js";
import { verdictFirst } from "./frame.js";
import { gradeLines } from "./grade.js";

const VERDICTS: Record<Verdict, string> = {
  ambisonic: "This decoder is Ambisonic",
  "not-ambisonic": "This decoder is not Ambisonic",
  inconclusive: "The measurement is inconclusive",
};
const PAINT: Record<CriterionStatus, (text: string) => string> = {
  pass: colours.green,
  fail: colours.red,
  inconclusive: colours.yellow,
  skipped: colours.dim,
};
const SIGNS = { deg: "°", percent: " %", ratio: "" };

export function decoderText(run: AnalysedDecoder & { reportPath: string }): string {
  const { result, reportPath } = run;
  const { verdict, criteria } = result;
  const { fixes, doubts } = criteriaAdvice(run);
  const body = [
    ...(isTwoChannelUhj(run.rig) ? ["Against the ideal two-channel UHJ decoder for this layout:"] : []),
    ...criteria.map((criterion) => criterionLine(criterion, run)),
    ...inputLines(run).map(plainSpaces),
    // The advice on a wrong layout setting quotes its summary.
    ...figureLines(run).filter((line) => !fixes.some((fix) => fix.includes(line))),
    ...gradeLines(result),
  ];
  const next = [...fixes, ...doubts].map((advice) => `${colours.bold("Next")}: ${plainSpaces(advice)}`);
  return run.rig.encoding === "stereo"
    ? verdictFirst({ ...result, verdict: "measured" }, "Stereo input", body, reportPath, next)
    : verdictFirst(result, VERDICTS[verdict], body, reportPath, next);
}

function criterionLine(criterion: Criterion, run: AnalysedDecoder): string {
  const { id, status, value, limit, comparison, unit } = criterion;
  const parts = [
    value === null
      ? "no value"
      : `${figureText(criterion, value)} (${comparison.replace("-", " ")} ${limit}${SIGNS[unit]})`,
    value !== null && status === "inconclusive" && `95 % interval ${intervalText(criterion)}`,
    valueNote(criterion, run),
  ];
  const figure = plainSpaces(parts.filter(Boolean).join(value === null ? ": " : "; "));
  return `  ${id.padEnd(12)} ${PAINT[status](status.padEnd(12))} ${figure}`;
}

function inputLines({ result: { inputStage, listenerPolars } }: AnalysedDecoder): string[] {
  if (!inputStage) return [];
  const stage = `Left to right spans ${stageText(listenerPolars, "rV")} by rV at 150 Hz, and ${stageText(listenerPolars, "rE")} by rE at 3 kHz.`;
  return [
    inputStage.summary,
    ...(inputStage.format === "stereo" ? [stage] : []),
    ...inputStage.networks.map(
      ({ name, within2Deg, within5Deg }) =>
        `90° shift, ${name}: within 2° ${bandText(within2Deg)}; within 5° ${bandText(within5Deg)}.`,
    ),
  ];
}

function figureLines(run: AnalysedDecoder): string[] {
  const { nfc, shelf, layout, linearity, subwoofers = [] } = run.result;
  if (!linearity.linear) return [];
  const lines = [
    nfc.present ? `NFC at ${fixed(nfc.cornerHz, 2)} Hz, for ${fixed(nfc.distanceM, 2)} m.` : "No NFC.",
    shelf.present
      ? `Shelf at ${fixed(shelf.transitionHz, 0)} Hz, k from ${fixed(shelf.kLow, 3)} to ${fixed(shelf.kHigh, 3)}.`
      : `No shelf; k is ${fixed(shelf.kLow, 3)}.`,
  ];
  const caveat = fitCaveat(run, "below");
  return [
    hasUnreadFilters(run.result) ? "NFC and shelves could not be read." : lines.join(" "),
    ...(run.rig.encoding === "stereo" ? [] : [printable(layout.summary)]),
    ...subwoofers.map((one) => plainSpaces(`Subwoofer ${printable(one.name)}: ${subwooferText(one)}.`)),
    ...(caveat ? [caveat] : []),
  ];
}
