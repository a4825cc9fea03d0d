import { formatWeight } from "../../../ambisonics/conventions.js";
import { nearestIndex } from "../../../dsp/grid.js";
import { delayed, magnitudeAt } from "../../../dsp/spectrum.js";
import { peakIndex } from "../../../dsp/statistics.js";
import { rise } from "../../../dsp/taper.js";
import { toDb } from "../../../dsp/units.js";
import { windowedSpectrum } from "../../../dsp/windowed-spectrum.js";
import type { ChainMeasurement, Path } from "../../../measure/model/measurement.js";
import type { ChainRig } from "../../../rig/rig.js";
import { type Arrival, arrivalsOf, strongestOf } from "./direct-sound.js";
import { type Grid, isLive, type LivePath } from "./transfer.js";

/** No microphone stands within 10 cm of a speaker to be measured. */
const LEAST_FLIGHT_SECONDS = 0.0003;
/** By then a leak's pulse has died down. */
const CLEAR_SECONDS = 0.0005;
/** Under this share of the strongest arrival, a leak does no harm, and sound is lost in a leak's ringing. */
const LEAST_SHARE = 0.01;
/** A wire reaches the microphone's input at one instant from every output, as no two speakers do. */
const SAME_INSTANT_SECONDS = 5e-6;

/** An output that reaches the microphone's input by wire, ahead of its sound. */
export interface ElectricalLeak {
  /** Its gain, about 8 kHz. */
  size: number;
  /** Sound is looked for from here on. */
  clearSeconds: number;
}

function audibleArrivals(path: Path, grid: Grid): Arrival[] {
  if (!isLive(path)) return [];
  const { startFrame, samples } = path.impulse;
  const all = arrivalsOf(
    path,
    grid,
    startFrame / grid.sampleRate,
    (startFrame + samples.length) / grid.sampleRate,
  );
  const least = LEAST_SHARE * strongestOf(all);
  return all.filter(({ size }) => size >= least);
}

const isOutdone = (arrival: Arrival, all: Arrival[]): boolean =>
  all.some(
    ({ seconds, size }) => seconds.value > arrival.seconds.value + 4 * CLEAR_SECONDS && size > arrival.size,
  );

/** The last arrival that has not travelled: from before the electronics or after them, or far short of the rig's distance. */
function tooEarly(arrivals: Arrival[], rig: ChainRig, s: number): Arrival | undefined {
  const latencySeconds = (rig.acoustic?.latencyUs ?? 0) / 1e6;
  const halfwaySeconds = latencySeconds + (rig.speakers[s].distanceM ?? 0) / rig.speedOfSoundMps / 2;
  const early = arrivals.filter((arrival) => {
    const { value } = arrival.seconds;
    const wired = [Math.min(0, latencySeconds), latencySeconds];
    if (wired.some((seconds) => Math.abs(value - seconds) < LEAST_FLIGHT_SECONDS)) return true;
    return value > wired[0] && value < halfwaySeconds && isOutdone(arrival, arrivals);
  });
  return early.length > 0 ? { ...early[early.length - 1], size: strongestOf(early) } : undefined;
}

/**
 * With no loopback there is no zero to travel from. A first arrival is then a leak if another output has it at the
 * same instant, and it is either weaker than what follows or flat down to 10 Hz.
 */
function sharedFirsts(all: Arrival[][], paths: Path[], grid: Grid): (Arrival | undefined)[] {
  const infrasound = [10, 20].map((hz) => nearestIndex(grid.frequenciesHz, hz));
  const suspects = all.map(([first, ...rest], s) => {
    const { response } = paths[s];
    const isFlatTo = (i: number): boolean =>
      Math.abs(magnitudeAt(response, i) / first.size - 1) + (2 * response.sigma[i]) / first.size < 0.35;
    return first && (isOutdone(first, rest) || infrasound.every(isFlatTo)) ? first : undefined;
  });
  const isShared = (own: Arrival): boolean =>
    suspects.some(
      (other) =>
        other && other !== own && Math.abs(other.seconds.value - own.seconds.value) < SAME_INSTANT_SECONDS,
    );
  return suspects.map((own) => (own && isShared(own) ? own : undefined));
}

/** Through a B-format microphone, sound has as much velocity as pressure, and a leak has not. */
function isWave(
  { seconds, size }: Arrival,
  axes: Path[],
  grid: Grid,
  { bFormatMicrophone }: ChainRig,
): boolean {
  if (!bFormatMicrophone) return false;
  const [from, to] = [seconds.value - 0.0001, seconds.value + 0.0001];
  const sizes = axes.map((path) => (isLive(path) ? strongestOf(arrivalsOf(path, grid, from, to)) : 0));
  return Math.abs(toDb((formatWeight(bFormatMicrophone.format, 0) * Math.hypot(...sizes)) / size)) < 1.5;
}

/** The path from the leak's end on. It keeps an impulse response only if some treble follows. */
function after(path: LivePath, leak: ElectricalLeak, arrivals: Arrival[], grid: Grid): Path {
  const { sampleRate, frequenciesHz } = grid;
  const { startFrame } = path.impulse;
  const samples = path.impulse.samples.map(
    (sample, n) =>
      sample * rise(1 + (2 * ((startFrame + n) / sampleRate - leak.clearSeconds)) / CLEAR_SECONDS),
  );
  const sound = arrivals.filter(({ seconds }) => seconds.value > leak.clearSeconds);
  const strongest = sound.at(peakIndex(sound.map(({ size }) => size)));
  const centreFrame = strongest
    ? Math.round(strongest.seconds.value * sampleRate)
    : startFrame + peakIndex(samples);
  const reach = { beforeFrames: Math.round(0.045 * sampleRate), afterFrames: Math.round(0.25 * sampleRate) };
  const spectrum = windowedSpectrum(frequenciesHz, sampleRate, reach).of(samples, centreFrame - startFrame);
  // A coupling capacitor gives the leak a slow tail, which stays and counts as error.
  const sigma = path.response.sigma.map((own, i) =>
    Math.hypot(own, leak.size * Math.min(1, 15 / frequenciesHz[i])),
  );
  return {
    response: delayed({ ...spectrum, sigma }, frequenciesHz, centreFrame / sampleRate),
    arrivalSeconds: centreFrame / sampleRate,
    impulse: strongest ? { startFrame, samples } : null,
  };
}

/** Sound cannot arrive before it has travelled: a microphone's measurement without what came sooner. */
export function withoutLeaks(
  measurement: ChainMeasurement,
  rig: ChainRig,
): { measurement: ChainMeasurement; leaks: (ElectricalLeak | null)[] } {
  if (!rig.acoustic) return { measurement, leaks: rig.speakers.map(() => null) };
  const paths = measurement.channels.map(({ received }) => received[0].path);
  const arrivals = paths.map((path) => audibleArrivals(path, measurement));
  const found =
    measurement.timing.origin === "loopback"
      ? arrivals.map((own, s) => tooEarly(own, rig, s))
      : sharedFirsts(arrivals, paths, measurement).map((first, s) =>
          first && isWave(first, measurement.channels[s].velocity ?? [], measurement, rig)
            ? undefined
            : first,
        );
  const leaks = found.map((leak) =>
    leak ? { size: leak.size, clearSeconds: leak.seconds.value + CLEAR_SECONDS } : null,
  );
  const channels = measurement.channels.map((channel, s) => {
    const [path, leak] = [paths[s], leaks[s]];
    if (!leak || !isLive(path)) return channel;
    return {
      ...channel,
      received: [{ ...channel.received[0], path: after(path, leak, arrivals[s], measurement) }],
      // Harmonics are read around the peak, and the leak's are not the speaker's.
      distortion: path.arrivalSeconds < leak.clearSeconds ? null : channel.distortion,
    };
  });
  return { measurement: { ...measurement, channels }, leaks };
}
