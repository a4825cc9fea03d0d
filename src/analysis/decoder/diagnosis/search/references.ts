import { encode, formatWeight } from "../../../../ambisonics/conventions.js";
import { exactDecoder, reproducibleAcns } from "../../../../ambisonics/decoder.js";
import type { Direction } from "../../../../ambisonics/geometry.js";
import { energy, rms } from "../../../../dsp/statistics.js";

/** A decoder that the layout might have, for SN3D input. Its per-order weights are left open. */
export interface Reference {
  /** `sampling` points a microphone at each speaker: the regular-polygon matrix. */
  kind: "exact" | "sampling";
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
  const cosine = (a: number[], b: number[]): number =>
    a.reduce((total, value, s) => total + value * b[s], 0) / Math.sqrt(energy(a) * energy(b));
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
  const cosine = largestCosine(kept.map((acn) => harmonicOn(speakers, acn)));
  if (cosine < ORTHOGONAL) return [cached("exact", projected)];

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
    ...(cosine < NEARLY_ORTHOGONAL ? [] : [cached("sampling", usable)]),
  ];
}
