import { channelOrder, type Format, formatWeight, MAX_FUMA_ORDER } from "../../ambisonics/conventions.js";
import { INVERTS, orderOf, type Symmetry } from "../../ambisonics/harmonics.js";
import type { OutputStage, TwoBandDecoder } from "../../ambisonics/two-band.js";
import { orderWeights } from "../../ambisonics/weights.js";
import type { Matrix } from "../../dsp/linalg.js";
import type { ReferenceFile } from "../../formats/reference/reference-file.js";
import { WEIGHTING_NAMES } from "../../text/names.js";
import type { Misreading } from "./difference.js";

/** What the unit would be, and how far-fetched that is: one speaker's fault costs 1. */
export interface Candidate {
  misreading?: Misreading;
  decoder: TwoBandDecoder;
  cost: number;
}

const FORMATS: Format[] = ["ambix", "n3d", "fuma"];

const allUpTo = (order: number): number[] => Array.from({ length: (order + 1) ** 2 }, (_, acn) => acn);

function scaled(
  decoder: TwoBandDecoder,
  gainOf: (acn: number, band: "low" | "high") => number,
): TwoBandDecoder {
  const [low, high] = (["low", "high"] as const).map((band) =>
    decoder[band].map((row) => row.map((gain, c) => gain * gainOf(decoder.acns[c], band))),
  );
  return { ...decoder, low, high };
}

/** Levels of another format, and channels in the other order: those of a whole sphere, or only those cabled. */
function conventions(decoder: TwoBandDecoder, format: Format, fed: readonly number[]): Candidate[] {
  const order = orderOf(Math.max(...fed));
  const formats = FORMATS.filter((other) => other !== "fuma" || order <= MAX_FUMA_ORDER);
  const otherOrder = format === "fuma" ? "ambix" : "fuma";
  const columns = (matrix: Matrix, arrival: (acn: number) => number, sent: Format, taken: Format): Matrix =>
    matrix.map((row) =>
      fed.map((acn) => {
        const as = arrival(acn);
        return ((row[decoder.acns.indexOf(as)] ?? 0) * formatWeight(sent, as)) / formatWeight(taken, as);
      }),
    );
  function candidate(sent: Format, taken: Format, cost: number, carried?: readonly number[]): Candidate {
    const [from, to] = [format, otherOrder].map((each) => channelOrder(each as Format, carried ?? []));
    const arrival = (acn: number): number => (carried ? to[from.indexOf(acn)] : acn);
    const [low, high] = [decoder.low, decoder.high].map((matrix) => columns(matrix, arrival, sent, taken));
    const misreading: Misreading = { kind: "convention", reordered: carried !== undefined, sent, taken };
    return { misreading, decoder: { ...decoder, acns: fed, low, high }, cost };
  }
  const channelSets = !formats.includes("fuma")
    ? []
    : fed.length === (order + 1) ** 2
      ? [fed]
      : [allUpTo(order), fed];
  return formats.flatMap((taken) => [
    ...formats
      .filter((sent) => sent !== taken)
      .map((sent) => candidate(sent, taken, sent === format ? 1.1 : 1.18)),
    ...channelSets.map((carried) => candidate(format, taken, 1.1, carried)),
  ]);
}

/** The usual weights once too often or too seldom, in both bands or the high one, and the file's own. */
function weightings(
  decoder: TwoBandDecoder,
  fed: readonly number[],
  own: ReferenceFile["orderGains"],
): Candidate[] {
  const orders = new Set([decoder.acns, fed].map((acns) => orderOf(Math.max(...acns))));
  const sets = own ? [{ weights: "the file's order gains", ...own }] : [];
  for (const weighting of ["max-re", "in-phase"] as const) {
    for (const high of [...orders].flatMap((order) =>
      ([3, 2] as const).map((d) => orderWeights(weighting, order, d)),
    )) {
      const weights = `${WEIGHTING_NAMES[weighting]} weights`;
      sets.push({ weights, low: high, high });
      if (decoder.crossoverHz !== null) sets.push({ weights, low: high.map(() => 1), high });
    }
  }
  return sets.flatMap((set) =>
    [true, false].map((twice) => ({
      misreading: { kind: "weights", weights: set.weights, twice },
      decoder: scaled(decoder, (acn, band) => (set[band][orderOf(acn)] || 1) ** (twice ? 1 : -1)),
      cost: 1.15,
    })),
  );
}

function omissions(decoder: TwoBandDecoder): Candidate[] {
  const without = { nfc: { nfcCornerHz: null }, delay: { delaySeconds: 0 }, level: { gain: 1 } };
  const stages = (["nfc", "delay", "level"] as const).flatMap((stage): Candidate[] => {
    const speakers = decoder.speakers.map((speaker): OutputStage => ({ ...speaker, ...without[stage] }));
    if (JSON.stringify(speakers) === JSON.stringify(decoder.speakers)) return [];
    return [{ misreading: { kind: "stage", stage }, decoder: { ...decoder, speakers }, cost: 1.15 }];
  });
  const bands = (decoder.crossoverHz === null ? [] : (["high", "low"] as const)).map((band): Candidate => ({
    misreading: { kind: "one-band", band },
    decoder: { ...decoder, low: decoder[band], high: decoder[band], crossoverHz: null },
    cost: 1.12,
  }));
  return [...stages, ...bands];
}

/** For a decoder that takes `format`, and is fed the components `fed`. The likeliest come first. */
export function misreadingsOf(
  decoder: TwoBandDecoder,
  format: Format,
  fed: readonly number[],
  orderGains: ReferenceFile["orderGains"],
): Candidate[] {
  const reflections = (Object.keys(INVERTS) as Symmetry[]).map((symmetry): Candidate => ({
    misreading: { kind: "reflected", symmetry },
    decoder: scaled(decoder, (acn) => (INVERTS[symmetry](acn) ? -1 : 1)),
    // At first order a mirror is one inverted component, which is the plainer account.
    cost: symmetry === "half-turn" ? 1.1 : 1.25,
  }));
  return [
    ...conventions(decoder, format, fed),
    ...reflections,
    ...weightings(decoder, fed, orderGains),
    ...omissions(decoder),
  ].sort((a, b) => a.cost - b.cost);
}
