import { FUMA_CHANNEL_ORDER } from "../../../../ambisonics/conventions.js";
import { degreeOf } from "../../../../ambisonics/harmonics.js";
import { toRadians } from "../../../../dsp/units.js";
import type { DecoderRig } from "../../../../rig/rig.js";
import type { Reference } from "./references.js";

/** A guess at where the signals really go. Gains and polarities are fitted to it afterwards. */
export interface Wiring {
  /** For each speaker, the speaker whose feed it gets. */
  feeds: number[];
  /** For each component, the component whose cable it takes. */
  cables: number[];
  /** The ACN that the decoder expects on each component's cable. */
  expects: number[];
  /** Whether `expects` is another channel order than the rig's. */
  reordered: boolean;
  /** Sources are heard this far to the left. */
  rotationDeg: number;
}

export const acnsOf = ({ cables, expects }: Wiring): number[] => cables.map((cable) => expects[cable]);

export function declaredWiring(rig: DecoderRig): Wiring {
  return {
    feeds: [...rig.speakers.keys()],
    cables: [...rig.components.keys()],
    expects: rig.components.map(({ acn }) => acn),
    reordered: false,
    rotationDeg: 0,
  };
}

/**
 * The rig's components on a decoder that takes the other channel order: one with an input for every
 * component, fed by channel number or by output number, and one with inputs for these components only.
 */
export function reorderedWirings(rig: DecoderRig): Wiring[] {
  const declared = declaredWiring(rig);
  const fumaChannel = (acn: number): number => FUMA_CHANNEL_ORDER.indexOf(acn);
  const same = (value: number): number => value;
  const [ownChannel, otherChannel] = rig.format === "fuma" ? [fumaChannel, same] : [same, fumaChannel];
  const otherAcn = (channel: number): number =>
    rig.format === "fuma" ? channel : (FUMA_CHANNEL_ORDER[channel] ?? -1);
  const acns = declared.expects;
  if (acns.some((acn) => fumaChannel(acn) < 0)) return [];

  const own = acns.toSorted((a, b) => ownChannel(a) - ownChannel(b));
  const other = acns.toSorted((a, b) => otherChannel(a) - otherChannel(b));
  const firstOutput = Math.min(...rig.components.map(({ output }) => output));
  return [
    acns.map((acn) => otherAcn(ownChannel(acn))),
    rig.components.map(({ output }) => otherAcn(output - firstOutput)),
    acns.map((acn) => other[own.indexOf(acn)]),
  ]
    .filter(
      (expects) => expects.every((acn) => fumaChannel(acn) >= 0) && new Set(expects).size === acns.length,
    )
    .filter((expects) => expects.some((acn, c) => acn !== acns[c]))
    .map((expects) => ({ ...declared, expects, reordered: true }));
}

/** The cycles of a permutation, without its fixed points. */
export function cyclesOf(permutation: number[]): number[][] {
  const seen = new Set<number>();
  const cycles: number[][] = [];
  for (const start of permutation.keys()) {
    const cycle: number[] = [];
    for (let i = start; !seen.has(i); i = permutation[i]) {
      seen.add(i);
      cycle.push(i);
    }
    if (cycle.length > 1) cycles.push(cycle);
  }
  return cycles;
}

/** The reference's response to one component, when the field is turned about the vertical first. */
function rotatedColumn(reference: Reference, acn: number, rotationDeg: number): number[] | null {
  const column = reference.column(acn);
  const degree = degreeOf(acn);
  if (!column || degree === 0 || rotationDeg === 0) return column;
  const partner = reference.column(acn - 2 * degree);
  const angle = degree * toRadians(rotationDeg);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return column.map((gain, s) => gain * cos + (partner?.[s] ?? 0) * sin);
}

/** What each component would give at each speaker. */
export function predictedColumns(wiring: Wiring, reference: Reference): (number[] | null)[] {
  return acnsOf(wiring).map((acn) => {
    const column = rotatedColumn(reference, acn, wiring.rotationDeg);
    return column && wiring.feeds.map((feed) => column[feed]);
  });
}
