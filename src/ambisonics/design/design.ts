import type { Matrix } from "../../dsp/linalg.js";
import type { Spectrum } from "../../dsp/spectrum.js";
import type { Format } from "../conventions.js";
import { convertDecoder, withColumns } from "../decoder.js";
import type { Loudspeaker } from "../geometry.js";
import { orderOf } from "../harmonics.js";
import { nearFieldCornerHz } from "../near-field.js";
import { DIRECT, type OutputStage, type TwoBandDecoder, twoBandResponses } from "../two-band.js";
import { type BalanceRule, type Dimensions, dimensionsOf, type Weighting } from "../weights.js";
import { type DesignMethod, type Method, methodFor, weightsOver } from "./methods.js";

export interface DesignSettings {
  /** By default `auto`. */
  method?: DesignMethod;
  crossoverHz: number;
  lfWeights: Weighting;
  hfWeights: Weighting;
  balance: BalanceRule;
  nfc: boolean;
  distanceCompensation: boolean;
}

/** A decoder rig is one. */
export interface DesignRequest {
  /** Those with a role are left out of the design, and get rows of zeros. */
  speakers: readonly (Loudspeaker & { role?: string })[];
  components: readonly { name: string; acn: number }[];
  format: Format;
  design: DesignSettings;
  speedOfSoundMps: number;
  sampleRate: number;
}

export type DesignedSpeaker = Loudspeaker & OutputStage & { role?: string };

export interface DesignBand {
  weights: Weighting;
  /** From order 0, with the balance between the bands included. */
  orderGains: number[];
  /** With `orderGains` in it. */
  matrix: Matrix;
}

/** Matrices are [speaker][component], for an input in `format`. */
export interface DecoderDesign {
  method: Method["name"];
  format: Format;
  sampleRate: number;
  components: { name: string; acn: number; reproduced: boolean }[];
  speakers: DesignedSpeaker[];
  /** The highest that is reproduced. */
  order: number;
  dimensions: Dimensions;
  /** The pseudo-inverse, whatever the method. */
  exact: Matrix;
  low: DesignBand;
  high: DesignBand;
  /** Both null for a single band, when `low` and `high` are the same. */
  crossoverHz: number | null;
  balance: BalanceRule | null;
}

/** Distances count only when every speaker has one. */
function designSpeakers({ speakers, design, speedOfSoundMps }: DesignRequest): DesignedSpeaker[] {
  const farthestM = Math.max(...speakers.map(({ distanceM, role }) => (role ? 0 : (distanceM ?? NaN))));
  return speakers.map(({ name, azimuthDeg, elevationDeg, distanceM, role }) => {
    const speaker = { name, azimuthDeg, elevationDeg, distanceM, ...(role && { role }), ...DIRECT };
    if (role || distanceM === undefined || Number.isNaN(farthestM)) return speaker;
    const alignedM = design.distanceCompensation ? farthestM : distanceM;
    return {
      ...speaker,
      delaySeconds: (alignedM - distanceM) / speedOfSoundMps,
      gain: distanceM / alignedM,
      nfcCornerHz: design.nfc ? nearFieldCornerHz(distanceM, speedOfSoundMps) : null,
    };
  });
}

/** The decoder that this layout should have, in the structure of Heller et al., Appendix A, for any order. */
export function designDecoder(request: DesignRequest): DecoderDesign {
  const { speakers, components, format, design, sampleRate } = request;
  const acns = components.map(({ acn }) => acn);
  const fullRange = speakers.filter(({ role }) => !role);
  const method = methodFor(fullRange, acns, design.method ?? "auto");
  const order = Math.max(0, ...method.acns.map(orderOf));
  const dualBand = design.lfWeights !== design.hfWeights && order > 0;
  const inFormat = (matrix: Matrix, gain = 1): Matrix => {
    const rows = speakers.map((speaker) =>
      (matrix[fullRange.indexOf(speaker)] ?? []).map((value) => gain * value),
    );
    return convertDecoder(withColumns(rows, method.acns, acns), acns, "n3d", format);
  };
  const band = (weights: Weighting, gain: number): DesignBand => ({
    weights,
    orderGains: weightsOver(method.acns, weights).map((weight) => gain * weight),
    matrix: inFormat(method.matrix(weights), gain),
  });

  return {
    method: method.name,
    format,
    sampleRate,
    components: components.map(({ name, acn }) => ({ name, acn, reproduced: method.acns.includes(acn) })),
    speakers: designSpeakers(request),
    order,
    dimensions: dimensionsOf(method.acns),
    exact: inFormat(method.exact),
    low: band(design.lfWeights, 1),
    high: band(
      design.hfWeights,
      dualBand ? method.balance(design.balance, design.lfWeights, design.hfWeights) : 1,
    ),
    crossoverHz: dualBand ? design.crossoverHz : null,
    balance: dualBand ? design.balance : null,
  };
}

export function twoBandOf({ components, low, high, crossoverHz, speakers }: DecoderDesign): TwoBandDecoder {
  const acns = components.map(({ acn }) => acn);
  return { acns, low: low.matrix, high: high.matrix, crossoverHz, speakers };
}

/** H[speaker][component](f) of the design. */
export const designResponses = (design: DecoderDesign, frequenciesHz: ArrayLike<number>): Spectrum[][] =>
  twoBandResponses(twoBandOf(design), frequenciesHz);

/** What the band split, the order gains, and one speaker's NFC, delay and gain do to each order, from 0. */
export function orderResponses(
  { crossoverHz, low, high }: DecoderDesign,
  speaker: OutputStage,
  frequenciesHz: ArrayLike<number>,
): Spectrum[] {
  const acns = low.orderGains.map((_, order) => order ** 2);
  const decoder = { acns, low: [low.orderGains], high: [high.orderGains], crossoverHz, speakers: [speaker] };
  return twoBandResponses(decoder, frequenciesHz)[0];
}
