import { join } from "node:path";
import { copyAround } from "../dsp/audio.js";
import { magnitudeDbAt, phaseDegAt } from "../dsp/spectrum.js";
import { round } from "../dsp/units.js";
import type { Measurement, Path } from "../measure/model/measurement.js";
import { writeFileAtomic } from "../io/atomic.js";
import { csvText } from "../formats/csv.js";
import { uniqueFileNames } from "../io/file-names.js";
import { RUN_FILES } from "./run-folder.js";
import { writeWav } from "../formats/wav/write.js";

/** What was played, and where it was heard. */
export interface ResponseColumn {
  driven: string;
  rows: { speaker: string; path: Path }[];
}

/** responses.csv, and the impulse responses with one file per component or chain channel. */
export function writeResponseFiles(
  folder: string,
  measurement: Measurement,
  columns: ResponseColumn[],
): void {
  const frequencies = Array.from(measurement.frequenciesHz, (hz) => round(hz, 4));
  function* table(): Generator<(string | number)[]> {
    yield ["frequency_hz", "speaker", "component", "magnitude_db", "phase_deg"];
    for (const { driven, rows } of columns) {
      for (const { speaker, path } of rows) {
        for (const [i, hz] of frequencies.entries()) {
          yield [
            hz,
            speaker,
            driven,
            round(magnitudeDbAt(path.response, i), 4),
            round(phaseDegAt(path.response, i), 3),
          ];
        }
      }
    }
  }
  writeFileAtomic(join(folder, RUN_FILES.responses), csvText(table()));

  // One time axis for all files, with zero a whole 50 ms or a multiple of it from the start.
  const { sampleRate } = measurement;
  const impulses = columns.flatMap(({ rows }) => rows.flatMap(({ path }) => path.impulse ?? []));
  const step = Math.round(0.05 * sampleRate);
  const zeroFrame =
    step * Math.ceil(impulses.reduce((most, { startFrame }) => Math.max(most, -startFrame), 1) / step);
  const frameCount =
    zeroFrame +
    impulses.reduce((most, { startFrame, samples }) => Math.max(most, startFrame + samples.length), 0);
  const names = uniqueFileNames(columns.map(({ driven }) => driven));
  columns.forEach(({ rows }, k) => {
    const channels = rows.map(({ path: { impulse } }) => {
      const samples = new Float32Array(frameCount);
      return impulse ? copyAround(impulse.samples, -zeroFrame - impulse.startFrame, samples) : samples;
    });
    const comment = `Time zero is frame ${zeroFrame}, counted from 0.`;
    writeWav(join(folder, "impulse-responses", `${names[k]}.wav`), { sampleRate, channels }, { comment });
  });
}
