import type { Format } from "../../ambisonics/conventions.js";
import type { Symmetry } from "../../ambisonics/harmonics.js";
import type { Side } from "../decoder/diagnosis/search/fault.js";

/** What explains a difference of some channels from the file. Channels are indices on their side. */
export type ChannelDifference = { side: Side; channels: number[] } & (
  | { kind: "swapped" | "inverted" | "dead" | "filtered" | "unexplained" }
  /** Each channel carries what the file has for its source. */
  | { kind: "misfed"; sources: number[] }
  /** In dB or in samples, from the channels in `against`. */
  | { kind: "gain" | "delay"; against: number[]; by: number }
);

/** A way for the whole unit to play its file wrongly. */
export type Misreading =
  /** The unit takes signals at the levels of `sent` for those of `taken`. */
  | { kind: "convention"; reordered: boolean; sent: Format; taken: Format }
  | { kind: "reflected"; symmetry: Symmetry }
  | { kind: "weights"; weights: string; twice: boolean }
  | { kind: "one-band"; band: "low" | "high" }
  | { kind: "stage"; stage: "nfc" | "delay" | "level" }
  /** The largest departure from flat of the response that all paths share. */
  | { kind: "uneven"; byDb: number };

export type Difference = ChannelDifference | Misreading;
