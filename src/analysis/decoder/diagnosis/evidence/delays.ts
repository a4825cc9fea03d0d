import { indicesInBand } from "../../../../dsp/grid.js";
import { magnitudeAt, unwrappedPhase, zeroResponse } from "../../../../dsp/spectrum.js";
import { fitLine, peakIndex } from "../../../../dsp/statistics.js";
import type { DecoderMeasurement, Path } from "../../../../measure/model/measurement.js";

export interface Delay {
  seconds: number;
  sigmaSeconds: number;
}

/** Above the crossover and the NFC, where what is left of the phase is delay. */
const BAND_HZ = [2000, 16_000] as const;

/** Fits phase = slope · f + tail / f; the second term takes up what shelves and NFC still add. */
function phaseSlope(frequenciesHz: number[], phase: Float64Array): { slope: number; sigma: number } {
  const products = frequenciesHz.map((hz, k) => hz * phase[k]);
  const squares = frequenciesHz.map((hz) => hz * hz);
  const { slope, intercept } = fitLine(squares, products);
  let scatter = 0;
  let norm = 0;
  frequenciesHz.forEach((hz, k) => {
    scatter += (phase[k] - slope * hz - intercept / hz) ** 2;
    norm += squares[k];
  });
  return { slope, sigma: 2 * Math.sqrt(scatter / Math.max(1, phase.length - 2) / norm) };
}

/**
 * How much later the paths `a` arrive than the paths `b`: two rows of the matrix, or two columns.
 * Squaring each cross-spectrum removes its sign, so polarity and the matrix play no part.
 */
export function relativeDelay(a: Path[], b: Path[], measurement: DecoderMeasurement): Delay {
  const highHz = Math.min(BAND_HZ[1], measurement.validBandHz.highHz);
  const indices = indicesInBand(measurement.frequenciesHz, Math.min(BAND_HZ[0], highHz / 4), highHz);
  const frequenciesHz = indices.map((i) => measurement.frequenciesHz[i]);
  const overlap = a.map(
    (path, k) => magnitudeAt(path.response, indices[0]) * magnitudeAt(b[k].response, indices[0]),
  );
  const best = peakIndex(overlap);
  const [arrivalA, arrivalB] = [a[best].arrivalSeconds, b[best].arrivalSeconds];
  if (arrivalA === null || arrivalB === null) return { seconds: 0, sigmaSeconds: Infinity };
  const coarse = arrivalA - arrivalB;

  const squared = zeroResponse(indices.length);
  indices.forEach((i, n) => {
    let re = 0;
    let im = 0;
    for (let k = 0; k < a.length; k++) {
      const p = a[k].response;
      const q = b[k].response;
      const crossRe = p.re[i] * q.re[i] + p.im[i] * q.im[i];
      const crossIm = p.im[i] * q.re[i] - p.re[i] * q.im[i];
      re += crossRe * crossRe - crossIm * crossIm;
      im += 2 * crossRe * crossIm;
    }
    const advance = 4 * Math.PI * frequenciesHz[n] * coarse;
    squared.re[n] = re * Math.cos(advance) - im * Math.sin(advance);
    squared.im[n] = re * Math.sin(advance) + im * Math.cos(advance);
  });
  const phase = unwrappedPhase(squared);
  const turns = Math.round(fitLine(frequenciesHz, phase).intercept / (2 * Math.PI));
  const { slope, sigma } = phaseSlope(
    frequenciesHz,
    phase.map((value) => value - 2 * Math.PI * turns),
  );
  return { seconds: coarse - slope / (4 * Math.PI), sigmaSeconds: sigma / (4 * Math.PI) };
}
