import type { Direction } from "../../../ambisonics/geometry.js";
import type { Finding } from "../../../findings.js";
import type { Timing } from "../../../measure/model/measurement.js";
import type { Provenance } from "../../../measure/model/provenance.js";
import type { ChainLimits } from "../../../rig/chain-schema.js";
import type { Role } from "../../../rig/rig.js";
import type { CheckStatus } from "../../limits.js";
import type { Trace } from "../../trace.js";

/** result.json of a chain, and what `verify --json` prints. */
export interface ChainResult extends ChainAnalysis {
  provenance: Provenance;
}

export interface ChainAnalysis {
  schemaVersion: 1;
  kind: "chain";
  mode: "electrical" | "acoustic";
  /** True only when the verdict is `ready`. */
  passed: boolean;
  /** `inconclusive`: nothing failed, but something could not be decided. */
  verdict: "ready" | "not-ready" | "inconclusive";
  findings: Finding[];
  /** In the rig's order. */
  channels: ChannelResult[];
  /** The rig's, with defaults filled in. */
  limits: ChainLimits;
  /** The grid of every curve. */
  frequenciesHz: number[];
  /** Over the full-range channels that gave a signal; null when none did. */
  median: MedianChannel | null;
  /** At 1 kHz, which is judged, and at 10 kHz. Empty in acoustic mode. */
  crosstalk: CrosstalkMatrix[];
  acoustic: { windowMs: number; latencyUs: number; microphone: string | null } | null;
  /** Null unless every speaker has a direction. */
  localisation: Localisation | null;
  /** With a B-format microphone only; null if it gave no direction. */
  room?: Room | null;
  baseline: { rigName: string; date: string } | null;
  timing: Timing;
}

/** A channel is an output, wherever it arrives. What could not be measured is null. */
export interface ChannelResult {
  name: string;
  output: number;
  input: number;
  group: number;
  /** An unused channel is not judged, and has no figures but its noise. */
  role: Role | null;
  /** The input that it arrived on, and was measured at. */
  measuredInput: number | null;
  passed: boolean;
  /** At 1 kHz, against the loopback. In the bass, the mean from 40 to 80 Hz. */
  gainDb: number | null;
  /** Against the loopback, or without one against the earliest channel. */
  delayUs: number | null;
  polarity: 1 | -1 | null;
  polarityBasis: PolarityBasis | null;
  /** At 1 kHz; in the bass, at 63 Hz. So is crosstalk. */
  thdPercent: number | null;
  noiseDbfs: number;
  /** Null when no hum stands out of the noise. */
  humDbfs: number | null;
  /** Its strongest leak at 1 kHz. */
  crosstalkDb: number | null;
  /** These three in acoustic mode only. The trims match the latest and the quietest speaker, and are null where none is safe. */
  distanceM: number | null;
  delayTrimUs: number | null;
  gainTrimDb: number | null;
  /** These three with a B-format microphone only, as it hears them, however it stands. Null in the bass. */
  azimuthDeg?: number | null;
  elevationDeg?: number | null;
  /** The radius of the interval about that direction. */
  directionUncertaintyDeg?: number | null;
  /** Against the median, with this channel's gain, delay and polarity taken out. */
  response: Trace | null;
  /** Instead of `response`, for a subwoofer or a channel that carries only bass. */
  bass: BassCurve | null;
  distortion: { frequenciesHz: number[]; thdPercent: number[]; floorPercent: number[] } | null;
  checks: ChainCheck[];
}

/**
 * Where the polarity was read: in the channel's own bass; from a `fellow` of the same design whose bass was heard;
 * or against the `majority`, which is taken to be the right way round. `unknown` leaves a guess.
 */
export type PolarityBasis = "bass" | "fellow" | "majority" | "unknown";

/** A channel's own curve, without its gain, delay and polarity. */
export interface BassCurve extends Trace {
  frequenciesHz: number[];
}

export interface Curve {
  magnitudeDb: number[];
  phaseDeg: number[];
}

/** Its curves are 0 dB at 1 kHz, and hold no delay. */
export interface MedianChannel extends Curve {
  gainDb: number;
  delayUs: number;
}

export type CheckId =
  | "routing"
  | "band"
  | "polarity"
  | "gain"
  | "delay"
  | "response"
  | "phase"
  | "thd"
  | "noise"
  | "hum"
  | "crosstalk"
  | "distance"
  | "direction"
  | ChangeId;

export type ChangeId =
  | "routing-change"
  | "polarity-change"
  | "gain-change"
  | "delay-change"
  | "direction-change"
  | "response-change"
  | "phase-change"
  | "thd-rise"
  | "noise-rise"
  | "hum-rise"
  | "crosstalk-rise";

export interface ChainCheck {
  id: CheckId;
  status: CheckStatus;
  value: number | null;
  unit: string;
  /** For routing and polarity, the value that is expected. */
  limit: number | null;
  /** Half of the 95 % interval that noise leaves; null where none is estimated. */
  uncertainty: number | null;
  /** Where a curve is worst. */
  frequencyHz?: number;
}

/** [driven channel][channel that hears it], against the driven one. Null where there is no such pair. */
export interface CrosstalkMatrix {
  frequencyHz: number;
  /** Never below the floor: a level at the floor means "no more than this". */
  levelDb: (number | null)[][];
  floorDb: (number | null)[][];
}

/** The room as it is. */
export interface Room {
  microphone: Stance;
  /** Those that have a direction. */
  speakers: PlacedSpeaker[];
}

export type Mounting = "upright" | "upside-down" | "miswired" | "other-format";

/** How the microphone stands against the rig's layout. What no speaker's limit calls for is 0 or null. */
export interface Stance {
  mounting: Mounting;
  wiring: string | null;
  /** To the left. */
  turnDeg: number;
  /** Of its top from the vertical. */
  tiltDeg: number;
  /** To the front, the left and up. */
  offsetM: number[] | null;
}

export interface Position extends Direction {
  distanceM: number | null;
}

export interface PlacedSpeaker {
  name: string;
  output: number;
  stated: Position | null;
  /** From the microphone, with its mounting, turn and tilt taken out. */
  measured: Position;
  /** The speaker that the rig has there, if it is another. */
  inPlaceOf: string | null;
}

/** An ideal first-order decoder on this layout, through a perfect chain and through the measured one. */
export interface Localisation {
  rV: VectorEffect;
  rE: VectorEffect;
}

export interface VectorEffect {
  frequencyHz: number;
  /** The largest change over all points, in direction and in length. */
  worstShiftDeg: number;
  worstLengthChange: number;
  /** Horizontal sources. */
  points: { azimuthDeg: number; idealLength: number; length: number; shiftDeg: number }[];
}
