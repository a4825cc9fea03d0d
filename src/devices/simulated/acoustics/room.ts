import { lengthOf, type Loudspeaker, unitVector, type Vector } from "../../../ambisonics/geometry.js";
import { bilinearSection } from "../../../dsp/bilinear.js";
import type { Rig } from "../../../rig/rig.js";
import { channelCounts } from "../../../rig/wiring.js";
import { type Bank, type Block, Bus, History, resting, SILENCE } from "../stages/blocks.js";
import { delay, EXACT, filter } from "../stages/filters.js";
import type { Listener } from "./listeners.js";

const USUAL_DISTANCE_M = 2;
/** A microphone cannot be nearer than this to the middle of a cone. */
const NEAREST_M = 0.05;
const WOOFER_HZ = 45;

/** From the outermost speakers and listeners to the two walls along each axis. Unequal, so that echoes do not coincide. */
const CLEARANCE_M = [
  [1.9, 1.5],
  [1.6, 2.1],
  [1.7, 2.3],
];

interface Scene {
  /** Where they really stand. Those without a direction are spread around the centre. */
  speakers: Partial<Loudspeaker>[];
  listeners: Listener[];
  wallReflection: number;
}

function positionsOf(speakers: Scene["speakers"], usualM: number): Vector[] {
  return speakers.map(({ azimuthDeg, elevationDeg = 0, distanceM = usualM }, s) => {
    const [x, y, z] = unitVector({ azimuthDeg: azimuthDeg ?? (360 * s) / speakers.length, elevationDeg });
    return [x * distanceM, y * distanceM, z * distanceM];
  });
}

/** A source, and its mirror images in the walls of a box (the image-source method). */
function imagesOf(source: Vector, walls: number[][], most: number): { image: Vector; bounces: number }[] {
  const counts = Array.from({ length: 2 * most + 1 }, (_, i) => i - most);
  const mirrored = (count: number, axis: number): number => {
    const [low, high] = walls[axis];
    return count * (high - low) + (count % 2 === 0 ? source[axis] : low + high - source[axis]);
  };
  return counts
    .flatMap((i) => counts.flatMap((j) => counts.map((k) => [i, j, k])))
    .map((cell) => ({
      image: cell.map(mirrored) as Vector,
      bounces: cell.reduce((total, count) => total + Math.abs(count), 0),
    }))
    .filter(({ bounces }) => bounces <= most);
}

/** One way that a speaker's sound takes to one listener. */
interface Arrival {
  frames: number;
  channels: { bus: Bus; gain: number; shape: (block: Block) => Block }[];
  /** The direct sound is timed exactly by this, and echoes to the nearest frame. */
  flight?: (block: Block) => Block;
}

/** Adds a sound to the buses by every way, for as long as any of it is in the air. */
function air(arrivals: Arrival[]): (sound: Block) => void {
  const longest = Math.ceil(Math.max(0, ...arrivals.map(({ frames }) => frames))) + EXACT.reach;
  const history = new History(longest);
  return resting((sound) => {
    const now = history.push(sound);
    for (const { frames, channels, flight } of arrivals) {
      const direct = flight?.(sound);
      for (const { bus, gain, shape } of channels) {
        if (direct) bus.add(shape(direct), gain);
        else bus.add(history.samples, gain, now - Math.round(frames));
      }
    }
    return SILENCE;
  }, longest);
}

/** From the speakers' feeds to the interface's inputs, through the listeners of a group. The gain is 1 at one metre. */
export function room(rig: Rig, { speakers, listeners, wallReflection }: Scene, inputGroup: number): Bank {
  const { sampleRate, speedOfSoundMps } = rig;
  const latencySeconds = rig.kind === "chain" ? (rig.acoustic?.latencyUs ?? 0) / 1e6 : 0;
  const positions = positionsOf(speakers, rig.kind === "binaural" ? 1 : USUAL_DISTANCE_M);
  const walls = CLEARANCE_M.map(([below, above], axis) => {
    const along = [...positions, ...listeners.map(({ position }) => position)].map((point) => point[axis]);
    return [Math.min(0, ...along) - below, Math.max(0, ...along) + above];
  });
  const buses = Array.from({ length: channelCounts(rig).inputCount }, () => new Bus());
  const present = listeners.filter(({ group = inputGroup }) => group === inputGroup);

  const arrivalsOf = (source: Vector): Arrival[] =>
    present.flatMap((listener) =>
      imagesOf(source, walls, wallReflection > 0 ? listener.bounces : 0).map(({ image, bounces }) => {
        const offset = image.map((part, axis) => part - listener.position[axis]) as Vector;
        const distanceM = Math.max(NEAREST_M, lengthOf(offset));
        const from = offset.map((part) => part / distanceM) as Vector;
        const { detourM = 0, gains, filters } = listener.hear(from, distanceM);
        const frames =
          EXACT.reach + sampleRate * Math.max(0, (distanceM + detourM) / speedOfSoundMps + latencySeconds);
        return {
          frames,
          flight: bounces === 0 ? delay(frames, listener.interpolator) : undefined,
          channels: listener.inputs.map((input, c) => ({
            bus: buses[input - 1],
            gain: (gains[c] * wallReflection ** bounces) / distanceM,
            shape: filter(bounces === 0 ? (filters?.[c] ?? []) : []),
          })),
        };
      }),
    );
  // A binaural decoder's speakers are only arithmetic.
  const woofer =
    rig.kind === "binaural"
      ? []
      : [bilinearSection({ b: [0, 0, 1], a: [1, Math.SQRT2, 1] }, WOOFER_HZ, sampleRate)];
  const sources = positions.map((position) => ({
    cone: resting(filter(woofer), 0),
    radiate: air(arrivalsOf(position)),
  }));
  return {
    lateFrames: EXACT.reach,
    process(feeds) {
      sources.forEach(({ cone, radiate }, s) => radiate(cone(feeds[s])));
      return buses.map((bus) => bus.take());
    },
  };
}
