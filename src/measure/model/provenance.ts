import type { InterfaceConfig, Excitation } from "../../rig/rig.js";

/** Where a result came from. */
export interface Provenance {
  rigName: string;
  /** When it was captured or first analysed, in ISO 8601. */
  date: string;
  softwareVersion: string;
  /** `recording` for `analyze`. */
  backend: InterfaceConfig["backend"] | "recording";
  /** True when the rig's interface is the simulated bench; every report must then say so. */
  simulated: boolean;
  device: string;
  sampleRate: number;
  excitation: Excitation;
  calibration: CalibrationSummary | null;
}

export interface CalibrationSummary {
  device: string;
  date: string;
  sampleRate: number;
  /** `inputs` when only the capture side is corrected, as for a chain. */
  applied: "all" | "inputs";
  /** How far redundant cables disagree; null when there are none. */
  closure: { gainDb: number; phaseDeg: number } | null;
  /** Each against the median of its side. */
  channels: ChannelCalibration[];
  /** The grid of the curves below. */
  frequenciesHz: number[];
}

export interface ChannelCalibration {
  side: "output" | "input";
  channel: number;
  /** At 1 kHz. */
  gainDb: number;
  polarity: 1 | -1;
  skewSamples: number;
  magnitudeDb: number[];
  /** Without the polarity and the skew. */
  phaseDeg: number[];
}
