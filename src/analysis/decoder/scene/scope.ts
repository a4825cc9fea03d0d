import type { Region } from "../../../ambisonics/region.js";
import type { Figure } from "../../rounding.js";

/** What the criteria were judged on. */
export interface Scope extends Omit<Region, "steerable"> {
  /** `directions` when each direction was measured for real. */
  basis: "superposition" | "directions";
  /** Where the listener's distance from the speakers came from; `none` means plane waves. */
  distances: "rig" | "nfc" | "none";
  /** Over those directions, 700 Hz to 4 kHz. */
  meanRE: Figure;
  /** The best that per-order weights on this layout's exact decoder reach, and those weights. */
  bestRE: Figure;
  bestWeights: number[];
  message: string;
}
