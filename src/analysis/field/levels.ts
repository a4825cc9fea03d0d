// The power of the bass, from all components together, changes slowly from place to place, in any room.
import { indicesInBand } from "../../dsp/grid.js";
import { divide, powersAt } from "../../dsp/spectrum.js";
import { median, sum } from "../../dsp/statistics.js";
import { caution, type Finding } from "../../findings.js";
import type { Matrix } from "../../measure/model/measurement.js";
import { apartM } from "../../rig/field.js";
import { listOf } from "../../text/lists.js";
import { either } from "../../text/plain.js";
import { microphoneResponse } from "../chain/survey/acoustic.js";
import { type Heard, inMostPlaces, namesOf } from "./microphones.js";

const BAND_HZ = [40, 90] as const;
const LEAST_OVER_NOISE = 100;
const MOST_DB = 3;
/** A twentieth of the shortest wavelength, over which a standing wave changes by less than MOST_DB. */
const NEAR_M = 0.205;
const MOST_NEIGHBOURS = 5;

/** NaN where noise hides it. */
function levelDbOf({ row, calibration, sensitivityDb = 0 }: Heard, frequenciesHz: Float64Array): number {
  const band = indicesInBand(frequenciesHz, ...BAND_HZ);
  const own = microphoneResponse(calibration, frequenciesHz);
  const powers = row.map(({ response }) => powersAt(divide(response, own), band));
  const [signal, noise] = (["signal", "noise"] as const).map((key) => sum(powers.map((power) => power[key])));
  return signal > LEAST_OVER_NOISE * noise ? 10 * Math.log10(signal) - sensitivityDb : NaN;
}

/** Microphones that are louder or quieter than those around them. */
export function levelFindings(heard: Heard[], { frequenciesHz }: Matrix): Finding[] {
  const levels = new Map(heard.map((one) => [one, levelDbOf(one, frequenciesHz)]));
  const known = heard.filter((one) => !Number.isNaN(levels.get(one)));
  const usualDb = median(known.map((one) => levels.get(one)!));
  /** Over the neighbours that it differs from, if those are most of them and it is also off the usual level. */
  function excessDb(one: Heard): number {
    const others = known
      .filter((other) => other.input !== one.input && apartM(other, one) <= NEAR_M)
      .sort((a, b) => apartM(a, one) - apartM(b, one));
    const near = [...new Set(others.map(({ input }) => input))]
      .slice(0, MOST_NEIGHBOURS)
      .map((input) => levels.get(others.find((other) => other.input === input)!)!);
    const own = levels.get(one)!;
    const sign = Math.abs(own - usualDb) > MOST_DB / 2 ? Math.sign(own - usualDb) : 0;
    const excesses = near.map((level) => own - level).filter((excess) => sign * excess > MOST_DB);
    return excesses.length > Math.max(1, near.length / 2) ? median(excesses) : 0;
  }
  const excesses = new Map(known.map((one) => [one, excessDb(one)]));
  const off = [1, -1].flatMap((sign) =>
    inMostPlaces(
      known.filter((one) => sign * excesses.get(one)! > 0),
      heard,
    ),
  );
  return [...new Set(off.map(({ input }) => input))].map((input) => {
    const own = off.filter((one) => one.input === input);
    const by = either(median(own.map((one) => excesses.get(one)!)), 0, "dB", "louder", "quieter");
    const message = `In the bass, input ${input} (${listOf(namesOf(own))}) is about ${by} than its neighbours, and the maps show that as the field's. Unless it stands close to a speaker, check its gain, its pad and its sensitivityDb.`;
    return caution("gain-mismatch", namesOf(own), message);
  });
}
