import type { Format } from "../ambisonics/conventions.js";
import type { BenchConfig } from "./bench-schema.js";
import type { LevelConfig } from "./level-schema.js";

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
  /** What `ambirig level` plays and accepts. */
  level?: LevelConfig;
  source: RigSource;
}

/** An input that is listened to. Those of different groups may share one. */
export interface Receiver {
  name: string;
  role?: Role;
  input: number;
  group: number;
}

/** A rig that plays B-format, every component of which may reach every receiver. */
export interface MatrixRig extends RigBase {
  format: Format;
  /** In the order of the rig file. */
  components: Component[];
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
