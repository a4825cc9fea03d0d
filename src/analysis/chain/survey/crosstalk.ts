import { fromDb, round, toDb, toFiniteDb } from "../../../dsp/units.js";
import type { ChainMeasurement, Path } from "../../../measure/model/measurement.js";
import type { ChainSpeaker } from "../../../rig/rig.js";
import { checkOf, skipped } from "../result/checks.js";
import { decide } from "../../limits.js";
import type { ChainCheck, CrosstalkMatrix } from "../result/result.js";
import type { Route } from "./routing.js";
import { BASS, bandLevel, REFERENCE_HZ } from "./transfer.js";

/** Noise alone exceeds twice its RMS size in 2 % of single points, and less often in a mean of them. */
const FLOOR_PER_SIGMA = 2;

/** Over a third of an octave. */
export function crosstalkMatrix(
  measurement: ChainMeasurement,
  speakers: ChainSpeaker[],
  routes: (Route | null)[],
  frequencyHz: number,
): CrosstalkMatrix {
  // A subwoofer's feed is driven in its own band, and that takes the place of 1 kHz.
  const powerOf = (route: Route, { response }: Path) => {
    const hz = route.band === "bass" ? BASS.referenceHz : frequencyHz;
    const { level, sigma } = bandLevel(response, measurement, [hz / 1.125, hz * 1.125]);
    return { power: level ** 2, noise: sigma ** 2 };
  };

  const cells = routes.map((route, driven) =>
    speakers.map((victim, v) => {
      // Bass management feeds subwoofers on purpose.
      if (victim.role || speakers[driven].role === "unused") return null;
      if (route?.band === "bass" && frequencyHz !== REFERENCE_HZ) return null;
      // After a swap, a channel is heard on the input that it arrives at.
      const input = routes[v]?.input ?? victim.input;
      if (!route || victim.group !== speakers[driven].group) return null;
      if (input === route.input || route.alsoInputs.includes(input)) return null;
      const leak = measurement.channels[driven].received.find((entry) => entry.input === input)?.path;
      if (!leak) return null;
      const relativeDb = (value: number): number =>
        round(toFiniteDb(Math.sqrt(value / powerOf(route, route.path).power)), 2);
      const { power, noise } = powerOf(route, leak);
      const floor = FLOOR_PER_SIGMA ** 2 * noise;
      return { levelDb: relativeDb(Math.max(power - noise, floor)), floorDb: relativeDb(floor) };
    }),
  );
  return {
    frequencyHz,
    levelDb: cells.map((row) => row.map((cell) => cell?.levelDb ?? null)),
    floorDb: cells.map((row) => row.map((cell) => cell?.floorDb ?? null)),
  };
}

export interface Leak {
  victim: number;
  levelDb: number;
  /** The truth lies between these. */
  lowDb: number;
  highDb: number;
}

/** Of one driven channel, strongest first. */
export function leaksOf(matrix: Omit<CrosstalkMatrix, "frequencyHz">, driven: number): Leak[] {
  return matrix.levelDb[driven]
    .flatMap((levelDb, victim) => {
      const floorDb = matrix.floorDb[driven][victim];
      if (levelDb === null || floorDb === null) return [];
      const [level, floor] = [fromDb(levelDb), fromDb(floorDb)];
      return { victim, levelDb, lowDb: toFiniteDb(level - floor), highDb: toDb(level + floor) };
    })
    .sort((a, b) => b.levelDb - a.levelDb);
}

export function crosstalkCheck(leaks: Leak[], limitDb: number): ChainCheck {
  if (leaks.length === 0) return skipped("crosstalk", limitDb);
  const leak =
    leaks.find(({ lowDb }) => lowDb > limitDb) ?? leaks.find(({ highDb }) => highDb > limitDb) ?? leaks[0];
  const status = decide(leak.lowDb, leak.highDb, limitDb);
  return checkOf("crosstalk", status, leak.levelDb, limitDb, leak.highDb - leak.levelDb);
}
