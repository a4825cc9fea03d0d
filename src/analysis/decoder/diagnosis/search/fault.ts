import type { Format } from "../../../../ambisonics/conventions.js";
import type { Symmetry } from "../../../../ambisonics/harmonics.js";
import type { Weighting } from "../../../../ambisonics/weights.js";
import type { DecoderRig } from "../../../../rig/rig.js";
import type { Band } from "../evidence/bands.js";
import type { Evidence } from "../evidence/evidence.js";
import type { Fit } from "./fit.js";
import type { Reference } from "./references.js";
import type { Wiring } from "./wiring.js";

/** Channels are indices into the rig's speakers or components. */
export type Side = "speakers" | "components";

/** A format, or the rig's own with W at another level. */
export type Normalisation = Format | "w-high" | "w-low";

/** Channels that stand apart from those in `against`: in dB for a gain, in samples for a delay. */
export interface Offset {
  side: Side;
  channels: number[];
  against: number[];
  by: number;
  /** Why it may be meant: a design may have it, it may make up for distances, or only a trim explains it. */
  doubt?: "design" | "distance" | "trim";
}

export type Fault =
  | { kind: "swapped"; side: Side; channels: number[] }
  | { kind: "inverted"; side: Side; channels: number[] }
  | { kind: "dead"; side: "speakers"; channels: number[] }
  | ({ kind: "gain" | "delay" } & Offset)
  | { kind: "reflected"; symmetry: Symmetry }
  | { kind: "rotated"; degrees: number }
  /** `levelDb` is how much too loud W is against first order; `weighting` is a design that looks the same. */
  | {
      kind: "convention";
      reordered: boolean;
      expects: Normalisation | null;
      levelDb: number;
      weighting?: Weighting;
      doubt?: "design";
    }
  /** First-order gains against those that the layout needs. */
  | { kind: "stretched"; strong: number; weak: number; ratio: number; doubt?: "design" }
  | { kind: "sampling"; doubt?: "design" };

/** Some faults, and how far-fetched they are together: one plain fault costs 1. */
export interface Account {
  faults: Fault[];
  cost: number;
}

export function together(...accounts: Account[]): Account {
  return {
    faults: accounts.flatMap(({ faults }) => faults),
    cost: accounts.reduce((total, { cost }) => total + cost, 0),
  };
}

/** Accounts this close in cost fit equally, and the user is told of both. */
export const TIE = 0.4;

/** The cheapest, and those that tie with it. */
export function likeliest<T extends { cost: number }>(accounts: T[]): T[] {
  const sorted = accounts.toSorted((a, b) => a.cost - b.cost);
  return sorted.filter(({ cost }) => cost <= sorted[0].cost + TIE);
}

export const isDoubted = (fault: Fault): boolean => "doubt" in fault && fault.doubt !== undefined;

/** Nothing in the measurement tells it from a choice of design. */
export const mayBeDesign = (fault: Fault): boolean => "doubt" in fault && fault.doubt === "design";

export const isRewiring = (fault: Fault): boolean =>
  fault.kind === "swapped" || fault.kind === "rotated" || (fault.kind === "convention" && fault.reordered);

/** These count only when they break the direction criterion. */
export const isMatrixFault = ({ kind }: Fault): boolean => kind === "stretched" || kind === "sampling";

/** One wiring, fitted to one band. */
export interface Trial {
  rig: DecoderRig;
  evidence: Evidence;
  band: Band;
  wiring: Wiring;
  reference: Reference;
  fit: Fit;
  /** The decoder is this reference, to within its parts. Otherwise it only resembles it. */
  close: boolean;
}
