import { encode, formatWeight } from "../../../../ambisonics/conventions.js";
import { exactDecoder, reproducibleAcns } from "../../../../ambisonics/decoder.js";
import { type Direction, horizontalDirections } from "../../../../ambisonics/geometry.js";
import { energy, inner, rms } from "../../../../dsp/statistics.js";
import { allrad } from "../../../../ambisonics/design/allrad.js";
import { orderOf } from "../../../../ambisonics/harmonics.js";
import { regionOf } from "../../../../ambisonics/region.js";
import { dimensionsOf } from "../../../../ambisonics/weights.js";
import { type Matrix, transpose, cosine } from "../../../../dsp/linalg.js";

/** A decoder that the layout might have, for SN3D input. Its per-order weights are left open. */
export interface Reference {
  /** `sampling` points a microphone at each speaker: the regular-polygon matrix. */
  kind: "exact" | "sampling" | "energy-preserving" | "allrad";
  /** One gain per speaker; null for a component that the layout cannot reproduce. */
  column(acn: number): number[] | null;
}

/** Cosines between harmonics over the speakers: none to speak of, and too few to tell the two kinds apart. */
const ORTHOGONAL = 5e-3;
const NEARLY_ORTHOGONAL = 0.06;
/** Of an N3D harmonic over the speakers, where an even layout has 1. */
const LEAST_RMS = 0.2;

const harmonicOn = (speakers: readonly Direction[], acn: number): number[] =>
  speakers.map((speaker) => encode("ambix", [acn], speaker)[0]);

function largestCosine(columns: number[][]): number {
  return Math.max(0, ...columns.flatMap((a, i) => columns.slice(0, i).map((b) => Math.abs(cosine(a, b)))));
}

/** The exact decoder's column for a harmonic that is orthogonal to the others on these speakers. */
function projection(harmonic: number[]): number[] {
  const power = energy(harmonic);
  return harmonic.map((value) => value / power);
}

function cached(kind: Reference["kind"], make: Reference["column"]): Reference {
  const columns = new Map<number, number[] | null>();
  return {
    kind,
    column(acn) {
      if (!columns.has(acn)) columns.set(acn, make(acn));
      return columns.get(acn) ?? null;
    },
  };
}

/**
 * The exact decoder for the rig's components, the one for those that the decoder uses, and the sampling
 * decoder. On a regular layout, and on a rectangle, these differ only by column gains, so there is one.
 */
export function referencesFor(
  speakers: readonly Direction[],
  acns: number[],
  liveAcns: number[],
): Reference[] {
  const kept = reproducibleAcns(speakers, acns);
  // Another channel order can send a signal to a component that the rig does not drive.
  const usable = (acn: number): number[] | null => {
    const harmonic = harmonicOn(speakers, acn);
    if (acns.includes(acn)) return kept.includes(acn) ? harmonic : null;
    const lower = [...Array(acn + 1).keys()];
    const visible = rms(harmonic) * formatWeight("n3d", acn) >= LEAST_RMS;
    return visible && reproducibleAcns(speakers, lower).includes(acn) ? harmonic : null;
  };
  const projected = (acn: number): number[] | null => {
    const harmonic = usable(acn);
    return harmonic && projection(harmonic);
  };
  const overlap = largestCosine(kept.map((acn) => harmonicOn(speakers, acn)));
  if (overlap < ORTHOGONAL) return [cached("exact", projected)];

  const exactFor = (set: number[]): Reference => {
    const matrix = exactDecoder(speakers, set, "ambix");
    return cached("exact", (acn) =>
      set.includes(acn) ? matrix.map((row) => row[set.indexOf(acn)]) : projected(acn),
    );
  };
  const used = kept.filter((acn) => liveAcns.includes(acn));
  return [
    exactFor(kept),
    ...(used.length > 1 && used.length < kept.length ? [exactFor(used)] : []),
    ...(overlap < NEARLY_ORTHOGONAL ? [] : [cached("sampling", usable)]),
  ];
}

export const isModern = ({ kind }: Reference): boolean => kind === "allrad" || kind === "energy-preserving";

/**
 * Zotter, Pomberger and Noisternig (2012): the sampling decoder with every singular value set to 1, which
 * Newton–Schulz steps do. It is for N3D, and on a ring made from harmonics that are orthonormal there.
 */
function energyPreserving(speakers: readonly Direction[], acns: number[]): Matrix {
  const around = horizontalDirections(2 * orderOf(Math.max(...acns)) + 2);
  const scales = acns.map((acn) =>
    dimensionsOf(acns) === 3 ? 1 : 1 / rms(around.map((source) => encode("n3d", [acn], source)[0])),
  );
  const scaled = (rows: Matrix, by: number): Matrix =>
    rows.map((row) => row.map((gain, c) => gain * scales[c] * by));
  let rows = scaled(
    speakers.map((speaker) => encode("n3d", acns, speaker)),
    (speakers.length * acns.length) ** -0.5,
  );
  for (let step = 0; step < 25; step++) {
    const columns = transpose(rows);
    const gram = columns.map((a) => columns.map((b) => inner(a, b)));
    rows = rows.map((row) => row.map((gain, c) => 1.5 * gain - 0.5 * inner(row, gram[c])));
  }
  return scaled(rows, 1);
}

/** The designs that give up some direction for even loudness, for the components that the decoder uses. */
export function modernReferences(speakers: readonly Direction[], acns: number[]): Reference[] {
  if (acns.length < 3 || !regionOf(speakers, false).steerable) return [];
  const of = (kind: Reference["kind"], matrix: Matrix): Reference =>
    cached(kind, (acn) =>
      acns.includes(acn) ? matrix.map((row) => row[acns.indexOf(acn)] * formatWeight("n3d", acn)) : null,
    );
  return [
    of("allrad", allrad(speakers, acns)),
    // Most tools pan a whole sphere of virtual speakers even onto a ring. Asking for Z as well does that.
    ...(dimensionsOf(acns) === 2 ? [of("allrad", allrad(speakers, [...acns, 2]))] : []),
    of("energy-preserving", energyPreserving(speakers, acns)),
  ];
}
