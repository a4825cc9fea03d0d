import { combine, magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { peakIndex, rms, sum } from "../../dsp/statistics.js";
import { round, toFiniteDb } from "../../dsp/units.js";
import { caution, fault, type Finding } from "../../findings.js";
import { validIndices } from "../uncertainty.js";
import type { MeasuredRig } from "./scene/subset.js";

/** A subwoofer's feed for W, in its own band. The figures are null when it carries nothing. */
export interface Subwoofer {
  name: string;
  /** Where it has fallen 6 dB from its peak; null if it does not, as when the subwoofer has its own filter. */
  upperHz: number | null;
  /** Its peak, against the pressure that the full-range speakers give at 1 kHz. */
  levelDb: number | null;
  /** Against their pressure where both play. Null when a crossover's phase leaves it open. */
  polarity: 1 | -1 | null;
}

const BASS_HZ = [20, 120] as const;
/** As for any other speaker: 40 dB down is an open cable with some crosstalk. */
const DEAD = 0.01;
const LEAST_SNR = 4;
/** The mean cosine of the phase between two feeds that surely add, or cancel. A filter alone stays within it. */
const CLEAR_AGREEMENT = 0.8;

function subwooferOf(
  { measurement }: MeasuredRig,
  name: string,
  feed: Response,
  mains: Response[],
): Subwoofer {
  const pressure = combine(
    mains,
    mains.map(() => 1),
  );
  const level = (response: Response, indices: number[]): number =>
    rms(indices.map((i) => magnitudeAt(response, i)));
  const bass = validIndices(
    measurement,
    BASS_HZ[0],
    Math.max(BASS_HZ[1], 1.2 * measurement.validBandHz.lowHz),
  );
  const mid = validIndices(measurement, 900, 1100);
  const floor = DEAD * rms(mains.map((main) => level(main, mid)));
  if (!(level(feed, bass) > Math.max(floor, LEAST_SNR * rms(bass.map((i) => feed.sigma[i])))))
    return { name, upperHz: null, levelDb: null, polarity: null };

  const top = bass[peakIndex(bass.map((i) => magnitudeAt(feed, i) - LEAST_SNR * feed.sigma[i]))];
  const peak = magnitudeAt(feed, top);
  const end = validIndices(measurement, 0, 4000).find((i) => i > top && magnitudeAt(feed, i) < peak / 2);
  const agreement =
    sum(bass.map((i) => feed.re[i] * pressure.re[i] + feed.im[i] * pressure.im[i])) /
    sum(bass.map((i) => magnitudeAt(feed, i) * magnitudeAt(pressure, i)));
  return {
    name,
    upperHz: end === undefined ? null : round(measurement.frequenciesHz[end], 0),
    levelDb: round(toFiniteDb(peak) - toFiniteDb(level(pressure, mid)), 2),
    polarity: agreement > CLEAR_AGREEMENT ? 1 : agreement < -CLEAR_AGREEMENT ? -1 : null,
  };
}

/** The speakers with `role: subwoofer`. */
export function judgeSubwoofers(run: MeasuredRig): { subwoofers: Subwoofer[]; findings: Finding[] } {
  const { measurement, rig } = run;
  // Stereo has no W, and its X is the centre.
  const w = measurement.components.findIndex(({ acn }) => acn === (rig.encoding === "stereo" ? 3 : 0));
  const feeds = measurement.paths.map((row) => row[w].response);
  const mains = feeds.filter((_, s) => !rig.speakers[s].role);
  const findings: Finding[] = [];
  const subwoofers = rig.speakers.flatMap(({ name, role, input }, s) => {
    if (role !== "subwoofer") return [];
    const subwoofer = subwooferOf(run, name, feeds[s], mains);
    if (subwoofer.levelDb === null) {
      const message = `${name} carries no bass. Check the cable on input ${input}, and that number in the rig file. If the decoder does not feed it, as with most LFE channels, give it role: unused.`;
      findings.push(fault("dead-channel", [name], message));
    } else if (subwoofer.polarity === -1) {
      const message = `${name} opposes the other speakers where both play, which cancels bass. Look for a polarity switch or for hot and cold exchanged on input ${input}, unless that makes up for the subwoofer's own phase.`;
      findings.push(caution("polarity-inverted", [name], message));
    }
    return subwoofer;
  });
  return { subwoofers, findings };
}
