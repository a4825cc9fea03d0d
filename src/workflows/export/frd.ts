import { delayed } from "../../dsp/spectrum.js";
import { round } from "../../dsp/units.js";
import { formatFrd } from "../../formats/frd.js";
import { uniqueFileNames } from "../../io/file-names.js";
import { kindOf } from "../../kinds/index.js";
import type { Measurement } from "../../measure/model/measurement.js";

/**
 * The text of each FRD file, by its name. The earliest arrival is taken out of all of them alike: a long
 * delay turns the phase too far between points for another program to follow.
 */
export function frdFiles(measurement: Measurement, description: string): Record<string, string> {
  const { frequenciesHz, validBandHz } = measurement;
  const paths = kindOf(measurement).namedPaths(measurement);
  const arrivals = paths.flatMap(({ path }) => path.arrivalSeconds ?? []);
  const earliestSeconds = arrivals.length > 0 ? Math.min(...arrivals) : 0;
  const timing = `Delay taken out of the phase of every file: ${round(1000 * earliestSeconds, 6)} ms`;
  const names = uniqueFileNames(paths.map(({ name }) => name));
  return Object.fromEntries(
    paths.map(({ title, path }, i) => [
      `${names[i]}.frd`,
      formatFrd(
        [description, title, timing],
        frequenciesHz,
        delayed(path.response, frequenciesHz, -earliestSeconds),
        validBandHz,
      ),
    ]),
  );
}
