import { nearestIndex } from "../../../dsp/grid.js";
import type { Response, Spectrum } from "../../../dsp/spectrum.js";
import { hertz } from "../../../text/typeset.js";
import type { DecoderData, Packed } from "../../pages/decoder/data.js";
import type { Control } from "../frame/controls.js";

/** The page's data, unpacked. Each table has a row per speaker. */
export interface Decoder extends Omit<DecoderData, "matrix" | "ideal" | "directionGains"> {
  stopsHz: number[];
  matrix: Response[][];
  /** At the stops. */
  ideal: Spectrum[][];
  directionGains: Spectrum[][];
}

export function unpack(packed: Packed): Float32Array {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

export function unpackDecoder(data: DecoderData): Decoder {
  const { speakers, components, directions, frequenciesHz, stops } = data;
  function table<Cell>(
    packed: Packed,
    columns: unknown[],
    length: number,
    cell: (next: () => Float64Array) => Cell,
  ): Cell[][] {
    const floats = unpack(packed);
    let offset = 0;
    const next = (): Float64Array => new Float64Array(floats.subarray(offset, (offset += length)));
    return speakers.map(() => columns.map(() => cell(next)));
  }
  const spectrum = (next: () => Float64Array): Spectrum => ({ re: next(), im: next() });
  return {
    ...data,
    stopsHz: stops.map((i) => frequenciesHz[i]),
    matrix: table(data.matrix, components, frequenciesHz.length, (next) => ({
      ...spectrum(next),
      sigma: next(),
    })),
    ideal: table(data.ideal, components, stops.length, spectrum),
    directionGains: table(data.directionGains, directions, stops.length, spectrum),
  };
}

/** Without the subwoofers and unused feeds. */
export function fullRangeOnly(decoder: Decoder): Decoder {
  const kept = <Row>(rows: Row[]): Row[] => decoder.fullRange.map((s) => rows[s]);
  const { speakers, matrix, ideal, directionGains } = decoder;
  return {
    ...decoder,
    speakers: kept(speakers),
    matrix: kept(matrix),
    ideal: kept(ideal),
    directionGains: kept(directionGains),
  };
}

export const frequencySlider = ({ stopsHz }: Decoder, initialHz: number): Control => ({
  label: "Frequency",
  options: stopsHz.map(hertz),
  initial: nearestIndex(stopsHz, initialHz),
  slider: true,
});

/** For a component and for all speakers or one. */
export const pathControls = ({ components, speakers }: Decoder): Control[] => [
  { label: "Component", options: components.map(({ name }) => name) },
  { label: "Speaker", options: ["All", ...speakers.map(({ name }) => name)] },
];

/** The speakers' indices for a choice on that control. */
export const chosenSpeakers = ({ speakers }: Decoder, choice: number): number[] =>
  choice === 0 ? speakers.map((_, s) => s) : [choice - 1];
