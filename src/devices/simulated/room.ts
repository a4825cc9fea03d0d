import { lengthOf, unitVector, type Vector } from "../../ambisonics/geometry.js";
import { bilinearSection } from "../../dsp/bilinear.js";
import type { ChainRig } from "../../rig/rig.js";
import { Bus, History, resting, series, type Stage } from "./stages/blocks.js";
import type { Wire } from "./faults.js";
import { delay, EXACT, filter } from "./stages/filters.js";

/** What a `room` stage adds to the true time of flight. */
export const ROOM_FRAMES = EXACT.reach;

const USUAL_DISTANCE_M = 2;
const WOOFER_HZ = 45;
const MOST_BOUNCES = 3;

/** From the outermost speakers to the two walls along each axis. Unequal, so that echoes do not coincide. */
const CLEARANCE_M = [
  [1.9, 1.5],
  [1.6, 2.1],
  [1.7, 2.3],
];

/** Speakers without a direction are spread around the microphone, which is at the origin. */
function positionsOf({ speakers }: ChainRig, wires: Wire[]): Vector[] {
  return speakers.map(({ azimuthDeg, elevationDeg = 0, distanceM = USUAL_DISTANCE_M }, s) => {
    const [x, y, z] = unitVector({ azimuthDeg: azimuthDeg ?? (360 * s) / speakers.length, elevationDeg });
    const trueM = wires[s].distanceM ?? distanceM;
    return [x * trueM, y * trueM, z * trueM];
  });
}

/** A source mirrored in the walls of a box, again and again (the image-source method). */
function echoesOf(source: Vector, walls: number[][]): { distanceM: number; bounces: number }[] {
  const counts = Array.from({ length: 2 * MOST_BOUNCES + 1 }, (_, i) => i - MOST_BOUNCES);
  const mirrored = (axis: number, count: number): number => {
    const [low, high] = walls[axis];
    return count * (high - low) + (count % 2 === 0 ? source[axis] : low + high - source[axis]);
  };
  return counts
    .flatMap((i) => counts.flatMap((j) => counts.map((k) => [i, j, k])))
    .map(([i, j, k]) => ({
      distanceM: lengthOf([mirrored(0, i), mirrored(1, j), mirrored(2, k)]),
      bounces: Math.abs(i) + Math.abs(j) + Math.abs(k),
    }))
    .filter(({ bounces }) => bounces > 0 && bounces <= MOST_BOUNCES);
}

/** The direct sound is timed exactly, and echoes to the nearest frame. */
function air(direct: { frames: number; gain: number }, echoes: { frames: number; gain: number }[]): Stage {
  const longest = Math.ceil(Math.max(...echoes.map(({ frames }) => frames)));
  const history = new History(longest);
  const flight = delay(direct.frames);
  const bus = new Bus();
  const stage: Stage = (input) => {
    const now = history.push(input);
    for (const { frames, gain } of echoes) bus.add(history.samples, gain, now - Math.round(frames));
    return bus.add(flight(input), direct.gain).take();
  };
  return resting(stage, longest + EXACT.reach);
}

/** Per speaker: its woofer, then the way to the microphone. The gain is 1 at one metre. */
export function room(rig: ChainRig, wires: Wire[], wallReflection: number): Stage[] {
  const { sampleRate, speedOfSoundMps, acoustic } = rig;
  const positions = positionsOf(rig, wires);
  const walls = CLEARANCE_M.map(([below, above], axis) => {
    const along = [0, ...positions.map((position) => position[axis])];
    return [Math.min(...along) - below, Math.max(...along) + above];
  });
  const arrival = (distanceM: number, bounces: number): { frames: number; gain: number } => ({
    frames:
      ROOM_FRAMES + sampleRate * Math.max(0, distanceM / speedOfSoundMps + (acoustic?.latencyUs ?? 0) / 1e6),
    gain: wallReflection ** bounces / distanceM,
  });
  const woofer = bilinearSection({ b: [0, 0, 1], a: [1, Math.SQRT2, 1] }, WOOFER_HZ, sampleRate);
  return positions.map((position) => {
    const echoes = echoesOf(position, walls).map(({ distanceM, bounces }) => arrival(distanceM, bounces));
    return series(resting(filter([woofer]), 0), air(arrival(lengthOf(position), 0), echoes));
  });
}
