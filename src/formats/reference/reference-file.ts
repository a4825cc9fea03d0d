import type { Format } from "../../ambisonics/conventions.js";
import { convertDecoder, withOrderGains } from "../../ambisonics/decoder.js";
import type { Loudspeaker } from "../../ambisonics/geometry.js";
import { orderOf } from "../../ambisonics/harmonics.js";
import { DIRECT, type TwoBandDecoder } from "../../ambisonics/two-band.js";
import type { Matrix } from "../../dsp/linalg.js";
import { fromDb } from "../../dsp/units.js";
import { type AmbdecDecoder, ambdecStages } from "../ambdec/ambdec.js";
import { parseAmbdec } from "../ambdec/read.js";
import { type IemDecoder, iemWeights, parseIemDecoder } from "../iem/decoder.js";
import { isJson } from "../layout-file.js";
import { parseAmbixConfig } from "./ambix.js";
import { type Inputs, parseMatrixTable } from "./matrix-table.js";

/** The bench that a file is played on. */
export interface Player extends Inputs {
  sampleRate: number;
  speedOfSoundMps: number;
}

/** What a decoder's own file says that it does. */
export interface ReferenceFile {
  /** Of the matrices. A table does not say. */
  format: Format | undefined;
  /** What its program takes unless told otherwise. */
  inputFormat?: Format;
  /** The ways in which programs rightly play it, the usual one first. They share their rows and columns. */
  readings: TwoBandDecoder[];
  /** For each row: its output channel, from 1, and its speaker if the file has one. */
  outputs: { channel: number; speaker?: Loudspeaker }[];
  /** Those that the file gives apart from its matrices, by order. */
  orderGains?: { low: number[]; high: number[] };
}

function oneBand(matrix: Matrix, acns = [...matrix[0].keys()]): TwoBandDecoder {
  return { acns, low: matrix, high: matrix, crossoverHz: null, speakers: matrix.map(() => DIRECT) };
}

const inTurn = (matrix: Matrix): ReferenceFile["outputs"] => matrix.map((_, row) => ({ channel: row + 1 }));

/** AmbDec has its own speed of sound, and delays by whole samples. Other programs do neither. */
function ofAmbdec(file: AmbdecDecoder, player?: Player): ReferenceFile {
  const { acns, bands, matrixFormat, inputFormat } = file;
  const dualBand = bands.length === 2;
  const [low, high] = [-1, 1].map((side) => {
    const { matrix, orderGains } = bands[side > 0 && dualBand ? 1 : 0];
    const tilt = dualBand ? fromDb((side * file.crossoverRatioDb) / 2) : 1;
    const gains = orderGains.map((gain) => gain * tilt);
    return convertDecoder(withOrderGains(matrix, acns, gains), acns, matrixFormat, inputFormat);
  });
  const setup = { ...file, distancesM: file.speakers.map(({ distanceM }) => distanceM) };
  const stages = [
    ambdecStages(setup, player?.sampleRate),
    ...(player ? [ambdecStages(setup, undefined, player.speedOfSoundMps)] : []),
  ];
  return {
    format: inputFormat,
    inputFormat,
    readings: stages.map((speakers) => ({
      acns,
      low,
      high,
      crossoverHz: dualBand ? file.crossoverHz : null,
      speakers,
    })),
    outputs: file.speakers.map((speaker, row) => ({ channel: row + 1, speaker })),
    orderGains: { low: bands[0].orderGains, high: bands[bands.length - 1].orderGains },
  };
}

/** A plug-in that is fed a lower order than its file has takes the weights of that order. */
function ofIem(
  { format, matrix, channels, weights, weightsApplied, speakers }: IemDecoder,
  player?: Player,
): ReferenceFile {
  const acns = [...matrix[0].keys()];
  const order = orderOf(acns.length - 1);
  const fed = Math.min(order, orderOf(Math.max(...(player?.acns ?? acns))));
  const inFile = iemWeights(weightsApplied ? weights : "basic", order);
  return {
    format,
    inputFormat: "ambix",
    readings: [...new Set([order, fed])].map((played) => {
      const gains = iemWeights(weights, played).map((weight, n) => weight / inFile[n]);
      return oneBand(withOrderGains(matrix, acns, gains));
    }),
    outputs: channels.map((channel) => ({
      channel,
      speaker: speakers.find((other) => other.channel === channel),
    })),
  };
}

/** An .ambdec file, IEM JSON, an ambiX .config or a table. The content tells which, and failing that the name. */
export function parseReferenceFile(text: string, fileName: string, player?: Player): ReferenceFile {
  if (/^[ \t]*#DECODERMATRIX/im.test(text) || /\.config$/i.test(fileName)) {
    const { format, matrix } = parseAmbixConfig(text, fileName);
    return { format, inputFormat: "ambix", readings: [oneBand(matrix)], outputs: inTurn(matrix) };
  }
  if (isJson(text, fileName)) return ofIem(parseIemDecoder(text, fileName), player);
  if (/^[ \t]*\/dec\//im.test(text) || /\.ambdec$/i.test(fileName))
    return ofAmbdec(parseAmbdec(text, fileName), player);
  const { acns, matrix } = parseMatrixTable(text, fileName, player);
  return { format: undefined, readings: [oneBand(matrix, acns)], outputs: inTurn(matrix) };
}
