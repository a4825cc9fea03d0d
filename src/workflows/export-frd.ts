import { delayed } from "../dsp/spectrum.js";
import { energy, peakIndex } from "../dsp/statistics.js";
import { round } from "../dsp/units.js";
import { formatFrd } from "../formats/frd.js";
import { uniqueFileNames } from "../io/file-names.js";
import type { Measurement, Path } from "../measure/model/measurement.js";

interface NamedPath {
  name: string;
  title: string;
  path: Path;
}

/** A decoder's every path; a chain's every channel, at the input where it arrives strongest. */
function namedPaths(measurement: Measurement): NamedPath[] {
  if (measurement.kind === "decoder") {
    return measurement.speakers.flatMap((speaker, s) =>
      measurement.components.map((component, c) => ({
        name: `${speaker.name}-${component.name}`,
        title: `Component ${component.name} to speaker ${speaker.name}`,
        path: measurement.paths[s][c],
      })),
    );
  }
  return measurement.channels.map(({ name, received }) => {
    const strengths = received.map(({ path: { response } }) => energy(response.re) + energy(response.im));
    const { input, path } = received[peakIndex(strengths)];
    return { name, title: `Channel ${name} at input ${input}, without a microphone correction`, path };
  });
}

/**
 * The text of each FRD file, by its name. The earliest arrival is taken out of all of them alike: a long
 * delay turns the phase too far between points for another program to follow.
 */
export function frdFiles(measurement: Measurement, description: string): Record<string, string> {
  const { frequenciesHz, validBandHz } = measurement;
  const paths = namedPaths(measurement);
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
