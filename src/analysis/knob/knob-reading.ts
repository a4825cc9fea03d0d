import type { Direction } from "../../ambisonics/geometry.js";
import { round } from "../../dsp/units.js";
import type { GaugeFrame } from "../../measure/gauge/gauge.js";
import { readLayout } from "../decoder/layout/setting.js";
import type { Rectangle } from "../decoder/layout/room.js";
import { fixed } from "../../text/plain.js";

/** One reading of the gauge. Its numbers are to be trusted only when `status` is `ok`. */
export interface KnobReading {
  status: "ok" | "moving" | "noisy" | "clipping" | "dropout" | "no-signal" | "no-match";
  frontAngleDeg: number | null;
  aspectRatio: number | null;
  /** Half the 95 % interval of the front angle. */
  uncertaintyDeg: number | null;
  /** `wider` is a larger front angle; `none` is within tolerance. Null unless the status is `ok`. */
  adjust: "wider" | "narrower" | "none" | null;
  /** What to do, for people. */
  message: string;
}

export interface KnobGoal extends Rectangle {
  toleranceDeg: number;
}

/** A knob that moves less than this between two overlapping windows stands still. */
const STILL_DEG = 0.03;

const FAULTS = {
  clipping: (names: string) => `Clipping on ${names}. Lower levelDbfs or the input gain.`,
  dropout: () => "The audio dropped out.",
  "no-signal": (names: string) => `No signal from ${names}. Check the cables and the decoder's power.`,
};

const NO_NUMBERS = { frontAngleDeg: null, aspectRatio: null, uncertaintyDeg: null, adjust: null };

export function knobReading(speakers: readonly Direction[], frame: GaugeFrame, goal: KnobGoal): KnobReading {
  if ("fault" in frame) {
    return { status: frame.fault, ...NO_NUMBERS, message: FAULTS[frame.fault](frame.channels.join(", ")) };
  }
  const [earlier, latest] = [frame.earlier, frame.latest].map((rows) => readLayout(speakers, rows));
  const { frontAngleDeg, aspectRatio, uncertainty } = latest;
  if (frontAngleDeg === null || !uncertainty) {
    const message = "The feeds do not fit a decoder for these speakers. `ambirig measure` names the fault.";
    return { status: "no-match", ...NO_NUMBERS, message };
  }

  const uncertaintyDeg = uncertainty.frontAngleDeg;
  const numbers = { frontAngleDeg, aspectRatio, uncertaintyDeg, adjust: null };
  // Movement spreads the tones and so looks like noise: only the quieter window tells the real noise.
  const noiseDeg = Math.min(uncertaintyDeg, earlier.uncertainty?.frontAngleDeg ?? 0);
  const movedDeg = Math.abs(frontAngleDeg - (earlier.frontAngleDeg ?? Infinity));
  if (movedDeg > Math.max(STILL_DEG, 2.5 * noiseDeg)) {
    return { status: "moving", ...numbers, message: "The knob is moving." };
  }
  if (uncertaintyDeg > goal.toleranceDeg) {
    const message = `Noise or distortion leaves ±${round(uncertaintyDeg, 3)}°. Change levelDbfs, or raise the tolerance.`;
    return { status: "noisy", ...numbers, message };
  }
  const offDeg = goal.frontAngleDeg - frontAngleDeg;
  const adjust = Math.abs(offDeg) <= goal.toleranceDeg ? "none" : offDeg > 0 ? "wider" : "narrower";
  const message =
    adjust === "none" ? "Within tolerance." : `Go ${adjust} by ${fixed(Math.abs(offDeg), 2, "°")}.`;
  return { status: "ok", ...numbers, adjust, message };
}

export interface TimedReading extends KnobReading {
  /** Of signal played so far. */
  seconds: number;
  /** Where the motor had put the knob; null when a person turns it. */
  position: number | null;
}
