import type { CriterionId } from "../../decoder/criteria/criterion.js";
import type { PolarPoint } from "../../decoder/plots/plots.js";
import type { DecoderResult } from "../../decoder/result.js";
import { type RunFigure, type Row, rowOf } from "../rows.js";

type Spec = [
  id: string,
  label: string,
  unit: string,
  decimals: number,
  read: (result: DecoderResult) => RunFigure,
];

const criterion =
  (wanted: CriterionId) =>
  (result: DecoderResult): RunFigure =>
    result.criteria.find(({ id }) => id === wanted) ?? { value: null };

function polar(vector: "rV" | "rE", hz: number, azimuthDeg: number) {
  return ({ polars }: DecoderResult): RunFigure => {
    const points: PolarPoint[] = polars.find(({ frequencyHz }) => frequencyHz === hz)?.points ?? [];
    const point = points.find((candidate) => candidate.azimuthDeg === azimuthDeg);
    return { value: point?.[vector] ?? null, uncertainty: point?.[`${vector}Uncertainty`] };
  };
}

type ShelfKey = Exclude<keyof DecoderResult["shelf"], "present">;

const shelf =
  (value: ShelfKey, uncertainty: ShelfKey) =>
  (result: DecoderResult): RunFigure => ({
    value: result.shelf[value],
    uncertainty: result.shelf[uncertainty],
  });

function worstNetwork({ inputStage }: DecoderResult): RunFigure {
  const [worst] = (inputStage?.networks ?? [])
    .flatMap(({ worst }) =>
      worst ? { value: Math.abs(worst.departureDeg), uncertainty: worst.uncertaintyDeg } : [],
    )
    .sort((a, b) => b.value - a.value);
  return worst ?? { value: null };
}

const SPECS: Spec[] = [
  ["direction", "Worst direction error", "°", 2, criterion("direction")],
  ["lf-velocity", "Worst rV, 50 to 100 Hz", "", 3, criterion("lf-velocity")],
  ["hf-energy", "Mean rE against the best", "%", 2, criterion("hf-energy")],
  ["phase-match", "Worst phasiness", "", 3, criterion("phase-match")],
  ["nfc", "Velocity phase at 50 Hz", "°", 2, criterion("nfc")],
  ["rv-front", "rV at 150 Hz, front", "", 3, polar("rV", 150, 0)],
  ["rv-side", "rV at 150 Hz, left", "", 3, polar("rV", 150, 90)],
  ["re-front", "rE at 3 kHz, front", "", 3, polar("rE", 3000, 0)],
  ["re-side", "rE at 3 kHz, left", "", 3, polar("rE", 3000, 90)],
  [
    "front-angle",
    "Layout setting, front angle",
    "°",
    2,
    ({ layout }) => ({ value: layout.frontAngleDeg, uncertainty: layout.uncertainty?.frontAngleDeg }),
  ],
  [
    "nfc-corner",
    "NFC corner",
    "Hz",
    2,
    ({ nfc }) => ({ value: nfc.cornerHz, uncertainty: nfc.cornerUncertaintyHz }),
  ],
  ["shelf-transition", "Shelf transition", "Hz", 0, shelf("transitionHz", "transitionUncertaintyHz")],
  ["k-low", "k below the shelf", "", 3, shelf("kLow", "kLowUncertainty")],
  ["k-high", "k above the shelf", "", 3, shelf("kHigh", "kHighUncertainty")],
  [
    "width",
    "Super Stereo width",
    "",
    3,
    ({ inputStage }) => ({ value: inputStage?.width ?? null, uncertainty: inputStage?.widthUncertainty }),
  ],
  ["network", "Worst departure from 90°", "°", 1, worstNetwork],
];

/** A decoder that lacks one of these has no such filter. */
const FILTERS = ["nfc-corner", "shelf-transition"];

/** The figures of the whole decoder, which need no speaker to be matched. */
export function decoderRows(results: DecoderResult[]): Row[] {
  return SPECS.map(([id, label, unit, decimals, read]) =>
    rowOf({ id, label, channel: null, unit, decimals }, results.map(read), FILTERS.includes(id)),
  );
}
