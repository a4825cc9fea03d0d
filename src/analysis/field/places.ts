import { mean, median } from "../../dsp/statistics.js";
import { round } from "../../dsp/units.js";
import { apartM, type Place } from "../../rig/field.js";

/** Nearer than this, two microphones stand in one place. */
export const SAME_PLACE_M = 0.001;
/** Directions less than 30° apart count as one line. */
const LEAST_SINE = 0.5;

/** What the places of the microphones allow. Numbers without a unit are indices of places. */
export interface Sampling {
  places: Place[];
  /** The place nearest the centre. */
  centre: number;
  spacingM: number | null;
  /** For each place, the nearest others that span the plane with it. Empty along a single line. */
  neighbours: number[][];
  /** Outwards, without `centre`, where the error is nil by definition. */
  rings: { radiusM: number; members: number[] }[];
}

export const nearestTo = (places: Place[], target?: Place): number =>
  places.reduce(
    (best, place, i) => (apartM(place, target) < apartM(places[best], target) - 1e-9 ? i : best),
    0,
  );

/** The rising x and y of the rows and columns, where the places fill most of a grid. */
export function latticeOf(places: Place[]): [xsM: number[], ysM: number[]] | undefined {
  const [xs, ys] = (["xM", "yM"] as const).map((axis) =>
    [...new Set(places.map((place) => round(place[axis], 3)))].sort((a, b) => a - b),
  );
  return Math.min(xs.length, ys.length) > 1 && places.length > 0.6 * xs.length * ys.length
    ? [xs, ys]
    : undefined;
}

export function samplingOf(places: Place[]): Sampling {
  const centre = nearestTo(places);
  const around = places.map((place) => neighboursOf(place, places));
  const nearestM = median(around.map((each) => each.nearestM));
  const stepsM = latticeOf(places)?.map((axis) => median(axis.slice(1).map((at, i) => at - axis[i])));

  const byRing = new Map<number, number[]>();
  places.forEach((place, i) => {
    if (apartM(place, places[centre]) < SAME_PLACE_M) return;
    const ring = Math.round(apartM(place) / nearestM);
    byRing.set(ring, [...(byRing.get(ring) ?? []), i]);
  });
  return {
    places,
    centre,
    spacingM: byRing.size > 0 ? Math.max(...(stepsM ?? [nearestM])) : null,
    neighbours: around.map(({ spanning }) => spanning),
    rings: [...byRing.values()]
      .map((members) => ({ radiusM: mean(members.map((i) => apartM(places[i]))), members }))
      .sort((a, b) => a.radiusM - b.radiusM),
  };
}

function neighboursOf(own: Place, places: Place[]): { nearestM: number; spanning: number[] } {
  const distancesM = places.map((place) =>
    apartM(place, own) < SAME_PLACE_M ? Infinity : apartM(place, own),
  );
  const nearestM = Math.min(...distancesM);
  const nearest = places[distancesM.indexOf(nearestM)];
  const sineTo = ({ xM, yM }: Place, i: number): number =>
    Math.abs((xM - own.xM) * (nearest.yM - own.yM) - (yM - own.yM) * (nearest.xM - own.xM)) /
    (distancesM[i] * nearestM);
  const reachM = Math.min(
    ...places.map((place, i) => (sineTo(place, i) > LEAST_SINE ? distancesM[i] : Infinity)),
  );
  const spanning = reachM === Infinity ? [] : [...places.keys()].filter((i) => distancesM[i] < 1.1 * reachM);
  return { nearestM, spanning };
}
