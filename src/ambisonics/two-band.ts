import type { Matrix } from "../dsp/linalg.js";
import type { Spectrum } from "../dsp/spectrum.js";
import { bandSplitResponses } from "./band-split.js";
import { orderOf } from "./harmonics.js";
import { nfcResponse } from "./near-field.js";

/** What follows the matrix on the way to one speaker. */
export interface OutputStage {
  /** The delay and gain that put it level with the farthest speaker. */
  delaySeconds: number;
  gain: number;
  /** Null without near-field compensation. */
  nfcCornerHz: number | null;
}

export const DIRECT: OutputStage = { gain: 1, delaySeconds: 0, nfcCornerHz: null };

/** The structure of Heller et al., Appendix A, which a design and a decoder's own file both describe. */
export interface TwoBandDecoder {
  acns: readonly number[];
  /** [speaker][component], with their weights. They are the same without a crossover. */
  low: Matrix;
  high: Matrix;
  crossoverHz: number | null;
  speakers: readonly OutputStage[];
}

/** H[speaker][component](f) with analog filters, as a measurement would find it. */
export function twoBandResponses(decoder: TwoBandDecoder, frequenciesHz: ArrayLike<number>): Spectrum[][] {
  const { acns, low, high, crossoverHz, speakers } = decoder;
  const count = frequenciesHz.length;
  const flat = (value: number): Spectrum => ({
    re: new Float64Array(count).fill(value),
    im: new Float64Array(count),
  });
  const split =
    crossoverHz === null ? { low: flat(0), high: flat(1) } : bandSplitResponses(crossoverHz, frequenciesHz);
  const orders = Array.from({ length: orderOf(Math.max(...acns)) + 1 }, (_, order) => order);
  return speakers.map(({ nfcCornerHz, delaySeconds, gain }, s) => {
    const phases = Float64Array.from(frequenciesHz, (hz) => -2 * Math.PI * hz * delaySeconds);
    const [cos, sin] = [Math.cos, Math.sin].map((part) => phases.map((phase) => gain * part(phase)));
    const stages = orders.map((order) => {
      const { re, im } = nfcCornerHz === null ? flat(1) : nfcResponse(order, nfcCornerHz, frequenciesHz);
      return {
        re: re.map((v, i) => v * cos[i] - im[i] * sin[i]),
        im: re.map((v, i) => v * sin[i] + im[i] * cos[i]),
      };
    });
    return acns.map((acn, c) => {
      const [stage, path] = [stages[orderOf(acn)], flat(0)];
      for (let i = 0; i < count; i++) {
        const re = low[s][c] * split.low.re[i] + high[s][c] * split.high.re[i];
        const im = low[s][c] * split.low.im[i] + high[s][c] * split.high.im[i];
        path.re[i] = re * stage.re[i] - im * stage.im[i];
        path.im[i] = re * stage.im[i] + im * stage.re[i];
      }
      return path;
    });
  });
}

/** The decoder with these of its rows. One that it lacks is silent. */
export function withRows(decoder: TwoBandDecoder, rows: readonly (number | undefined)[]): TwoBandDecoder {
  const pick = <T>(items: readonly T[], none: T): T[] => rows.map((row) => items[row ?? -1] ?? none);
  const silence = decoder.acns.map(() => 0);
  return {
    ...decoder,
    low: pick(decoder.low, silence),
    high: pick(decoder.high, silence),
    speakers: pick(decoder.speakers, DIRECT),
  };
}
