import type { BalanceRule, Dimensions, Weighting } from "../../../ambisonics/weights.js";
import type { Finding } from "../../../findings.js";
import type { Nfc } from "../filters/nfc-fit.js";
import type { Figure } from "../../rounding.js";

/** What kind of decoder was measured. */
export interface Identity {
  /** 2 when only horizontal components were both measured and reproducible. */
  dimensions: Dimensions;
  /** The highest order that was measured and that the layout can reproduce. */
  layoutOrder: number;
  /** `low` and `high`, or `all` for a single band. Empty when the decoder gives no pressure. */
  bands: BandIdentity[];
  /** The pressure of the high band against the low one; null for a single band. */
  balance: { rule: BalanceRule | "other"; gainDb: number } | null;
  /** From first order up. */
  nfc: OrderNfc[];
  findings: Finding[];
  /** All of this in a sentence or two. */
  message: string;
}

export interface BandIdentity {
  band: "low" | "high" | "all";
  /** The highest order that the decoder uses. */
  order: number;
  /** Against the exact decoder, from order 0 (always 1) to `layoutOrder`, with NFC removed. */
  weights: number[];
  weighting: Weighting | "other";
  /** Which formula fits, for `max-re` and `in-phase`. */
  weightingDimensions: Dimensions | null;
  /** How far the re-encoded feeds are from the input (RMS): as they are, and allowing for `weights`. */
  matchingErrorPercent: Figure;
  weightedMatchingErrorPercent: Figure;
  /** One per speaker: the first-order part of its feed. */
  virtualMicrophones: MeasuredMicrophone[];
}

export interface MeasuredMicrophone {
  speaker: string;
  azimuthDeg: Figure;
  elevationDeg: Figure;
  /** 0 is omnidirectional, 0.5 a cardioid, 1 a figure of eight. */
  directivity: Figure;
  /** On its axis, against the pressure of all speakers together. */
  gainDb: Figure;
}

export interface OrderNfc extends Nfc {
  order: number;
  /** The RMS phase that the fit leaves over. A filter that is not this order's NFC leaves a degree or more. */
  residualDeg: Figure;
}
