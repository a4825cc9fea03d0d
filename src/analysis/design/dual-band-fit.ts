import { orderOf } from "../../ambisonics/harmonics.js";
import { nfcResponse } from "../../ambisonics/near-field.js";
import type { OutputStage } from "../../ambisonics/two-band.js";
import { cholesky, normalEquations } from "../../dsp/cholesky.js";
import type { Matrix } from "../../dsp/linalg.js";
import { combine, delayed, magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { energy, peakIndex, sum } from "../../dsp/statistics.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import { validIndices } from "../uncertainty.js";

/** The band that the criteria are judged on. */
export const FIT_BAND_HZ = [50, 4000] as const;
const CROSSOVER_RANGE_HZ = [50, 5000];
/** Bands that differ by less are one band behind a coupling capacitor. */
const LEAST_BAND_DIFFERENCE = 0.03;

/** The measurement as one matrix, or two behind a phase-matched band split. */
export interface DualBandFit {
  crossoverHz: number | null;
  /** The only one, or the low and the high one: [speaker][component]. */
  matrices: Matrix[];
  /** What the fit leaves of the measured responses (RMS), apart from the phase that they all share. */
  errorPercent: number;
}

/** One path, turned so that a real gain times `filterGain` would explain it. */
interface Path {
  re: Float64Array;
  im: Float64Array;
  /** `re` once the speaker's own small phase is taken out too, so that a skew does not shrink the gains. */
  level: Float64Array;
  filterGain: Float64Array;
}

/** `stages` follow the matrix; their gains are left in it. `shelf`: the bands are known to differ. It needs W. */
export function fitDualBand(
  measurement: DecoderMeasurement,
  stages: OutputStage[],
  shelf: boolean,
): DualBandFit {
  const indices = validIndices(measurement, ...FIT_BAND_HZ);
  const frequenciesHz = Float64Array.from(indices, (i) => measurement.frequenciesHz[i]);
  const paths = alignedPaths(measurement, stages, indices, frequenciesHz);

  const sharesAt = (crossoverHz: number): Float64Array[] => {
    const low = frequenciesHz.map((hz) => 1 / (1 + (hz / crossoverHz) ** 2));
    return [low, low.map((share) => 1 - share)];
  };
  const crossoverHz = bestCrossoverHz((hz) => fitShares(paths, sharesAt(hz)).levelError);
  const dual = fitShares(paths, sharesAt(crossoverHz));
  const [low, high] = dual.matrices.map((matrix) => matrix.flat());
  const differ =
    shelf || energy(low.map((gain, i) => gain - high[i])) > LEAST_BAND_DIFFERENCE ** 2 * energy(high);
  const { matrices, error } = differ ? dual : fitShares(paths, [frequenciesHz.map(() => 1)]);
  const total = sum(paths.flat().map(({ re, im }) => energy(re) + energy(im)));
  return { crossoverHz: differ ? crossoverHz : null, matrices, errorPercent: 100 * Math.sqrt(error / total) };
}

/** Takes out each speaker's stage, then the phase of the pressure: latency, the split's all-pass, roll-offs. */
function alignedPaths(
  { paths, components }: DecoderMeasurement,
  stages: OutputStage[],
  indices: number[],
  frequenciesHz: Float64Array,
): Path[][] {
  const inBand = (values: Float64Array): Float64Array => Float64Array.from(indices, (i) => values[i]);
  const rows = paths.map((row, s) =>
    row.map(({ response: { re, im, sigma } }): Response =>
      delayed(
        { re: inBand(re), im: inBand(im), sigma: inBand(sigma) },
        frequenciesHz,
        -stages[s].delaySeconds,
      ),
    ),
  );
  const w = components.findIndex(({ acn }) => acn === 0);
  const pressure = combine(
    rows.map((row) => row[w]),
    rows.map(() => 1),
  );
  return rows.map((row, s) => {
    const turned = row.map(({ re, im }, c) => {
      const filter = nfcResponse(orderOf(components[c].acn), stages[s].nfcCornerHz ?? 0, frequenciesHz);
      const phase = re.map(
        (_, i) => Math.atan2(pressure.im[i], pressure.re[i]) + Math.atan2(filter.im[i], filter.re[i]),
      );
      return {
        re: phase.map((angle, i) => re[i] * Math.cos(angle) + im[i] * Math.sin(angle)),
        im: phase.map((angle, i) => im[i] * Math.cos(angle) - re[i] * Math.sin(angle)),
        filterGain: re.map((_, i) => magnitudeAt(filter, i)),
      };
    });
    // Squaring the paths removes their signs and doubles the phase that they share.
    const skew = frequenciesHz.map((_, i) => {
      const squaredRe = sum(turned.map(({ re, im }) => re[i] ** 2 - im[i] ** 2));
      return Math.atan2(sum(turned.map(({ re, im }) => 2 * re[i] * im[i])), squaredRe) / 2;
    });
    return turned.map((path) => ({
      ...path,
      level: skew.map((angle, i) => path.re[i] * Math.cos(angle) + path.im[i] * Math.sin(angle)),
    }));
  });
}

/** Least squares for each path's gain in each band, given each band's share of every frequency. */
function fitShares(
  paths: Path[][],
  shares: Float64Array[],
): { matrices: Matrix[]; levelError: number; error: number } {
  const ones = shares[0].map(() => 1);
  let [levelError, error] = [0, 0];
  const gains = paths.map((row) =>
    row.map(({ re, im, level, filterGain }) => {
      const columns = shares.map((share) => share.map((value, i) => value * filterGain[i]));
      const { gram, moments } = normalEquations(columns, level, ones);
      const solved = cholesky(gram).solve(moments);
      for (let i = 0; i < level.length; i++) {
        const fitted = solved.reduce((total, gain, band) => total + gain * columns[band][i], 0);
        levelError += (level[i] - fitted) ** 2;
        error += (re[i] - fitted) ** 2 + im[i] ** 2;
      }
      return solved;
    }),
  );
  return {
    matrices: shares.map((_, band) => gains.map((row) => row.map((solved) => solved[band]))),
    levelError,
    error,
  };
}

/** Each pass narrows the range to a third, in octaves, around the best of seven frequencies. */
function bestCrossoverHz(errorAt: (crossoverHz: number) => number): number {
  let [lowHz, highHz] = CROSSOVER_RANGE_HZ;
  for (let pass = 0; pass < 9; pass++) {
    const candidatesHz = Array.from({ length: 7 }, (_, i) => lowHz * (highHz / lowHz) ** (i / 6));
    const best = peakIndex(candidatesHz.map((hz) => 1 / errorAt(hz)));
    [lowHz, highHz] = [candidatesHz[Math.max(0, best - 1)], candidatesHz[Math.min(6, best + 1)]];
  }
  return Math.sqrt(lowHz * highHz);
}
