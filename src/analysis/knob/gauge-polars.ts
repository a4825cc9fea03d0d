import { atPoint, atTerminals, hear } from "../../ambisonics/vectors.js";
import { toRadians } from "../../dsp/units.js";
import { CENTRES_HZ } from "../../measure/gauge/signal.js";
import type { SpeakerResponses } from "../../measure/gauge/tone-reader.js";
import type { DecoderRig } from "../../rig/rig.js";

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
  { speakers, format }: DecoderRig,
  responses: readonly SpeakerResponses[],
  frontAngleDeg: number,
  targetDeg: number,
): Record<"rV" | "rE", GaugePolar> {
  // The gains of X and Y go as 1/cos and 1/sin of half the front angle (Benjamin et al., Eq. 5 and 6).
  const turned = [Math.cos, Math.sin].map(
    (part) => part(toRadians(frontAngleDeg / 2)) / part(toRadians(targetDeg / 2)),
  );
  const polar = (vector: "rV" | "rE", cluster: number): GaugePolar => {
    const tips = (gains: number[]): [number, number][] => {
      const rows = responses
        .map(({ w, x, y }) => atPoint([w, x, y], cluster))
        .map(({ re, im }) => ({ re: gains.map((g, c) => g * re[c]), im: gains.map((g, c) => g * im[c]) }));
      return hear({ format, acns: [0, 3, 1], rows }, SOURCES, atTerminals(speakers)).map((heard) => [
        heard[vector][0],
        heard[vector][1],
      ]);
    };
    return { frequencyHz: CENTRES_HZ[cluster], now: tips([1, 1, 1]), onTarget: tips([1, ...turned]) };
  };
  return { rV: polar("rV", 0), rE: polar("rE", CENTRES_HZ.length - 1) };
}
