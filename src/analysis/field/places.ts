import { mean, median } from "../../dsp/statistics.js";
import { round } from "../../dsp/units.js";
import { apartM, type Place } from "../../rig/field.js";

/** Nearer than this, two microphones stand in one place. */
export const SAME_PLACE_M = 0.001;
/** In a grid, a square of five by five. */
const NEIGHBOURS = 25;

/** What the places of the microphones allow. Numbers without a unit are indices of places. */
export interface Sampling {
  places: Place[];
  /** The place nearest the centre. */
  centre: number;
  spacingM: number | null;
  /** For each place, itself and then the nearest others. */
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
  const around = places.map((own, m) => {
    const distancesM = places.map((place, i) => (i === m ? -1 : apartM(place, own)));
    const order = [...places.keys()].sort((a, b) => distancesM[a] - distancesM[b]);
    const nearestM = distancesM[order.find((i) => distancesM[i] >= SAME_PLACE_M) ?? m];
    return { nearestM, near: order.slice(0, NEIGHBOURS) };
  });
  const stepsM = latticeOf(places)?.map((axis) => median(axis.slice(1).map((at, i) => at - axis[i])));
  const spacingM = Math.max(...(stepsM ?? [median(around.map(({ nearestM }) => nearestM))]));

  // As wide as the coarser step, so that each one goes all the way round.
  const byRing = new Map<number, number[]>();
  places.forEach((place, i) => {
    if (apartM(place, places[centre]) < SAME_PLACE_M) return;
    const ring = Math.max(1, Math.round(apartM(place) / spacingM));
    byRing.set(ring, [...(byRing.get(ring) ?? []), i]);
  });
  return {
    places,
    centre,
    spacingM: spacingM > 0 ? spacingM : null,
    neighbours: around.map(({ near }) => near),
    rings: [...byRing.values()]
      .map((members) => ({ radiusM: mean(members.map((i) => apartM(places[i]))), members }))
      .sort((a, b) => a.radiusM - b.radiusM),
  };
}
