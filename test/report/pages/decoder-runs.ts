import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { analyseDecoder } from "../../../src/analysis/decoder/analyse.js";
import { renderDecoderReport } from "../../../src/report/pages/decoder.js";
import { dualBand, measurementOf } from "../../support/measurements.js";
import { rigFrom } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";

/** A rig file's `speakers`, from those of measurements.ts. */
export const speakerKeys = (speakers) =>
  speakers.map(({ name, azimuthDeg, elevationDeg, distanceM }, s) => ({
    name,
    azimuth: azimuthDeg,
    elevation: elevationDeg,
    distance: distanceM,
    input: s + 1,
  }));

/**
 * The run of a closed-form decoder. `keys` are rig keys, `decoder` goes to `dualBand`,
 * `alter(transfer)` changes it, `edit(measurement)` the measurement, and the rest goes to `measurementOf`.
 */
export function runOf({
  keys = {},
  decoder = {},
  alter = (transfer) => transfer,
  edit = undefined,
  ...options
} = {}) {
  const rig = rigFrom(keys);
  const measurement = measurementOf(rig, alter(dualBand(rig, decoder)), options);
  edit?.(measurement);
  const result = analyseDecoder(measurement, rig, {
    rigName: rig.name,
    date: "2026-03-14T09:26:53Z",
    softwareVersion: "1.2.3",
    backend: "recording",
    simulated: false,
    device: "",
    sampleRate: rig.sampleRate,
    excitation: rig.excitation,
    calibration: null,
  });
  return { result, measurement, rig };
}

export const pageOf = (options = {}) => renderDecoderReport(runOf(options));

export function saved(page) {
  const path = join(scratchFolder(), "report.html");
  writeFileSync(path, page);
  return path;
}
