import type { Direction } from "../../ambisonics/geometry.js";
import { magnitudeAt } from "../../dsp/spectrum.js";
import { median } from "../../dsp/statistics.js";
import { round, toRadians } from "../../dsp/units.js";
import type { GaugeFrame } from "../../measure/gauge/gauge.js";
import type { SpeakerResponses } from "../../measure/gauge/tone-reader.js";
import { noLayout, readLayout } from "../decoder/layout/setting.js";
import type { Rectangle } from "../decoder/layout/room.js";
import { allowForStrayTones } from "./stray-tones.js";
import { fixed } from "../../text/plain.js";

/** One reading of the gauge. Its numbers are to be trusted only when `status` is `ok`. */
export interface KnobReading {
  status: "ok" | "moving" | "noisy" | "clipping" | "dropout" | "no-signal" | "no-match";
  /** Why a `noisy` reading is so, as the code of a finding. */
  cause?: "low-snr" | "interference" | "unsteady-gain";
  frontAngleDeg: number | null;
  aspectRatio: number | null;
  /** Half the 95 % interval of the front angle. */
  uncertaintyDeg: number | null;
  /** `wider` is a larger front angle; `none` is within tolerance. Null unless the status is `ok`. */
  adjust: "wider" | "narrower" | "none" | null;
  /** What to do, for people. */
  message: string;
}

export interface TimedReading extends KnobReading {
  /** Of signal played so far. */
  seconds: number;
  /** Where the motor had put the knob; null when a person turns it. */
  position: number | null;
}

export interface KnobGoal extends Rectangle {
  toleranceDeg: number;
}

/** A knob that moves less than this between overlapping windows stands still. */
const STILL_DEG = 0.03;
/** A gain that changes by less than this share between them spreads the tones too little to matter. */
const STEADY_SHARE = 0.01;

const FAULTS = {
  clipping: (names: string) => `Clipping on ${names}. Lower levelDbfs or the input gain.`,
  dropout: () => "The audio dropped out, or a tick or knock got into it.",
  "no-signal": (names: string) =>
    `No signal from ${names} above the noise. Check the cables and the decoder's power.`,
};

const CAUSES = {
  "low-snr": (spread: string) =>
    `Noise or distortion leaves ${spread}. Change levelDbfs, or raise the tolerance.`,
  interference: (spread: string) =>
    `A whine, a buzz or a leak between channels falls on the gauge's tones and leaves ${spread}. ` +
    "`ambirig measure` names it.",
  "unsteady-gain": () =>
    "The level is changing. Let the unit fade in, or switch off automatic gain and compression in the sound settings.",
};

const NO_NUMBERS = { frontAngleDeg: null, aspectRatio: null, uncertaintyDeg: null, adjust: null };

/** The largest change in a speaker's W between two windows that is not noise, as a natural logarithm. */
function gainChange(earlier: SpeakerResponses[], later: SpeakerResponses[]): number {
  const changes = later.map(({ w }, s) => {
    const change = median(w.re.map((_, c) => Math.log(magnitudeAt(w, c) / magnitudeAt(earlier[s].w, c))));
    const noises = [w, earlier[s].w].map((one) =>
      median(one.sigma.map((sigma, c) => sigma / magnitudeAt(one, c))),
    );
    return Math.abs(change) - 2 * Math.max(...noises);
  });
  return Math.max(...changes);
}

/** `asBFormat` is for tones that were not played on W, X and Y. It gives nothing for feeds that it cannot read. */
export function knobReading(
  speakers: readonly Direction[],
  frame: GaugeFrame,
  goal: KnobGoal,
  asBFormat = (window: SpeakerResponses[]): SpeakerResponses[] | undefined => window,
): KnobReading {
  if ("fault" in frame) {
    return { status: frame.fault, ...NO_NUMBERS, message: FAULTS[frame.fault](frame.channels.join(", ")) };
  }
  const { burst, pumping } = frame;
  const read = frame.windows.map((window) => asBFormat(window));
  const windows = read.map((rows, i) => rows ?? frame.windows[i]);
  const latest = windows[windows.length - 1];
  const layouts = read.map((window) => {
    if (!window) return noLayout("the feeds cannot be read");
    const { rows, indices } = allowForStrayTones(speakers, window);
    return readLayout(speakers, rows, { indices });
  });
  const angles = layouts.map(({ frontAngleDeg }) => frontAngleDeg ?? NaN);
  const spreads = layouts.map(({ uncertainty }) => uncertainty?.frontAngleDeg ?? NaN);
  const movedDeg = Math.max(...angles) - Math.min(...angles);
  const { frontAngleDeg, aspectRatio, uncertainty } = layouts[layouts.length - 1];
  const uncertaintyDeg = uncertainty?.frontAngleDeg ?? null;
  const numbers = { frontAngleDeg, aspectRatio, uncertaintyDeg, adjust: null };
  const noisy = (cause: keyof typeof CAUSES): KnobReading => {
    const message = CAUSES[cause](`±${round(uncertaintyDeg ?? 0, 3)}°`);
    return { status: "noisy", cause, ...numbers, message };
  };

  // Some knobs move the level too, but by no more than they move the ratio of Y to X.
  const change = gainChange(windows[0], latest);
  if (change > STEADY_SHARE && !(toRadians(movedDeg) > change / 4)) return noisy("unsteady-gain");
  const disturbed: KnobReading = { status: "dropout", ...NO_NUMBERS, message: FAULTS.dropout() };
  if (frontAngleDeg === null || uncertaintyDeg === null) {
    const message = "The feeds do not fit a decoder for these speakers. `ambirig measure` names the fault.";
    return burst ? disturbed : { status: "no-match", ...NO_NUMBERS, message };
  }

  // Movement spreads the tones and so looks like noise: only the quietest window tells the real noise.
  const moved = (noiseDeg: number): boolean => !(movedDeg <= Math.max(STILL_DEG, 2.5 * noiseDeg));
  const [least, most] = [Math.min(...spreads), Math.max(...spreads)];
  if (burst && !moved(most) && (moved(least) || uncertaintyDeg > goal.toleranceDeg)) return disturbed;
  if (moved(least)) return { status: "moving", ...numbers, message: "The knob is moving." };
  if (uncertaintyDeg > goal.toleranceDeg) {
    const fromNoiseDeg = readLayout(speakers, latest).uncertainty?.frontAngleDeg ?? 0;
    if (pumping && uncertaintyDeg < 10 * fromNoiseDeg) return noisy("unsteady-gain");
    return noisy(uncertaintyDeg > 2 * fromNoiseDeg ? "interference" : "low-snr");
  }
  const offDeg = goal.frontAngleDeg - frontAngleDeg;
  const adjust = Math.abs(offDeg) <= goal.toleranceDeg ? "none" : offDeg > 0 ? "wider" : "narrower";
  const message =
    adjust === "none" ? "Within tolerance." : `Go ${adjust} by ${fixed(Math.abs(offDeg), 2, "°")}.`;
  return { status: "ok", ...numbers, adjust, message };
}
