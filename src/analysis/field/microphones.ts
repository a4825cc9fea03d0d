// Faults of the microphones and of their moving, which the maps would lay at the decoder's door.
import { indicesInBand } from "../../dsp/grid.js";
import { magnitudeAt, powersAt } from "../../dsp/spectrum.js";
import { median, sum } from "../../dsp/statistics.js";
import { fromDb } from "../../dsp/units.js";
import { caution, fault, remark, type Finding } from "../../findings.js";
import type { Matrix, Path } from "../../measure/model/measurement.js";
import { apartM, type FieldMicrophone, type FieldRig } from "../../rig/field.js";
import { listOf } from "../../text/lists.js";
import { either } from "../../text/plain.js";
import { nearestTo, SAME_PLACE_M } from "./places.js";
import { directPressure } from "./pressure.js";
import { soundsOf, type SoundWindow } from "./window.js";

/** 30 dB under the others, with all components together, is no place in a sound field. */
const SILENT_SHARE = 0.03;
/** What an arrival may be off by, beyond the time that sound takes from one place to the other. */
const SLACK_SECONDS = 0.00025;
const WOOFER_SECONDS = 0.0015;

/** A microphone in one place, with its path from each component and from W. */
export interface Heard extends FieldMicrophone {
  row: Path[];
  pressure: Path;
}

export const namesOf = (microphones: FieldMicrophone[]): string[] => microphones.map(({ name }) => name);

const inputsOf = (microphones: FieldMicrophone[]): string => {
  const inputs = [...new Set(microphones.map(({ input }) => String(input)))];
  return `${inputs.length > 1 ? "inputs" : "input"} ${listOf(inputs)}`;
};

/** Those suspects whose input is suspect in most of its places. */
export function inMostPlaces(suspects: Heard[], heard: Heard[]): Heard[] {
  const countOn = (list: Heard[], { input }: Heard): number =>
    list.filter((one) => one.input === input).length;
  return suspects.filter((one) => countOn(suspects, one) > countOn(heard, one) / 2);
}

export function withoutSilent(
  all: Heard[],
  { frequenciesHz }: Matrix,
): { heard: Heard[]; findings: Finding[] } {
  const band = indicesInBand(frequenciesHz, 200, 4000);
  const levels = all.map(({ row, sensitivityDb = 0 }) => {
    const powers = row.map(({ response }) => {
      const { signal, noise } = powersAt(response, band);
      return signal > 4 * noise ? signal : 0;
    });
    return Math.sqrt(sum(powers)) / fromDb(sensitivityDb);
  });
  const least = SILENT_SHARE * median(levels.filter((level) => level > 0));
  const silent = all.filter((_, m) => !(levels[m] > least));
  const message = `Nothing is heard on ${inputsOf(silent)} (${listOf(namesOf(silent))}), which the maps leave out. Check the cable, the phantom power and the gain.`;
  return {
    heard: all.filter((_, m) => levels[m] > least),
    findings: silent.length > 0 ? [fault("dead-channel", namesOf(silent), message)] : [],
  };
}

/** Sound takes time from one place to the next, and a leak does not. */
export function wireFindings(heard: Heard[], flightSeconds: number, { sampleRate }: Matrix): Finding[] {
  const arrivals = heard.flatMap(({ row }) => row.flatMap(({ arrivalSeconds }) => arrivalSeconds ?? []));
  const frames = (seconds: number): number => Math.abs(seconds) * sampleRate;
  if (frames(flightSeconds) < 6 || arrivals.some((seconds) => frames(seconds - arrivals[0]) > 1.5)) return [];
  const message =
    "Every microphone hears every component at the same instant, so the maps are of a leak between cables, not of sound. Check that the decoder and the amplifiers are on.";
  return arrivals.length > 1 ? [fault("leak", [], message)] : [];
}

export function calibrationFindings(heard: Heard[], simulated: boolean): Finding[] {
  const bare = heard.filter(({ calibration }) => !calibration);
  if (
    bare.length === 0 ||
    heard.every(({ input }) => input === heard[0].input && bare.length === heard.length)
  )
    return [];
  if (bare.length < heard.length) {
    const message = `${listOf(namesOf(bare))} ${bare.length > 1 ? "have" : "has"} no calibration file, as the others do, so the difference is in the maps. Give each its own.`;
    return [caution("microphone-uncalibrated", namesOf(bare), message)];
  }
  const message =
    "No microphone has a calibration file, so differences between their responses are in the maps. Give each its calibration and sensitivityDb.";
  return simulated ? [] : [remark("microphone-uncalibrated", [], message)];
}

/** From W alone, the bass has one sign everywhere. `flightSeconds` is from the centre to the furthest place. */
export function polarityFindings(
  heard: Heard[],
  { firstSeconds, lastDirectSeconds }: SoundWindow,
  flightSeconds: number,
  measurement: Matrix,
): Finding[] {
  // One window for all, with time for the woofers, and a frequency at which kr stays below 1.
  const window = { firstSeconds, lastDirectSeconds: lastDirectSeconds + WOOFER_SECONDS, lengthSeconds: 0 };
  const bassHz = Float64Array.of(Math.min(200, 1 / (2 * Math.PI * flightSeconds)));
  const phases = heard.map((one) => {
    const bass = directPressure(one.pressure, one, { window, flightSeconds }, bassHz, measurement);
    return magnitudeAt(bass, 0) > 5 * bass.sigma[0] ? Math.atan2(bass.im[0], bass.re[0]) : NaN;
  });
  const known = phases.filter((phase) => !Number.isNaN(phase));
  const usual = Math.atan2(sum(known.map(Math.sin)), sum(known.map(Math.cos)));
  const suspects = heard.filter((_, m) => Math.cos(phases[m] - usual) < -Math.SQRT1_2);
  const opposed = inMostPlaces(suspects, heard);
  if (opposed.length === 0) return [];
  const message = `In the bass, ${inputsOf(opposed)} (${listOf(namesOf(opposed))}) heard the opposite polarity to the others. Check the cable and the input's polarity switch.`;
  return [fault("polarity-inverted", namesOf(opposed), message)];
}

/** Sets each group against the one before. */
export function groupFindings(heard: Heard[], measurement: Matrix, rig: FieldRig): Finding[] {
  const numbers = [...new Set(heard.map(({ group }) => group))].sort((a, b) => a - b);
  if (numbers.length < 2) return [];
  const groups = numbers.map((number) =>
    heard
      .filter(({ group }) => group === number)
      .map((one) => {
        const first = soundsOf(one.pressure, measurement).find(({ share }) => share > 0.05);
        return { ...one, firstSeconds: first?.seconds ?? NaN };
      }),
  );
  const unmoved: number[] = [];
  const jumps: { group: number; seconds: number }[] = [];
  groups.slice(1).forEach((group, g) => {
    const before = groups[g];
    const moved = group.flatMap((one) => {
      const earlier = before.find(({ input }) => input === one.input);
      return earlier && apartM(one, earlier) > SAME_PLACE_M
        ? [isSameSound(one, earlier, measurement, rig)]
        : [];
    });
    if (moved.length > 0 && moved.every(Boolean)) unmoved.push(numbers[g + 1]);
    const lags = group.flatMap((one) => {
      const nearest = before[nearestTo(before, one)];
      const seconds = one.firstSeconds - nearest.firstSeconds;
      const unexplained = Math.abs(seconds) - apartM(one, nearest) / rig.speedOfSoundMps > SLACK_SECONDS;
      return unexplained ? [seconds] : [];
    });
    if (lags.length > group.length / 2) jumps.push({ group: numbers[g + 1], seconds: median(lags) });
  });
  const membersOf = (wanted: number[]): string[] =>
    namesOf(heard.filter(({ group }) => wanted.includes(group)));
  const findings: Finding[] = [];
  if (unmoved.length > 0) {
    const message = `Group ${listOf(unmoved.map(String))} measured the same as the group before, so the microphones were not where the rig says. Check that they move, and measure again.`;
    findings.push(fault("group-repeated", membersOf(unmoved), message));
  }
  if (jumps.length > 0) {
    const found = jumps.map(
      ({ group, seconds }) => `${group} (${either(1000 * seconds, 2, "ms", "later", "sooner")})`,
    );
    const message = `Sound reaches group ${listOf(found)} at another time than the group before, by more than the move explains. Check the places, the order of recordings, and that the loopback passes through whatever changes its delay.`;
    findings.push(fault("delay-mismatch", membersOf(jumps.map(({ group }) => group)), message));
  }
  return findings;
}

/** By far more alike, about 1 kHz, than sound in two places could be. */
function isSameSound(a: Heard, b: Heard, { frequenciesHz }: Matrix, { speedOfSoundMps }: FieldRig): boolean {
  let [level, difference] = [0, 0];
  for (const i of indicesInBand(frequenciesHz, 700, 1400)) {
    a.row.forEach(({ response }, c) => {
      const other = b.row[c].response;
      level += magnitudeAt(response, i) ** 2;
      difference += (response.re[i] - other.re[i]) ** 2 + (response.im[i] - other.im[i]) ** 2;
    });
  }
  const turnRad = (2 * Math.PI * 1000 * apartM(a, b)) / speedOfSoundMps;
  return Math.sqrt(difference / level) < 0.1 * Math.min(1, turnRad);
}
