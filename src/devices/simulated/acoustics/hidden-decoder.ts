import { type Direction, horizontalDirections, type Loudspeaker } from "../../../ambisonics/geometry.js";
import { isHorizontal, orderOf } from "../../../ambisonics/harmonics.js";
import { designSchema } from "../../../rig/design-schema.js";
import { type ChainRig, type DecoderRig, DEFAULT_CRITERIA, type Rig } from "../../../rig/rig.js";

const RING_DISTANCE_M = 2;
/** Where kr is 1 for a head. */
const HEAD_HZ_PER_ORDER = 700;

/** A ring, or rings near the nodes of Gauss's rule, with just enough speakers for these components. */
function directionsFor(acns: number[], order: number): Direction[] {
  const ring = horizontalDirections(2 * order + 2).map(({ azimuthDeg }) => azimuthDeg + 90 / (order + 1));
  const flat = acns.every(isHorizontal);
  const elevations = flat
    ? [0]
    : Array.from({ length: order + 1 }, (_, k) => 90 - (180 * (k + 0.75)) / (order + 1.5));
  return elevations.flatMap((elevationDeg) => ring.map((azimuthDeg) => ({ azimuthDeg, elevationDeg })));
}

/** The decoder or chain on the bench. Ears and microphones hear a decoder that their rig may not describe. */
export function unitOf(rig: Rig): DecoderRig | ChainRig {
  if (rig.kind === "decoder" || rig.kind === "chain") return rig;
  const acns = rig.components.map(({ acn }) => acn);
  const order = Math.max(1, orderOf(Math.max(...acns)));
  const own = (distanceM?: number): Loudspeaker[] =>
    directionsFor(acns, order).map((direction, i) => ({ name: `S${i + 1}`, ...direction, distanceM }));
  const [speakers, design] =
    rig.kind === "binaural"
      ? [own(), designSchema.parse({ method: "pseudo-inverse", crossoverHz: HEAD_HZ_PER_ORDER * order })]
      : [rig.speakers.length > 0 ? rig.speakers : own(RING_DISTANCE_M), rig.design];
  return {
    ...rig,
    kind: "decoder",
    speakers: speakers.map((speaker) => ({ ...speaker, input: 0, group: 0 })),
    criteria: DEFAULT_CRITERIA,
    design,
  };
}
