import { indicesInBand } from "../../../dsp/grid.js";
import { magnitudeAt } from "../../../dsp/spectrum.js";
import { mean } from "../../../dsp/statistics.js";
import { fromDb, round, toDb, toFiniteDb } from "../../../dsp/units.js";
import type { ChainMeasurement, Path } from "../../../measure/model/measurement.js";
import type { ChainSpeaker } from "../../../rig/rig.js";
import { checkOf, skipped } from "../result/checks.js";
import { decide } from "../../limits.js";
import type { ChainCheck, CrosstalkMatrix } from "../result/result.js";
import type { Route } from "./routing.js";

/** Noise alone exceeds twice its RMS size in 2 % of single points, and less often in a mean of them. */
const FLOOR_PER_SIGMA = 2;

/** Over a third of an octave. */
export function crosstalkMatrix(
  measurement: ChainMeasurement,
  speakers: ChainSpeaker[],
  routes: (Route | null)[],
  frequencyHz: number,
): CrosstalkMatrix {
  const band = indicesInBand(measurement.frequenciesHz, frequencyHz / 1.125, frequencyHz * 1.125);
  const power = ({ response }: Path): number => mean(band.map((i) => magnitudeAt(response, i) ** 2));
  const noise = ({ response }: Path): number => mean(band.map((i) => response.sigma[i] ** 2));

  const cells = routes.map((route, driven) =>
    speakers.map((victim, v) => {
      // After a swap, a channel is heard on the input that it arrives at.
      const input = routes[v]?.input ?? victim.input;
      if (!route || victim.group !== speakers[driven].group) return null;
      if (input === route.input || route.alsoInputs.includes(input)) return null;
      const leak = measurement.channels[driven].received.find((entry) => entry.input === input)?.path;
      if (!leak) return null;
      const relativeDb = (value: number): number =>
        round(toFiniteDb(Math.sqrt(value / power(route.path))), 2);
      const floor = FLOOR_PER_SIGMA ** 2 * noise(leak);
      return { levelDb: relativeDb(Math.max(power(leak) - noise(leak), floor)), floorDb: relativeDb(floor) };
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
