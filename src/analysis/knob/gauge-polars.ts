import { atPoint, atTerminals, hear } from "../../ambisonics/vectors.js";
import { behind, decoderOf, encoderOf } from "../../ambisonics/uhj.js";
import { combine } from "../../dsp/spectrum.js";
import { toRadians } from "../../dsp/units.js";
import { CENTRES_HZ } from "../../measure/gauge/signal.js";
import type { SpeakerResponses } from "../../measure/gauge/tone-reader.js";
import type { DecoderRig } from "../../rig/rig.js";
import { behindUhj } from "./uhj-window.js";

export interface GaugePolar {
  frequencyHz: number;
  /** The vector's parts to the front and left, for sources round the horizon from the front. */
  now: [number, number][];
  /** The same, were the knob on target. */
  onTarget: [number, number][];
}

const SOURCES = Array.from({ length: 36 }, (_, i) => ({ azimuthDeg: 10 * i, elevationDeg: 0 }));

/** At the terminals: rV from the gauge's lowest tones, and rE from its highest. */
export function gaugePolars(
  rig: DecoderRig,
  window: readonly SpeakerResponses[],
  frontAngleDeg: number,
  targetDeg: number,
): Record<"rV" | "rE", GaugePolar> {
  const { speakers, format } = rig;
  const uhj = rig.encoding && behindUhj(rig, window);
  const inputs = { encoding: "uhj" as const, components: rig.components };
  // The gains of X and Y go as 1/cos and 1/sin of half the front angle (Benjamin et al., Eq. 5 and 6).
  const turned = [Math.cos, Math.sin].map(
    (part) => part(toRadians(frontAngleDeg / 2)) / part(toRadians(targetDeg / 2)),
  );
  const polar = (vector: "rV" | "rE", cluster: number): GaugePolar => {
    const tips = (gains: number[]): [number, number][] => {
      const core = (uhj ? uhj.rows : window).map(({ w, x, y }) =>
        [w, x, y].map((one, c) => combine([one], [gains[c]])),
      );
      const whole = uhj
        ? behind(encoderOf(inputs).slice(0, 3), behind(decoderOf(inputs, uhj.set), core))
        : core;
      const rows = whole.map((row) => atPoint(row, cluster));
      return hear({ format, acns: [0, 3, 1], rows }, SOURCES, atTerminals(speakers)).map((heard) => [
        heard[vector][0],
        heard[vector][1],
      ]);
    };
    return { frequencyHz: CENTRES_HZ[cluster], now: tips([1, 1, 1]), onTarget: tips([1, ...turned]) };
  };
  return { rV: polar("rV", 0), rE: polar("rE", CENTRES_HZ.length - 1) };
}
