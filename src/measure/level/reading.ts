import { rescale } from "../../dsp/audio.js";
import { remembered } from "../../dsp/engines/remember.js";
import { energy, mean, median, peak } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";
import { periodogram, type Phasor, phasorOf } from "../../dsp/tones.js";
import { type Burst, excerptLengths, TONE_HZ } from "./tone.js";

/** What one step brought. Amplitudes are peak values, and 1 is full scale. */
export interface Reading {
  fundamental: number;
  /** The 2nd to 5th together. */
  harmonics: number;
  /** What noise and stray tones alone would give for those two. */
  fundamentalFloor: number;
  harmonicsFloor: number;
  /** RMS of all but the fundamental, 20 Hz to 20 kHz. */
  residual: number;
  residualA: number;
  /** The largest sample. */
  peak: number;
  /** Its level or phase moved, as after a dropout or in a fade. */
  unsteady: boolean;
  /** Another sound came and went. */
  disturbed: boolean;
}

const HARMONICS = [2, 3, 4, 5];
/** To each side of the fundamental. The window's skirts are 140 dB down there. */
const NOTCH_HZ = 100;
const PIECES = 10;
/** Of the tone. Air moves, and a room is never quite full. */
const MOST_WANDER = { cable: 0.01, room: 0.1 };
/** In power, of one piece over the usual one. */
const MOST_UNEVEN = 4;
/** Of the tone: a smaller disturbance changes no figure. */
const LEAST_DISTURBANCE = 1e-5;

/** THD about 5 dB into hard clipping: far enough that feeds of nearly equal headroom all get their figures. */
const OVERDRIVEN_SHARE = 0.2;

const sizeOf = ({ re, im }: Phasor): number => Math.hypot(re, im);

/** In amplitude, with 1 at 1 kHz (IEC 61672-1). */
function aWeight(hz: number): number {
  const [f1, f2, f3, f4] = [20.6, 107.7, 737.9, 12_194].map((corner) => hz ** 2 + corner ** 2);
  return (1.2589 * 12_194 ** 2 * hz ** 4) / (f1 * Math.sqrt(f2 * f3) * f4);
}

/** A Hann window squared, whose skirts fall by 30 dB an octave. */
const steepWindow = remembered(4, (length: number) => tukey(length).map((weight) => weight ** 2));

/** From how far the phase turns between the two halves, since the capture may have a clock of its own. */
function cyclesPerFrameOf(tone: Float32Array, sampleRate: number): number {
  const half = tone.length >> 1;
  const [a, b] = [0, half].map((first) => phasorOf(tone, first, steepWindow(half), TONE_HZ / sampleRate));
  const turn = Math.atan2(b.im * a.re - b.re * a.im, b.re * a.re + b.im * a.im);
  return TONE_HZ / sampleRate + turn / (2 * Math.PI * half);
}

/** How far the tone strays from its mean, beyond what noise explains. */
function wanderOf(tone: Float32Array, cycles: number): number {
  const window = tukey(Math.floor(tone.length / PIECES));
  const pieces = Array.from({ length: PIECES }, (_, k) => phasorOf(tone, k * window.length, window, cycles));
  const [re, im] = [pieces.map((piece) => piece.re), pieces.map((piece) => piece.im)];
  const bend = (part: number[], k: number): number => part[k] - 2 * part[k + 1] + part[k + 2];
  // Neither a fade nor one jump moves the median bend.
  const noise = 2 * median(pieces.slice(2).map((_, k) => Math.hypot(bend(re, k), bend(im, k))));
  return Math.max(...pieces.map((_, k) => Math.hypot(re[k] - mean(re), im[k] - mean(im)))) - noise;
}

function isDisturbed(tone: Float32Array, cycles: number, fundamental: number): boolean {
  // These three taps remove the fundamental, and with it most of any rumble.
  const twice = 2 * Math.cos(2 * Math.PI * cycles);
  const rest = tone.subarray(2).map((sample, n) => sample - twice * tone[n + 1] + tone[n]);
  const length = Math.floor(rest.length / PIECES);
  const powers = Array.from(
    { length: PIECES },
    (_, k) => energy(rest, k * length, (k + 1) * length) / length,
  );
  return Math.max(...powers) > MOST_UNEVEN * median(powers) + (LEAST_DISTURBANCE * fundamental) ** 2;
}

/** Whether another feed is far into clipping, beside one that has a tone of size `fundamental`. It is cheap. */
export function isOverdriven(excerpt: Float32Array, sampleRate: number, fundamental: number): boolean {
  const { idle } = excerptLengths(sampleRate);
  const window = steepWindow(idle >> 2);
  const sizeFrom = (first: number, lines: number[]): number =>
    Math.hypot(...lines.map((n) => sizeOf(phasorOf(excerpt, first, window, (n * TONE_HZ) / sampleRate))));
  // A feed in which the tone cancels is left with the harmonics of a stage that it shares.
  const tone = Math.max(sizeFrom(idle, [1]), fundamental / 5);
  return sizeFrom(idle, HARMONICS) > Math.max(OVERDRIVEN_SHARE * tone, 5 * sizeFrom(0, HARMONICS));
}

export function readExcerpt(excerpt: Float32Array, sampleRate: number, medium: Burst["medium"]): Reading {
  const split = excerptLengths(sampleRate).idle;
  const [idle, tone] = [excerpt.slice(0, split), excerpt.slice(split)].map((part) =>
    rescale(part, 1, -mean(part)),
  );
  const cycles = cyclesPerFrameOf(tone, sampleRate);
  const [window, idleWindow] = [steepWindow(tone.length), tukey(idle.length)];
  const power = periodogram(tone, window);
  const size = 2 * (power.length - 1);
  const binOf = (hz: number): number => Math.round((hz * size) / sampleRate);

  /** Beside a harmonic. The median of exponentially distributed power is ln 2 of its mean. */
  const varianceNear = (n: number): number =>
    median(
      [-3, 1].flatMap((side) => {
        const fromHz = n * TONE_HZ + side * NOTCH_HZ;
        return [...power.subarray(binOf(fromHz), binOf(fromHz + 2 * NOTCH_HZ))];
      }),
    ) / Math.LN2;
  const noiseGain = (4 * energy(window)) / (mean(window) * window.length) ** 2;
  const lineOf = (n: number): number => sizeOf(phasorOf(tone, 0, window, n * cycles));
  // A whine on a harmonic shows in the idle input alone, and noise behind a gate in the tone alone.
  const floorOf = (n: number): number =>
    Math.max(Math.sqrt(noiseGain * varianceNear(n)), sizeOf(phasorOf(idle, 0, idleWindow, n * cycles)));

  const inNotch = varianceNear(1);
  let [plain, weighted] = [0, 0];
  for (let bin = binOf(20); bin <= Math.min(binOf(20_000), size / 2); bin++) {
    const hz = (bin * sampleRate) / size;
    const share = (2 / size) * (Math.abs(hz - TONE_HZ) < NOTCH_HZ ? inNotch : power[bin]);
    plain += share;
    weighted += share * aWeight(hz) ** 2;
  }

  const fundamental = lineOf(1);
  return {
    fundamental,
    harmonics: Math.hypot(...HARMONICS.map(lineOf)),
    fundamentalFloor: floorOf(1),
    harmonicsFloor: Math.hypot(...HARMONICS.map(floorOf)),
    residual: Math.sqrt(plain),
    residualA: Math.sqrt(weighted),
    peak: peak(excerpt.subarray(split)),
    unsteady: !(wanderOf(tone, cycles) < MOST_WANDER[medium] * fundamental),
    disturbed: isDisturbed(tone, cycles, fundamental),
  };
}
