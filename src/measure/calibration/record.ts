import type { Response } from "../../dsp/spectrum.js";
import type { Cable } from "../../rig/rig.js";

/** One plain cable from an output to an input, as DAC · ADC over any loopback's, on the analysis grid. */
export interface MeasuredCable extends Cable {
  response: Response;
}

/** What the passes so far have found. */
export interface CalibrationRecord {
  device: string;
  sampleRate: number;
  /** Of the latest pass, in ISO 8601. */
  date: string;
  /** Without one, time counts from the first cable that was measured. */
  loopback?: Cable;
  cables: MeasuredCable[];
}

