import type { Format } from "../../ambisonics/conventions.js";
import { harmonicSn3d } from "../../ambisonics/harmonics.js";
import { orderWeights, type Weighting } from "../../ambisonics/weights.js";
import type { Matrix } from "../../dsp/linalg.js";
import { itemsOf, member, numberAt, openJson, type Place, type Refuse, shown } from "./json.js";
import { type IemSpeaker, layoutIn, layoutPlace } from "./read.js";

/** The `Decoder` of an IEM Plug-in Suite configuration, without the rows of imaginary speakers. */
export interface IemDecoder {
  format: Format;
  /** [output][ACN], as the file has it. */
  matrix: Matrix;
  /** The output channel of each row, from 1. */
  channels: number[];
  weights: Weighting;
  weightsApplied: boolean;
  speakers: IemSpeaker[];
}

/** The plug-ins' weights are 3-D on any layout, and their table of max-rE weights follows this approximation. */
export function iemWeights(weights: Weighting, order: number): number[] {
  const edge = { azimuthDeg: 0, elevationDeg: 90 - 137.9 / (order + 1.52) };
  return orderWeights(weights, order, 3).map((exact, n) =>
    weights === "max-re" ? harmonicSn3d(n * (n + 1), edge) : exact,
  );
}

export function parseIemDecoder(text: string, fileName: string): IemDecoder {
  const { root, refuse } = openJson(text, fileName);
  const decoder = member(root, "Decoder");
  if (decoder.value === undefined)
    throw refuse(decoder, "there is no Decoder. In the AllRADecoder, tick the decoder when you export.");
  function choice<T>(key: string, choices: Record<string, T>, otherwise?: T): T {
    const place = member(decoder, key);
    const typed = typeof place.value === "string" ? place.value : JSON.stringify(place.value);
    const word = Object.keys(choices).find((name) => name.toLowerCase() === typed?.trim().toLowerCase());
    if (word) return choices[word];
    if (place.value === undefined && otherwise !== undefined) return otherwise;
    throw refuse(place, `${key} is ${shown(place)}. Give one of ${Object.keys(choices).join(", ")}.`);
  }
  const matrix = matrixAt(member(decoder, "Matrix"), refuse);
  const channels = routingAt(member(decoder, "Routing"), matrix.length, refuse);
  const layout = layoutPlace(root).value === undefined ? undefined : layoutIn(root, refuse);
  const isReal = (_: unknown, row: number): boolean => !layout?.imaginaryChannels.includes(channels[row]);
  return {
    format: choice<Format>("ExpectedInputNormalization", { n3d: "n3d", sn3d: "ambix" }),
    matrix: matrix.filter(isReal),
    channels: channels.filter(isReal),
    weights: choice<Weighting>("Weights", { none: "basic", maxrE: "max-re", inPhase: "in-phase" }, "basic"),
    weightsApplied: choice("WeightsAlreadyApplied", { true: true, false: false }, false),
    speakers: layout?.speakers ?? [],
  };
}

function matrixAt(place: Place, refuse: Refuse): Matrix {
  const rows = itemsOf(place) ?? [];
  if (rows.length === 0)
    throw refuse(place, `Matrix is ${shown(place)}. Give a list of gains for each output.`);
  const width = itemsOf(rows[0])?.length ?? 0;
  return rows.map((row, r) => {
    const cells = itemsOf(row) ?? [];
    if (cells.length !== width || width === 0 || !Number.isInteger(Math.sqrt(width))) {
      const fix = "Give every row the same number: 4, 9, 16 and so on, one for each ACN channel.";
      throw refuse(row, `row ${r + 1} of Matrix has ${cells.length} gains. ${fix}`);
    }
    const bad = cells.find((cell) => !Number.isFinite(numberAt(cell)));
    if (bad) throw refuse(bad, `row ${r + 1} of Matrix holds ${shown(bad)}. Write a number there.`);
    return cells.map(numberAt);
  });
}

function routingAt(place: Place, rowCount: number, refuse: Refuse): number[] {
  if (place.value === undefined) return Array.from({ length: rowCount }, (_, row) => row + 1);
  const channels = itemsOf(place)?.map(numberAt) ?? [];
  const distinct = new Set(channels.filter((channel) => Number.isInteger(channel) && channel >= 1));
  if (channels.length === rowCount && distinct.size === rowCount) return channels;
  const fix = `Give each of the ${rowCount} rows of Matrix an output channel of its own, from 1.`;
  throw refuse(place, `Routing is ${shown(place)}. ${fix}`);
}
