import { judgeDecoder } from "../../../src/analysis/decoder/judge.js";
import { decoderRig, measurementOf } from "../../support/measurements.js";

export const RIG = decoderRig();
// Noise that rises into the bass, with a bump of hum, 35 to 50 dB below the feeds.
const sigma = (hz) => 1e-3 * (1 + 30 / hz + 3 * Math.exp(-(((hz - 50) / 3) ** 2)));

export const runs = (rig, transfer, count, noise = sigma) =>
  Array.from({ length: count }, (_, seed) =>
    judgeDecoder(measurementOf(rig, transfer, { sigma: noise, seed, delaySeconds: 0.01 }), rig),
  );
