import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseAmbdec } from "../../../../src/formats/ambdec/read.js";
import { presetFolder } from "../../../support/ambdec-presets.js";
import { speakersAt } from "../../../support/measurements.js";
import { benchOf, orderOf, scaleOf } from "./benches.js";

/** A bench that decodes with the matrices of one of Debian's AmbDec presets. */
function presetBench(path) {
  const { acns, bands, matrixFormat, ...file } = parseAmbdec(readFileSync(path, "utf8"), path);
  const speakers = speakersAt(
    file.speakers.map(({ azimuthDeg, elevationDeg }) => [azimuthDeg, elevationDeg]),
    2,
  );
  const [gain, highGain] = bands.map(
    ({ matrix, orderGains }) =>
      (s, acn) =>
        matrix[s][acns.indexOf(acn)] * orderGains[orderOf(acn)] * scaleOf(matrixFormat, acn),
  );
  const ones = [1, 1, 1, 1];
  return benchOf({ speakers, acns, gain, highGain, low: ones, high: highGain && ones, parts: 0.01 });
}

export function presetBenches(pattern = /./) {
  const folder = presetFolder();
  return readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => [name, presetBench(join(folder, name))]);
}
