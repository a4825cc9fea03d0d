import { join } from "node:path";
import { copyAround } from "../dsp/audio.js";
import { remembered } from "../dsp/engines/remember.js";
import { magnitudeDbAt, phaseDegAt } from "../dsp/spectrum.js";
import { round } from "../dsp/units.js";
import { csvText } from "../formats/csv.js";
import { CsvBytes } from "../formats/csv-bytes.js";
import { MAX_WAV_CHANNELS } from "../formats/wav/format.js";
import { writeWav } from "../formats/wav/write.js";
import { writeFileAtomic } from "../io/atomic.js";
import { uniqueFileNames } from "../io/file-names.js";
import type { MeasurementBase, Path } from "../measure/model/measurement.js";
import { RUN_FILES } from "./run-folder.js";

/** What was played, and where it was heard. */
export interface ResponseColumn {
  driven: string;
  rows: { speaker: string; path: Path }[];
}

/** A large decoder has 400,000 rows, so they are put together as bytes, a path at a time. */
function* responseTable(
  { frequenciesHz }: MeasurementBase,
  columns: ResponseColumn[],
): Generator<Uint8Array> {
  yield Buffer.from(csvText([["frequency_hz", "speaker", "component", "magnitude_db", "phase_deg"]]));
  const frequencies = Array.from(frequenciesHz, (hz) => Buffer.from(String(round(hz, 4))));
  const lines = new CsvBytes();
  const cellOf = remembered(256, (text: string) => Buffer.from(csvText([[text]]).slice(0, -1)));
  for (const { driven, rows } of columns) {
    for (const { speaker, path } of rows) {
      const names = Buffer.concat([cellOf(speaker), Buffer.from(","), cellOf(driven)]);
      for (let i = 0; i < frequenciesHz.length; i++) {
        lines.quoted(frequencies[i]).quoted(names);
        lines.number(magnitudeDbAt(path.response, i), 4).number(phaseDegAt(path.response, i), 3).endRow();
      }
      yield lines.take();
    }
  }
}

/** responses.csv, and the impulse responses with one file per component or chain channel. */
export function writeResponseFiles(
  folder: string,
  measurement: MeasurementBase,
  columns: ResponseColumn[],
): void {
  writeFileAtomic(join(folder, RUN_FILES.responses), responseTable(measurement, columns), { derived: true });

  // One time axis for all files, with zero a whole 50 ms or a multiple of it from the start.
  const { sampleRate } = measurement;
  const impulses = columns.flatMap(({ rows }) => rows.flatMap(({ path }) => path.impulse ?? []));
  const step = Math.round(0.05 * sampleRate);
  const zeroFrame =
    step * Math.ceil(impulses.reduce((most, { startFrame }) => Math.max(most, -startFrame), 1) / step);
  const frameCount =
    zeroFrame +
    impulses.reduce((most, { startFrame, samples }) => Math.max(most, startFrame + samples.length), 0);
  // A grid of microphones may have more rows than a file has channels.
  const files = columns.flatMap(({ driven, rows }) =>
    Array.from({ length: Math.ceil(rows.length / MAX_WAV_CHANNELS) }, (_, part) => ({
      name: part === 0 ? driven : `${driven}-from-${part * MAX_WAV_CHANNELS + 1}`,
      rows: rows.slice(part * MAX_WAV_CHANNELS, (part + 1) * MAX_WAV_CHANNELS),
    })),
  );
  const names = uniqueFileNames(files.map(({ name }) => name));
  const room: Float32Array[] = [];
  files.forEach(({ rows }, k) => {
    const channels = rows.map(({ path: { impulse } }, s) => {
      const samples = (room[s] ??= new Float32Array(frameCount));
      return impulse
        ? copyAround(impulse.samples, -zeroFrame - impulse.startFrame, samples)
        : samples.fill(0);
    });
    const comment = `Time zero is frame ${zeroFrame}, counted from 0.`;
    writeWav(
      join(folder, "impulse-responses", `${names[k]}.wav`),
      { sampleRate, channels },
      { comment, derived: true },
    );
  });
}
