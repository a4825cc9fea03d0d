import { caution } from "../../../findings.js";
import type { Labelled } from "../caveats.js";
import type { Differences } from "../compare.js";
import { type Gap, gapRowOf, headingOf, rowOf, widestOf } from "../rows.js";
import { difference } from "../../limits.js";
import type { Figure } from "../../rounding.js";
import { BANDS_HZ, type MeasuredCue } from "../../binaural/cues.js";
import { cueAt } from "../../binaural/figures.js";
import type { BinauralResult } from "../../binaural/result.js";

type Reading = { value: Figure; uncertainty: Figure; frequencyHz?: number };

const levels =
  (ear: "leftDb" | "rightDb") =>
  (cue: MeasuredCue): Reading[] =>
    // Levels are rounded to 0.01 dB.
    cue[ear].map((value, band) => ({
      value,
      uncertainty: (cue.uncertaintyDb[band] ?? NaN) + 0.005,
      frequencyHz: Math.round(BANDS_HZ[band]),
    }));
const itd = (cue: MeasuredCue): Reading[] => [{ value: cue.itdUs, uncertainty: cue.itdUncertaintyUs }];
const ild = (cue: MeasuredCue): Reading[] => [{ value: cue.ildDb, uncertainty: cue.ildUncertaintyDb }];

const CUES = [
  { ...headingOf("itd", "ITD", "µs", 0), read: itd, azimuthsDeg: [0, 45, 90, -45, -90] },
  { ...headingOf("ild", "ILD", "dB", 1), read: ild, azimuthsDeg: [0, 45, 90, -45, -90] },
  { ...headingOf("left-level", "Left ear's level", "dB", 1), read: levels("leftDb"), azimuthsDeg: [] },
  { ...headingOf("right-level", "Right ear's level", "dB", 1), read: levels("rightDb"), azimuthsDeg: [] },
];

function widestGap(
  first: MeasuredCue[],
  other: MeasuredCue[],
  read: (cue: MeasuredCue) => Reading[],
): Gap | null {
  const estimate = ({ value, uncertainty }: Reading) => ({
    value: value ?? NaN,
    uncertainty: uncertainty ?? NaN,
  });
  const gaps = first.flatMap((cue) => {
    const [from, twin] = [read(cue), cueAt(other, cue.azimuthDeg)];
    return twin ? read(twin).map((to, k) => ({ ...to, ...difference(estimate(to), estimate(from[k])) })) : [];
  });
  return widestOf(gaps);
}

/** By source direction, so that decoders of any order and format can be compared. */
export function compareBinaural(runs: Labelled<BinauralResult>[]): Differences {
  const [first, ...others] = runs.map(({ result }) => result.cues);
  const rows = CUES.flatMap(({ read, azimuthsDeg, id, label, ...rest }) => [
    ...azimuthsDeg.map((azimuthDeg) =>
      rowOf(
        { ...rest, id: `${id}-at-${azimuthDeg}`, label: `${label} at ${azimuthDeg}°` },
        [first, ...others].map(
          (cues) => [cueAt(cues, azimuthDeg)].flatMap((cue) => (cue ? read(cue) : []))[0] ?? null,
        ),
      ),
    ),
    gapRowOf(
      { ...rest, id, label: `${label}, where furthest apart` },
      others.map((cues) => widestGap(first, cues, read)),
    ),
  ]);
  const findings = runs
    .filter(({ result }) => result.cues.length === 0)
    .map(({ label }) =>
      caution(
        "not-compared",
        [],
        `${label} is not linear, and has no cues to compare. Measure it with excitation.directions.`,
      ),
    );
  return { runs, rows, findings };
}
