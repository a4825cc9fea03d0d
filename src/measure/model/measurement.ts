import type { Format } from "../../ambisonics/conventions.js";
import type { Direction } from "../../ambisonics/geometry.js";
import type { Response } from "../../dsp/spectrum.js";
import type { Finding } from "../../findings.js";

/** What trusted takes yield, and all that the analysis sees of them. */
export type Measurement = DecoderMeasurement | ChainMeasurement;

export interface MeasurementBase {
  sampleRate: number;
  /** `analysisGridHz()`. */
  frequenciesHz: Float64Array;
  /**
   * The noise bandwidth of each grid point. Errors at points closer than this are correlated, by about
   * exp(-π/2 · (Δf / resolutionHz)²) in size; errors of different responses are independent.
   */
  resolutionHz: Float64Array;
  validBandHz: { lowHz: number; highHz: number };
  timing: Timing;
  /** What the checks noticed without refusing the take. */
  findings: Finding[];
}

export interface Timing {
  /** Of the loopback; null without one. */
  latencySamples: number | null;
  /** Positive when the capture clock is the faster one. */
  driftPpm: number;
  stimulusSeconds: number;
  /** Takes that were played again after a dropout. */
  retries: number;
  /** Without a loopback, time zero is the earliest response, and no delay is absolute. */
  origin: "loopback" | "responses";
}

/** The transfer matrix H[speaker][component](f), corrected by the loopback and the calibration. */
export interface Matrix extends MeasurementBase {
  /** The columns, in the rig's order. A column is the response to one unit of that component in `format`. */
  format: Format;
  components: { name: string; acn: number }[];
  /** The rows, in the rig's order: speakers' feeds, ears or microphones. */
  speakers: { name: string; noise: InputNoise; distortion: Distortion | null }[];
  paths: Path[][];
  /** Responses to really encoded unit plane waves, when the rig asks for `directions`; otherwise empty. */
  directions: DirectionResponse[];
  linearity: Linearity;
}

export interface DecoderMeasurement extends Matrix {
  kind: "decoder";
}

export interface DirectionResponse extends Direction {
  /** One per speaker. */
  gains: Response[];
}

/** How far really encoded directions are from the superposition of the components. */
export interface Linearity {
  linear: boolean;
  /** In the worst direction and octave, beyond what noise explains. */
  deviationPercent: number;
  limitPercent: number;
}

/** Every output of a chain against every input that was cabled with it, relative to the loopback. */
export interface ChainMeasurement extends MeasurementBase {
  kind: "chain";
  /** In the rig's order. */
  channels: ChainChannel[];
}

export interface ChainChannel {
  name: string;
  /** Of the input that the rig gives this channel. */
  noise: InputNoise;
  /** One per distinct input of its group. */
  received: { input: number; path: Path }[];
  /** With a B-format microphone: X, Y and Z as its inputs carry them. */
  velocity?: Path[];
  /** At the input where it arrives strongest. Null unless a sweep was played. */
  distortion: Distortion | null;
}

/** From one output to one input. */
export interface Path {
  /** Includes the whole delay from the time origin. */
  response: Response;
  /** The peak of the impulse response, to the nearest sample; null when none stands out of the noise. */
  arrivalSeconds: number | null;
  /** Null for a chain's crosstalk paths, which are neither the strongest nor the expected one. */
  impulse: ImpulseResponse | null;
}

export interface ImpulseResponse {
  /** The time of the first sample, in frames from the time origin. */
  startFrame: number;
  samples: Float32Array;
}

/** From the silence before the first excitation. Levels are RMS, where a full-scale sine is -3 dBFS. */
export interface InputNoise {
  /** 20 Hz to 20 kHz, unweighted, without hum and whine. */
  noiseDbfs: number;
  /** All harmonics together; null when none stands out of the noise. */
  hum: { mainsHz: number; levelDbfs: number } | null;
  /** Steady tones that are not the mains, loudest first. */
  whines?: { frequencyHz: number; levelDbfs: number }[];
  /** Octave bands: the noise, and the strongest response on this input over its own error. */
  bands: { centreHz: number; noiseDbfs: number; snrDb: number }[];
}

/** Per cent of the fundamental, with the noise's share removed. Null where a harmonic is out of band. */
export interface Distortion {
  /** The component or channel that was played. */
  driven: string;
  /** Of the fundamental, in thirds of an octave; 1000 is among them. */
  frequenciesHz: number[];
  /** Second to fifth. */
  harmonicsPercent: (number | null)[][];
  thdPercent: number[];
  /** The THD that noise alone would show: smaller figures mean "below this". */
  floorPercent: number[];
}

export interface NamedPath {
  name: string;
  title: string;
  path: Path;
}
