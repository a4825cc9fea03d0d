import { encode } from "../../../ambisonics/conventions.js";
import { directionOf, type Vector } from "../../../ambisonics/geometry.js";
import { nearFieldCornerHz } from "../../../ambisonics/near-field.js";
import { bilinearSection, type FilterSection } from "../../../dsp/bilinear.js";
import type { HeardAtSeat } from "../../../rig/microphone.js";
import type { Rig } from "../../../rig/rig.js";
import { EXACT, type Interpolator } from "../stages/filters.js";

/** Something that hears at one point of the room. */
export interface Listener {
  position: Vector;
  /** Of the interface, one for each of its channels. */
  inputs: number[];
  /** Hears it in this group alone. */
  group?: number;
  /** The most reflections of one sound that it is given. */
  bounces: number;
  interpolator: Interpolator;
  /** `from` is the unit vector towards the source. Echoes have the gains alone. */
  hear(from: Vector, distanceM: number): { detourM?: number; gains: number[]; filters?: FilterSection[][] };
}

interface Pose {
  turnedDeg?: number;
  upsideDown?: boolean;
}

const CENTRE: Vector = [0, 0, 0];
const HEAD_RADIUS_M = 0.0875;
/** Flat to 20 kHz at 48 kHz, at half the cost: for dozens of ways from speakers to listeners. */
const BRIEF: Interpolator = { reach: 16, beta: 8 };

const omni = (position: Vector, input: number): Listener => ({
  position,
  inputs: [input],
  bounces: 3,
  interpolator: EXACT,
  hear: () => ({ gains: [1] }),
});

function bFormat(
  { speedOfSoundMps, sampleRate }: Rig,
  { format, inputs }: HeardAtSeat["bFormatMicrophone"],
  { turnedDeg = 0, upsideDown = false }: Pose = {},
): Listener {
  const acns = format === "fuma" ? [0, 3, 1, 2] : [0, 1, 2, 3];
  const side = upsideDown ? -1 : 1;
  return {
    position: CENTRE,
    inputs,
    bounces: 2,
    interpolator: EXACT,
    hear(from, distanceM) {
      const { azimuthDeg, elevationDeg } = directionOf(from);
      const own = { azimuthDeg: side * (azimuthDeg - turnedDeg), elevationDeg: side * elevationDeg };
      // The velocity of a point source gains a reactive part in the bass (Heller et al., Eq. 49).
      const cornerHz = nearFieldCornerHz(distanceM, speedOfSoundMps);
      const nearField = bilinearSection({ b: [1, 1], a: [0, 1] }, cornerHz, sampleRate);
      return { gains: encode(format, acns, own), filters: acns.map((acn) => (acn ? [nearField] : [])) };
    },
  };
}

/** On a sphere: a shadow of one pole and one zero, which with the way round gives a bass ITD of 3a/c. */
function ear({ speedOfSoundMps, sampleRate }: Rig, input: number, side: 1 | -1): Listener {
  const cornerHz = speedOfSoundMps / (Math.PI * HEAD_RADIUS_M);
  return {
    position: CENTRE,
    inputs: [input],
    bounces: 0,
    interpolator: BRIEF,
    hear: ([, left]) => ({
      detourM: -HEAD_RADIUS_M * side * left,
      gains: [1],
      filters: [[bilinearSection({ b: [1, 1 + side * left], a: [1, 1] }, cornerHz, sampleRate)]],
    }),
  };
}

/** None where the feeds are cabled to the inputs. */
export function listenersOf(rig: Rig, microphone: Pose | undefined): Listener[] {
  switch (rig.kind) {
    case "decoder":
      return [];
    case "binaural":
      return rig.receivers.map(({ input }, i) => ear(rig, input, i === 0 ? 1 : -1));
    case "field":
      return rig.receivers.map(({ xM, yM, input, group }) => ({
        ...omni([xM, yM, 0], input),
        group,
        bounces: 1,
        interpolator: BRIEF,
      }));
    default:
      if (rig.bFormatMicrophone) return [bFormat(rig, rig.bFormatMicrophone, microphone)];
      return rig.kind === "chain" && rig.acoustic ? [omni(CENTRE, rig.speakers[0].input)] : [];
  }
}
