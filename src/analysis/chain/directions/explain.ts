// Finds the fewest mistakes that account for the directions: of the microphone, of cables, of speakers.
import { angleBetweenDeg, lengthOf, type Vector } from "../../../ambisonics/geometry.js";
import { median, sum } from "../../../dsp/statistics.js";
import { toRadians } from "../../../dsp/units.js";
import { cycleFrom } from "../judge/wiring-findings.js";
import type { Mounting } from "../result/result.js";
import {
  AS_STATED,
  fitPose,
  FREE,
  fromMicrophone,
  hangs,
  inRoom,
  mix,
  type Pose,
  ROOM_AXES,
  type Sighting,
  turned,
} from "./pose.js";

export interface Witness extends Sighting {
  toleranceDeg: number;
  /** As measured, give or take what all share. Only where the rig states the distance. */
  distanceM?: number;
}

/** A way to put up or to cable the microphone, before it is turned or moved. */
export interface Setup {
  mounting: Mounting;
  /** Free to end up any way round. */
  tilted?: boolean;
  axes: Vector[];
  cost: number;
  /** For `miswired`: what is wrong. */
  wiring?: string;
}

export interface Account {
  setup: Setup;
  pose: Pose;
  /** Per witness, the one in whose place it is heard; -1 for none. */
  places: number[];
  /** Witnesses that are each in the next one's place. */
  cycles: number[][];
  /** How many distances it leaves unexplained. */
  distances: number;
  cost: number;
}

/** In misplaced speakers. One speaker, or one pair of cables, is blamed before the microphone; two are not. */
const COST = { turn: 1.1, upsideDown: 1.1, wiring: 1.4, tilt: 1.7, offset: 1.7, cable: 0.5, distance: 0.5 };
const SAME_DISTANCE_M = 0.1;

/** `"x -y -z"` says where the microphone's X, Y and Z point. */
const axesOf = (text: string): Vector[] =>
  text.split(" ").map((word) => mix([ROOM_AXES["xyz".indexOf(word.at(-1)!)]], [word[0] === "-" ? -1 : 1]));

export const UPRIGHT: Setup = { mounting: "upright", axes: ROOM_AXES, cost: 0 };
export const UPSIDE_DOWN: Setup = { mounting: "upside-down", axes: axesOf("x -y -z"), cost: COST.upsideDown };
/** Mirror images, which no way of standing gives. */
const MISWIRED = Object.entries({
  "-x y z": "X is inverted",
  "x -y z": "Y is inverted",
  "x y -z": "Z is inverted",
  "-x -y -z": "W is inverted",
  "y x z": "X and Y are exchanged",
  "z y x": "X and Z are exchanged",
  "x z y": "Y and Z are exchanged",
}).map(([axes, wiring]): Setup => ({ mounting: "miswired", axes: axesOf(axes), cost: COST.wiring, wiring }));
/** With its top to the front, the back, the left or the right, and as starts for any tilt. */
const TILTED = ["x y z", "x -y -z", "-z y x", "z y -x", "x -z y", "x z -y"].map((axes): Setup => ({
  mounting: "upright",
  tilted: true,
  axes: axesOf(axes),
  cost: COST.tilt,
}));
/** By the format that the microphone really gives. Its level is evidence already, so it costs little. */
const OTHER_FORMAT = { fuma: "z x y", ambix: "y z x" };

export const isFlatLayout = (witnesses: Witness[]): boolean =>
  witnesses.every(
    ({ placeM, toleranceDeg }) => Math.abs(placeM[2]) <= lengthOf(placeM) * toRadians(toleranceDeg),
  );

function accountOf(witnesses: Witness[], setup: Setup, pose: Pose, cost: number, cables: boolean): Account {
  const towards = witnesses.map(({ placeM }) => fromMicrophone(pose, placeM));
  const nearest = witnesses.map(({ heard, toleranceDeg }, s) => {
    const is = inRoom(pose, heard);
    const missOf = (place: number): number => angleBetweenDeg(is, towards[place]) / toleranceDeg;
    const misses = missOf(s) <= 1 || !cables ? [] : towards.map((_, place) => missOf(place));
    const place = misses.length > 0 ? misses.indexOf(Math.min(...misses)) : s;
    return missOf(place) <= 1 ? { place, miss: missOf(place) } : { place: -1, miss: 1 };
  });
  const places = nearest.map(({ place }) => place);
  const cycles = places
    .map((_, s) => cycleFrom(places, s))
    .filter((cycle) => cycle.length > 1 && cycle[0] === Math.min(...cycle));
  const swapped = new Set(cycles.flat());
  const excessesM = witnesses.flatMap(({ distanceM }, s) =>
    distanceM === undefined ? [] : distanceM - lengthOf(towards[swapped.has(s) ? places[s] : s]),
  );
  const sharedM = median(excessesM);
  const distances = excessesM.filter((excessM) => Math.abs(excessM - sharedM) > SAME_DISTANCE_M).length;
  const misfit = sum(nearest.map(({ place, miss }, s) => (place === s || swapped.has(s) ? miss ** 2 : 1)));
  const total = cost + misfit + COST.cable * swapped.size + COST.distance * distances;
  return { setup, pose, places, cycles, distances, cost: total };
}

const straysOf = ({ places, cycles }: Account): number =>
  places.filter((place, s) => place !== s).length - cycles.flat().length;

interface Scope {
  /** Whether the witnesses are speakers, which have cables to swap and places to be seen from. */
  speakers: boolean;
  otherFormat?: keyof typeof OTHER_FORMAT;
}

function accountsOf(witnesses: Witness[], { speakers, otherFormat }: Scope): Account[] {
  const setups: Setup[] = [UPRIGHT, UPSIDE_DOWN, ...TILTED, ...(isFlatLayout(witnesses) ? [] : MISWIRED)];
  if (otherFormat)
    setups.push({ mounting: "other-format", axes: axesOf(OTHER_FORMAT[otherFormat]), cost: 0.5 });
  const leastDeg = median(witnesses.map(({ toleranceDeg }) => toleranceDeg));
  const nearestM = Math.min(...witnesses.map(({ placeM }) => lengthOf(placeM)));
  const tries = setups.flatMap((setup) => {
    const around = (count: number): Vector[][] =>
      Array.from({ length: count }, (_, k) => turned(setup.axes, [0, 0, (2 * Math.PI * k) / count]));
    if (setup.tilted) return around(4).map((axes) => ({ setup, axes, free: FREE.tilt, cost: 0 }));
    const turns = around(8).map((axes) => ({ setup, axes, free: FREE.turn, cost: COST.turn }));
    return [{ setup, axes: setup.axes, free: [], cost: 0 }, ...turns];
  });
  const moved = tries.map((t) => ({ ...t, free: [...t.free, ...FREE.offset], cost: t.cost + COST.offset }));
  return [...tries, ...(speakers ? moved : [])].flatMap(({ setup, axes, free, cost }) => {
    const pose = fitPose(witnesses, { ...AS_STATED, axes }, free, leastDeg);
    if (!(lengthOf(pose.offsetM) < nearestM / 2)) return [];
    const hung = setup.tilted && hangs(pose) ? COST.upsideDown : 0;
    const account = accountOf(witnesses, setup, pose, setup.cost + cost + hung, speakers);
    const settled = account.places.filter((place, s) => place === s).length;
    // Any two speakers fit some tilt or some move, and half of a rectangle fits a turned square.
    return settled >= 2 + Math.floor(free.length / 3) && straysOf(account) < witnesses.length / 2
      ? account
      : [];
  });
}

/** `rival` fits as well as `best`, and blames the cables where that blames the microphone, or the other way round. */
export function explain(witnesses: Witness[], scope: Scope): { best: Account; rival?: Account } {
  const plain = accountOf(witnesses, UPRIGHT, AS_STATED, 0, scope.speakers);
  if (plain.places.every((place, s) => place === s)) return { best: plain };
  const accounts = accountsOf(witnesses, scope).sort((a, b) => a.cost - b.cost);
  const best = accounts[0]?.cost < plain.cost ? accounts[0] : plain;
  const rivals =
    best.cycles.length > 0
      ? accounts.filter(({ cycles }) => cycles.length === 0)
      : best === plain
        ? []
        : [plain];
  const fitsAsWell = (other: Account): boolean =>
    (other.cycles.length > 0 || best.cycles.length > 0) &&
    straysOf(other) <= straysOf(best) &&
    other.distances <= best.distances;
  return { best, rival: rivals.find(fitsAsWell) };
}
