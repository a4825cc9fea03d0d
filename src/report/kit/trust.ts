import { toDegrees } from "../../dsp/units.js";
import type { Measurement } from "../../measure/model/measurement.js";

/** Where the 95 % interval of a response or a vector is wider than ±10 % (about 1 dB or 6°), it is drawn faint. */
const UNTRUSTED_SHARE = 0.1;
export const UNTRUSTED_DB = 0.85;

/** For each frequency, whether it is outside the valid band or its relative uncertainty is too large. */
export function untrustedPoints(
  frequenciesHz: ArrayLike<number>,
  { lowHz, highHz }: Measurement["validBandHz"],
  shareAt: (index: number) => number | null,
): boolean[] {
  return Array.from(
    frequenciesHz,
    (hz, i) => hz < lowHz || hz > highHz || !((shareAt(i) ?? NaN) <= UNTRUSTED_SHARE),
  );
}

/** A vector's uncertainty against 1, or against its length where cancelling pressure makes it longer. */
export const vectorShare = (uncertainty: number | null, length: number | null): number =>
  (uncertainty ?? NaN) / Math.max(1, length ?? 1);

/** How far that uncertainty can turn the vector. */
export const angleUncertaintyDeg = (uncertainty: number | null, length: number | null): number =>
  toDegrees(Math.atan2(uncertainty ?? NaN, length ?? NaN));
