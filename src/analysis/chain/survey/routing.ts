import { indicesInBand } from "../../../dsp/grid.js";
import { magnitudeAt } from "../../../dsp/spectrum.js";
import { mean, median } from "../../../dsp/statistics.js";
import { toFiniteDb } from "../../../dsp/units.js";
import type { ChainMeasurement, Path } from "../../../measure/model/measurement.js";
import type { ChainSpeaker } from "../../../rig/rig.js";
import { isLive, type LivePath } from "./transfer.js";

/** This far below the other channels, or below the loopback, what arrives is leakage. */
const DEAD_BELOW_OTHERS_DB = 40;
const DEAD_BELOW_LOOPBACK_DB = 90;
/** This far below another output on the same input, it is that channel's crosstalk. */
const LEAK_BELOW_OWNER_DB = 20;
/** A second input this close to the strongest is wired to the same output. */
const SPLIT_WITHIN_DB = 10;

/** Where an output arrives. */
export interface Route {
  input: number;
  path: LivePath;
  /** Other inputs that carry it about as strongly. */
  alsoInputs: number[];
}

interface Arrival {
  input: number;
  path: Path;
  levelDb: number;
}

function levelDbOf({ response }: Path, band: number[]): number {
  const power = mean(band.map((i) => magnitudeAt(response, i) ** 2 - 2 * response.sigma[i] ** 2));
  return toFiniteDb(Math.sqrt(Math.max(0, power)));
}

/** The level of a working channel, even where most are dead. */
function typicalLevelDb(arrivals: Arrival[][]): number {
  const strongest = arrivals.map((row) => Math.max(...row.map(({ levelDb }) => levelDb)));
  const loudest = Math.max(...strongest);
  return median(strongest.filter((levelDb) => levelDb >= loudest - DEAD_BELOW_OTHERS_DB));
}

function routeOf(arrivals: Arrival[], ownInput: number): Route | null {
  const strongestDb = Math.max(...arrivals.map(({ levelDb }) => levelDb));
  const strong = arrivals.filter(({ levelDb }) => levelDb >= strongestDb - SPLIT_WITHIN_DB);
  const ownFirst = strong.toSorted((a, b) => Number(b.input === ownInput) - Number(a.input === ownInput));
  for (const { input, path } of ownFirst) {
    if (!isLive(path)) continue;
    return { input, path, alsoInputs: strong.map((other) => other.input).filter((other) => other !== input) };
  }
  return null;
}

/** One per speaker; null for an output that arrives nowhere. */
export function findRoutes(measurement: ChainMeasurement, speakers: ChainSpeaker[]): (Route | null)[] {
  const band = indicesInBand(measurement.frequenciesHz, 200, 5000);
  const arrivals = measurement.channels.map(({ received }) =>
    received.map(({ input, path }) => ({ input, path, levelDb: levelDbOf(path, band) })),
  );
  const leastDb = Math.max(typicalLevelDb(arrivals) - DEAD_BELOW_OTHERS_DB, -DEAD_BELOW_LOOPBACK_DB);

  return speakers.map((speaker, s) => {
    const sameGroup = arrivals.filter((_, other) => speakers[other].group === speaker.group).flat();
    const isLeak = ({ input, levelDb }: Arrival): boolean =>
      input !== speaker.input &&
      sameGroup.some((other) => other.input === input && other.levelDb > levelDb + LEAK_BELOW_OWNER_DB);
    return routeOf(
      arrivals[s].filter((arrival) => arrival.levelDb > leastDb && !isLeak(arrival)),
      speaker.input,
    );
  });
}

/** The speaker to which the rig gives this input, in the group of speaker `s`: `s` itself, if it has it. */
export function ownerOf(speakers: ChainSpeaker[], s: number, input: number): number {
  if (speakers[s].input === input) return s;
  return speakers.findIndex((other) => other.group === speakers[s].group && other.input === input);
}
