import type { Format } from "../ambisonics/conventions.js";
import type { Direction, Loudspeaker } from "../ambisonics/geometry.js";
import type { ReferenceFile } from "../formats/reference/reference-file.js";
import type { BenchConfig } from "./bench-schema.js";
import type { ChainConfig } from "./chain-schema.js";
import type { DesignConfig } from "./design-schema.js";

/** A checked rig file, with defaults filled in and paths made absolute. Channels count from 1. */
export type Rig = DecoderRig | ChainRig;

export interface RigBase {
  name: string;
  sampleRate: number;
  speedOfSoundMps: number;
  interface: InterfaceConfig;
  loopback?: Cable;
  excitation: Excitation;
  calibrationPath?: string;
  /** Serial controllers, the knob, and what they do for settings, groups and calibration patches. */
  bench: BenchConfig;
  source: RigSource;
}

export interface DecoderRig extends RigBase {
  kind: "decoder";
  format: Format;
  /** In the order of the rig file. */
  components: Component[];
  speakers: DecoderSpeaker[];
  criteria: CriteriaLimits;
  design: DesignConfig;
  reference?: Reference;
}

/** What the unit is meant to do, from its own file. The matrices are for the rig's format. */
export interface Reference extends Pick<ReferenceFile, "readings" | "orderGains"> {
  /** The path as written. */
  name: string;
  /** The row of the file that feeds each speaker. One with a role may have none. */
  rows: { speaker: string; row: number }[];
  /** Speakers that the file has somewhere else. */
  misplaced: string[];
}

export interface ChainRig extends RigBase, ChainConfig {
  kind: "chain";
  speakers: ChainSpeaker[];
}

/** The rig as the user wrote it, which is all that a run folder needs to rebuild it. */
export interface RigSource {
  /** Absolute. Paths in the rig are relative to this folder. */
  folder: string;
  text: string;
  /** Text of the files it names (layout, microphone), by the path as written. */
  attachments: Record<string, string>;
}

export interface Cable {
  output: number;
  input: number;
}

/** Components of different groups may share an output: they are cabled and measured in turn. */
export interface Component {
  /** As the rig names it, in the usual case: `W` or `acn0`. */
  name: string;
  acn: number;
  output: number;
  group: number;
}

/** A speaker without a role is a full-range one. */
export type Role = "subwoofer" | "unused";

/** Speakers of different groups may share an input. */
export interface DecoderSpeaker extends Loudspeaker {
  role?: Role;
  input: number;
  group: number;
}

/** The rig without its subwoofers and unused feeds: the layout that sources are steered on. */
export const fullRangeOf = (rig: DecoderRig): DecoderRig => ({
  ...rig,
  speakers: rig.speakers.filter(({ role }) => !role),
});

export interface ChainSpeaker extends Partial<Direction> {
  name: string;
  distanceM?: number;
  role?: Role;
  output: number;
  input: number;
  group: number;
}

/** Lengths that the rig leaves out are chosen by the stimulus plan. */
export interface Excitation {
  type: "sweep" | "mls" | "impulse";
  /** Peak. */
  levelDbfs: number;
  averages: number;
  /** Of one sweep, or the least length of one MLS period. */
  seconds?: number;
  /** Silence after each excitation. */
  tailSeconds?: number;
  /** Where a sweep starts. */
  startHz?: number;
  /** Chirps before the stimulus, for amplifiers in standby. */
  wakeSeconds?: number;
  /** The peak of the tone above the band that keeps a path out of digital silence. */
  keepAwakeDbfs?: number;
  /** Measure this many horizontal directions for real, instead of by superposition. */
  directions?: number;
}

/** Each back end adds its settings here, under its name. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface InterfaceConfigs {}

export type InterfaceConfig = InterfaceConfigs[keyof InterfaceConfigs];

export interface CriteriaLimits {
  directionDeg: number;
  lfVelocityMin: number;
  lfVelocityMax: number;
  hfEnergyPercent: number;
  phaseMatch: number;
  nfcPhaseDeg: number;
}

/** Gerzon gives no tolerances; these are ambirig's. */
export const DEFAULT_CRITERIA: CriteriaLimits = {
  directionDeg: 5,
  lfVelocityMin: 0.9,
  lfVelocityMax: 1.1,
  hfEnergyPercent: 97,
  phaseMatch: 0.1,
  nfcPhaseDeg: 10,
};
