import { median } from "../../../dsp/statistics.js";
import { toFiniteDb } from "../../../dsp/units.js";
import type { ChainMeasurement, Path } from "../../../measure/model/measurement.js";
import type { ChainSpeaker } from "../../../rig/rig.js";
import { isLive, type LivePath, bandLevel, MIDBAND_HZ, BASS } from "./transfer.js";

/** This far below the other channels, or below the loopback, what arrives is leakage. */
const DEAD_BELOW_OTHERS_DB = 40;
const DEAD_BELOW_LOOPBACK_DB = 90;
/** This far below another output on the same input, it is that channel's crosstalk. */
const LEAK_BELOW_OWNER_DB = 20;
/** A second input this close to the strongest is wired to the same output. */
const SPLIT_WITHIN_DB = 10;

/** With this much less about 1 kHz than in the bass, an output carries only bass. */
const BASS_ONLY_DB = 20;
const ABOUT_1_KHZ = [500, 2000] as const;

/** Where an output arrives, and the band that it is judged in. */
export type Route = {
  input: number;
  /** Other inputs that carry it about as strongly. */
  alsoInputs: number[];
} & ({ band: "full"; path: LivePath } | { band: "bass"; path: Path });

interface Arrival {
  input: number;
  path: Path;
  levelDb: number;
}

/** [channel][input], without the noise. A band of few points must stand further out of it to count. */
const arrivalsIn = (
  measurement: ChainMeasurement,
  bandHz: readonly [number, number],
  overNoise = 0,
): Arrival[][] =>
  measurement.channels.map(({ received }) =>
    received.map(({ input, path }) => {
      const { level, sigma } = bandLevel(path.response, measurement, bandHz);
      const power = level > overNoise * sigma ? Math.max(0, level ** 2 - 2 * sigma ** 2) : 0;
      return { input, path, levelDb: toFiniteDb(Math.sqrt(power)) };
    }),
  );

const strongestDb = (arrivals: Arrival[]): number => Math.max(...arrivals.map(({ levelDb }) => levelDb));

/** The level of a working channel, even where most are dead. */
function typicalLevelDb(arrivals: Arrival[][]): number {
  const strongest = arrivals.map(strongestDb);
  const loudest = Math.max(...strongest);
  return median(strongest.filter((levelDb) => levelDb >= loudest - DEAD_BELOW_OTHERS_DB));
}

function routeOf(arrivals: Arrival[], ownInput: number, band: Route["band"]): Route | null {
  const strong = arrivals.filter(({ levelDb }) => levelDb >= strongestDb(arrivals) - SPLIT_WITHIN_DB);
  const ownFirst = strong.toSorted((a, b) => Number(b.input === ownInput) - Number(a.input === ownInput));
  for (const { input, path } of ownFirst) {
    const alsoInputs = strong.map((other) => other.input).filter((other) => other !== input);
    // Bass alone has no peak to stand out of the noise.
    if (band === "bass") return { input, alsoInputs, band, path };
    if (isLive(path)) return { input, alsoInputs, band, path };
  }
  return null;
}

/** One per speaker; null for an output that arrives nowhere. */
export function findRoutes(measurement: ChainMeasurement, speakers: ChainSpeaker[]): (Route | null)[] {
  const heard = {
    full: arrivalsIn(measurement, MIDBAND_HZ),
    bass: arrivalsIn(measurement, BASS.gainHz, BASS.overNoise),
  };
  const aboveBass = arrivalsIn(measurement, ABOUT_1_KHZ);
  // Bass management sends every channel's bass to the subwoofer, so only the channel's own band counts.
  const bands = speakers.map(({ role }, s): Route["band"] =>
    role === "subwoofer" || strongestDb(heard.bass[s]) > strongestDb(aboveBass[s]) + BASS_ONLY_DB
      ? "bass"
      : "full",
  );
  const typicalDb = typicalLevelDb(bands.map((band, s) => heard[band][s]));
  const leastDb = Math.max(typicalDb - DEAD_BELOW_OTHERS_DB, -DEAD_BELOW_LOOPBACK_DB);

  return speakers.map((speaker, s) => {
    const arrivals = heard[bands[s]];
    const sameGroup = arrivals.filter((_, other) => speakers[other].group === speaker.group).flat();
    const isLeak = ({ input, levelDb }: Arrival): boolean =>
      input !== speaker.input &&
      sameGroup.some((other) => other.input === input && other.levelDb > levelDb + LEAK_BELOW_OWNER_DB);
    const own = arrivals[s].filter((arrival) => arrival.levelDb > leastDb && !isLeak(arrival));
    return routeOf(own, speaker.input, bands[s]);
  });
}

/** The speaker to which the rig gives this input, in the group of speaker `s`: `s` itself, if it has it. */
export function ownerOf(speakers: ChainSpeaker[], s: number, input: number): number {
  if (speakers[s].input === input) return s;
  return speakers.findIndex((other) => other.group === speakers[s].group && other.input === input);
}
