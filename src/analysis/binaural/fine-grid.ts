// In the treble a head's response ripples faster than the usual grid follows, which costs KEMAR's ILD 0.2 dB.
import { analysisGridHz, interpolate } from "../../dsp/grid.js";
import { delayed, type Response } from "../../dsp/spectrum.js";
import { SHORTEST_WINDOW_SECONDS, windowedSpectrum } from "../../dsp/windowed-spectrum.js";
import type { Matrix, Path } from "../../measure/model/measurement.js";
import type { Grid } from "../uncertainty.js";

/** From here up, every response is read through the shortest window. */
const FINE_FROM_HZ = 2400;
const FINE_HZ = Float64Array.from({ length: 254 }, (_, i) => FINE_FROM_HZ * 2 ** (i / 96));

/** The usual grid, with four times as many points from 2.4 to 15 kHz. */
export const fineGridHz = (): Float64Array =>
  Float64Array.of(...analysisGridHz().filter((hz) => hz < FINE_FROM_HZ), ...FINE_HZ);

/** The matrix on that grid, where the run has kept its impulse responses. */
export function refined(measurement: Matrix): { grid: Grid; rows: Response[][] } {
  const { paths, sampleRate, frequenciesHz: coarseHz, resolutionHz, validBandHz, directions } = measurement;
  // Played directions have no impulse responses, so one that was mended from them would still be spoiled.
  if (directions.length > 0 || !paths.flat().every(({ impulse }) => impulse))
    return { grid: measurement, rows: paths.map((row) => row.map(({ response }) => response)) };

  const frequenciesHz = fineGridHz();
  const kept = frequenciesHz.length - FINE_HZ.length;
  const spread = (values: Float64Array): Float64Array =>
    frequenciesHz.map((hz) => interpolate(coarseHz, values, hz));
  const window = windowedSpectrum(FINE_HZ, sampleRate, {
    beforeFrames: Math.ceil(SHORTEST_WINDOW_SECONDS.before * sampleRate),
    afterFrames: Math.ceil(SHORTEST_WINDOW_SECONDS.after * sampleRate),
  });
  function read({ response, impulse, arrivalSeconds }: Path, row: Path[]): Response {
    const seconds = arrivalSeconds ?? row.find((other) => other.arrivalSeconds !== null)?.arrivalSeconds ?? 0;
    const spectrum = window.of(impulse!.samples, Math.round(seconds * sampleRate) - impulse!.startFrame);
    const treble = delayed({ ...spectrum, sigma: new Float64Array(0) }, FINE_HZ, seconds);
    const joined = (part: "re" | "im"): Float64Array =>
      Float64Array.of(...response[part].subarray(0, kept), ...treble[part]);
    return { re: joined("re"), im: joined("im"), sigma: spread(response.sigma) };
  }
  return {
    grid: { frequenciesHz, resolutionHz: spread(resolutionHz), validBandHz },
    rows: paths.map((row) => row.map((path) => read(path, row))),
  };
}
