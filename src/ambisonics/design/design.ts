import type { Matrix } from "../../dsp/linalg.js";
import type { Spectrum } from "../../dsp/spectrum.js";
import { bandSplitResponses } from "../band-split.js";
import type { Format } from "../conventions.js";
import { exactDecoder, reproducibleAcns, withOrderGains } from "../decoder.js";
import type { Loudspeaker } from "../geometry.js";
import { orderOf } from "../harmonics.js";
import { nearFieldCornerHz, nfcResponse } from "../near-field.js";
import {
  balanceGain,
  type BalanceRule,
  type Dimensions,
  dimensionsOf,
  orderWeights,
  type Weighting,
} from "../weights.js";

export interface DesignSettings {
  crossoverHz: number;
  lfWeights: Weighting;
  hfWeights: Weighting;
  balance: BalanceRule;
  nfc: boolean;
  distanceCompensation: boolean;
}

/** A decoder rig is one. */
export interface DesignRequest {
  speakers: readonly Loudspeaker[];
  components: readonly { name: string; acn: number }[];
  format: Format;
  design: DesignSettings;
  speedOfSoundMps: number;
  sampleRate: number;
}

export interface DesignedSpeaker extends Loudspeaker {
  /** The delay and gain that put it level with the farthest speaker. */
  delaySeconds: number;
  gain: number;
  /** Null without near-field compensation. */
  nfcCornerHz: number | null;
}

export interface DesignBand {
  weights: Weighting;
  /** From order 0, with the balance between the bands included. */
  orderGains: number[];
  /** The exact decoder times `orderGains`. */
  matrix: Matrix;
}

/** Matrices are [speaker][component], for an input in `format`. */
export interface DecoderDesign {
  format: Format;
  sampleRate: number;
  components: { name: string; acn: number; reproduced: boolean }[];
  speakers: DesignedSpeaker[];
  /** The highest that is reproduced. */
  order: number;
  dimensions: Dimensions;
  exact: Matrix;
  low: DesignBand;
  high: DesignBand;
  /** Both null for a single band, when `low` and `high` are the same. */
  crossoverHz: number | null;
  balance: BalanceRule | null;
}

/** Distances count only when every speaker has one. */
function designSpeakers({ speakers, design, speedOfSoundMps }: DesignRequest): DesignedSpeaker[] {
  const farthestM = Math.max(...speakers.map(({ distanceM }) => distanceM ?? NaN));
  return speakers.map(({ name, azimuthDeg, elevationDeg, distanceM }) => {
    const speaker = {
      name,
      azimuthDeg,
      elevationDeg,
      distanceM,
      delaySeconds: 0,
      gain: 1,
      nfcCornerHz: null,
    };
    if (distanceM === undefined || Number.isNaN(farthestM)) return speaker;
    const alignedM = design.distanceCompensation ? farthestM : distanceM;
    return {
      ...speaker,
      delaySeconds: (alignedM - distanceM) / speedOfSoundMps,
      gain: distanceM / alignedM,
      nfcCornerHz: design.nfc ? nearFieldCornerHz(distanceM, speedOfSoundMps) : null,
    };
  });
}

/** The decoder that this layout should have, after Heller et al., Appendix A, for any order. */
export function designDecoder(request: DesignRequest): DecoderDesign {
  const { speakers, components, format, design, sampleRate } = request;
  const acns = components.map(({ acn }) => acn);
  const kept = reproducibleAcns(speakers, acns);
  const order = Math.max(0, ...kept.map(orderOf));
  const dimensions = dimensionsOf(kept);
  const exact = exactDecoder(speakers, acns, format);

  const low = orderWeights(design.lfWeights, order, dimensions);
  const high = orderWeights(design.hfWeights, order, dimensions);
  const dualBand = design.lfWeights !== design.hfWeights && order > 0;
  const highGain = dualBand ? balanceGain(design.balance, { low, high }, kept, speakers.length) : 1;
  const band = (weights: Weighting, orderGains: number[]): DesignBand => ({
    weights,
    orderGains,
    matrix: withOrderGains(exact, acns, orderGains),
  });

  return {
    format,
    sampleRate,
    components: components.map(({ name, acn }) => ({ name, acn, reproduced: kept.includes(acn) })),
    speakers: designSpeakers(request),
    order,
    dimensions,
    exact,
    low: band(design.lfWeights, low),
    high: band(
      design.hfWeights,
      high.map((weight) => weight * highGain),
    ),
    crossoverHz: dualBand ? design.crossoverHz : null,
    balance: dualBand ? design.balance : null,
  };
}

/** What the band split, and one speaker's NFC, delay and gain, do to the components of one order. */
export function orderResponse(
  { crossoverHz, low, high }: DecoderDesign,
  { nfcCornerHz, delaySeconds, gain }: DesignedSpeaker,
  order: number,
  frequenciesHz: ArrayLike<number>,
): Spectrum {
  const split = crossoverHz === null ? null : bandSplitResponses(crossoverHz, frequenciesHz);
  const [lowGain, highGain] = [gain * low.orderGains[order], gain * high.orderGains[order]];
  const { re, im } = nfcResponse(nfcCornerHz === null ? 0 : order, nfcCornerHz ?? 0, frequenciesHz);
  const multiplyAt = (i: number, byRe: number, byIm: number): void => {
    [re[i], im[i]] = [re[i] * byRe - im[i] * byIm, re[i] * byIm + im[i] * byRe];
  };
  for (let i = 0; i < re.length; i++) {
    const phase = -2 * Math.PI * frequenciesHz[i] * delaySeconds;
    if (phase !== 0) multiplyAt(i, Math.cos(phase), Math.sin(phase));
    multiplyAt(
      i,
      split ? lowGain * split.low.re[i] + highGain * split.high.re[i] : lowGain,
      split ? lowGain * split.low.im[i] + highGain * split.high.im[i] : 0,
    );
  }
  return { re, im };
}

/** H[speaker][component](f) of the design with analog filters, as a measurement would find it. */
export function designResponses(design: DecoderDesign, frequenciesHz: ArrayLike<number>): Spectrum[][] {
  return design.speakers.map((speaker, s) => {
    const byOrder = design.low.orderGains.map((_, order) =>
      orderResponse(design, speaker, order, frequenciesHz),
    );
    return design.components.map(({ acn, reproduced }, c) => {
      // The column of a component that is not reproduced is zero, so any order's filter will do.
      const { re, im } = byOrder[reproduced ? orderOf(acn) : 0];
      const scale = (value: number): number => value * design.exact[s][c];
      return { re: re.map(scale), im: im.map(scale) };
    });
  });
}
