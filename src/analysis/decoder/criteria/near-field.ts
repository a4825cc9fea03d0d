import { dot } from "../../../ambisonics/geometry.js";
import { toDegrees } from "../../../dsp/units.js";
import type { NoisyVectors } from "../scene/noisy-vectors.js";
import type { Rule } from "./rule.js";
import { worstCase } from "./worst-case.js";

/** Between the pressure and the velocity along rV. Without either there is no phase. */
function phaseDeg({ vectors, rV, velocityPhaseRad }: NoisyVectors): [number, number] {
  const reactive = Math.abs(dot(vectors.rVImaginary, vectors.rV)) / rV.length;
  const sigma = rV.sigma / Math.hypot(rV.length, velocityPhaseRad === undefined ? reactive : 0);
  const defined = Number.isFinite(rV.errorRad + rV.errorSigmaRad);
  return [
    toDegrees(Math.abs(velocityPhaseRad ?? Math.atan2(reactive, rV.length))),
    defined ? toDegrees(sigma) : Infinity,
  ];
}

export const nearField: Rule = {
  name: "Near field",
  measure: "velocity phase at 50 Hz",
  bandHz: [50, 50],
  unit: "deg",
  bounds: [
    {
      key: "nfcPhaseDeg",
      comparison: "at-most",
      estimate: (hearing, bandHz) => worstCase(hearing, bandHz, phaseDeg),
      says: (value, place) => `Velocity and pressure are up to ${value} apart in phase (${place})`,
    },
  ],
  skipped: ({ distances }) => distances !== "rig" && "The rig gives no speaker distances.",
  explainedBy: ["nfc-missing", "nfc-distance"],
  advice: () =>
    "Pressure and velocity are out of phase at 50 Hz. Check the speaker distances in the decoder and in the rig file.",
};
