import { nearestIndex } from "../../../dsp/grid.js";
import { delayed, magnitudeAt, type Response, unwrappedPhase } from "../../../dsp/spectrum.js";
import { sum } from "../../../dsp/statistics.js";
import { type Estimate, INTERVAL_PER_SIGMA } from "../../limits.js";
import { validIndices } from "../../uncertainty.js";
import {
  gainAt,
  type Grid,
  type LivePath,
  type Transfer,
  REFERENCE_HZ,
  widthHzAt,
  upright,
} from "./transfer.js";
import { polarityOf } from "./polarity.js";

/** Clear of coupling capacitors below, and of reconstruction filters above. */
const DELAY_BAND_HZ = [500, 8000] as const;

/**
 * Fits phase = -2π·f·delay + lead / f by least squares. The second term is what any high-pass filter does
 * well above its corner; without it, a coupling capacitor would read as a negative delay.
 */
function fitDelaySeconds(response: Response, grid: Grid): Estimate {
  const band = validIndices(grid, ...DELAY_BAND_HZ);
  const pick = (values: Float64Array): Float64Array => Float64Array.from(band, (i) => values[i]);
  const hz = pick(grid.frequenciesHz);
  const phase = unwrappedPhase({ re: pick(response.re), im: pick(response.im) });

  // The part of the column f that the column 1/f cannot explain.
  const overlap = hz.length / sum(hz.map((f) => f ** -2));
  const own = hz.map((f) => f - overlap / f);
  const scale = -2 * Math.PI * sum(own.map((value) => value ** 2));

  const variances = band.map((i, k) => {
    const correlatedPoints = Math.max(1, (Math.SQRT2 * grid.resolutionHz[i]) / widthHzAt(grid, i));
    return correlatedPoints * ((own[k] * response.sigma[i]) / magnitudeAt(response, i)) ** 2;
  });
  return {
    value: sum(own.map((value, k) => value * phase[k])) / scale,
    uncertainty: (INTERVAL_PER_SIGMA * Math.sqrt(sum(variances))) / Math.abs(scale),
  };
}

export function readElectrical(path: LivePath, grid: Grid): Transfer {
  const polarity = polarityOf(path, path.arrivalSeconds, grid);
  // The phase of a long delay turns many times between grid points, so the whole samples go first.
  const coarse = delayed(upright(path.response, polarity), grid.frequenciesHz, -path.arrivalSeconds);
  const fine = fitDelaySeconds(coarse, grid);
  return {
    gainDb: gainAt(path.response, nearestIndex(grid.frequenciesHz, REFERENCE_HZ)),
    delayUs: { value: 1e6 * (path.arrivalSeconds + fine.value), uncertainty: 1e6 * fine.uncertainty },
    polarity,
    aligned: delayed(coarse, grid.frequenciesHz, -fine.value),
  };
}
