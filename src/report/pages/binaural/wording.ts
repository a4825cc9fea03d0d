import type { CueDistance } from "../../../analysis/binaural/figures.js";
import type { BinauralCriterion, BinauralResult, Heard } from "../../../analysis/binaural/result.js";
import { fixed, NO_VALUE, withUncertainty, withUnit } from "../../../text/typeset.js";

export const HEADLINES: Record<BinauralResult["verdict"], string> = {
  sound: "This decoder's binaural cues pass",
  faulty: "This decoder's binaural cues are faulty",
  inconclusive: "The measurement is inconclusive",
};

export const GERZON =
  "Gerzon's criteria (rV and rE) describe loudspeakers around a head, and do not apply to ear signals. " +
  "What applies is the time and level differences between the ears (ITD and ILD), and the timbre.";

export const NAMES = { polarity: "Polarity", sides: "Left and right", itd: "Time cue", ild: "Level cue" };

export const MEANINGS: Record<BinauralCriterion["id"], string> = {
  polarity: "Correlation of the ears for sound from all around, 100 Hz to 1 kHz",
  sides: "Angle from the left to the direction that leads most at the left ear",
  itd: "ITD from 100 to 300 Hz, against the ideal decoder's or a typical head's",
  ild: "ILD at the side, in the octave about 4 kHz",
};

export const valueText = ({ id, value, uncertainty, unit }: BinauralCriterion): string =>
  id === "polarity" ? fixed(value, 2) : withUncertainty(value, uncertainty, 1, unit);

export function limitText({ min, max, unit }: BinauralCriterion): string {
  if (min === null) return max === null ? NO_VALUE : `at most ${withUnit(max, unit)}`;
  return max === null ? `at least ${withUnit(min, unit)}` : `${min} to ${withUnit(max, unit)}`;
}

/** The decoder, and what it is set beside. */
export function subjectsOf(result: BinauralResult): (Heard & { name: string; error?: CueDistance })[] {
  const { head, ideal, errors } = result;
  const own = { cues: result.cues, figures: result.figures, name: "Measured", error: errors?.measured };
  return head && ideal
    ? [
        own,
        { ...ideal, name: `Ideal, order ${ideal.order}`, error: errors?.ideal },
        { ...head, name: "Head" },
      ]
    : [own];
}

/** A heading row, then a row for each figure. */
export function figureRows(result: BinauralResult): string[][] {
  const subjects = subjectsOf(result);
  const row = (
    label: string,
    decimals: number,
    unit: string,
    read: (one: (typeof subjects)[0]) => number | null | undefined,
  ): string[] => [label, ...subjects.map((one) => fixed(read(one), decimals, unit))];
  return [
    ["Figure", ...subjects.map(({ name }) => name)],
    row("ITD at the side", 0, "µs", ({ figures }) => figures.sideItdUs),
    row("ILD at the side", 1, "dB", ({ figures }) => figures.sideIldDb),
    row("Colouration by direction", 1, "dB", ({ figures }) => figures.colourationDb),
    row("Asymmetry of ITD", 0, "µs", ({ figures }) => figures.asymmetry.itdUs),
    row("Asymmetry of ILD", 1, "dB", ({ figures }) => figures.asymmetry.ildDb),
    row("Asymmetry of spectrum", 1, "dB", ({ figures }) => figures.asymmetry.spectrumDb),
    ...(result.errors
      ? [
          row("ITD error", 0, "µs", ({ error }) => error?.itdUs),
          row("ILD error", 1, "dB", ({ error }) => error?.ildDb),
          row("Spectral error", 1, "dB", ({ error }) => error?.spectrumDb),
        ]
      : []),
  ];
}
