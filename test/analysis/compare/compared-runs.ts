import { analyseDecoder } from "../../../src/analysis/decoder/analyse.js";
import { compareRuns } from "../../../src/analysis/compare/compare.js";
import { compareChains } from "../../../src/analysis/compare/kinds/chain.js";
import { compareDecoders } from "../../../src/analysis/compare/kinds/decoder.js";
import { decoderRig, dualBand, measurementOf } from "../../support/measurements.js";
import { rigFrom } from "../../support/rigs.js";

const { design } = rigFrom();
export const PROVENANCE = {
  simulated: false,
  calibration: null,
  sampleRate: 48000,
  excitation: { levelDbfs: -20 },
};

export function decoder(
  label,
  { rig = decoderRig(), transfer = dualBand(rig), provenance = {}, origin = "loopback", ...options } = {},
) {
  const measurement = measurementOf(rig, transfer, options);
  measurement.timing.origin = origin;
  return {
    label,
    folder: label,
    rig,
    measurement,
    result: analyseDecoder(measurement, { ...rig, design }, { ...PROVENANCE, ...provenance }),
  };
}
export const compared = (kind, ...runs) =>
  compareRuns(kind, { decoder: compareDecoders, chain: compareChains }[kind](runs));
