import { formatWeight } from "../../ambisonics/conventions.js";
import { withColumns } from "../../ambisonics/decoder.js";
import { twoBandResponses, withRows } from "../../ambisonics/two-band.js";
import { magnitudeAt } from "../../dsp/spectrum.js";
import { energy, sum } from "../../dsp/statistics.js";
import { toDb } from "../../dsp/units.js";
import type { Finding } from "../../findings.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import { type DecoderRig, fullRangeOf, type Reference } from "../../rig/rig.js";
import { type Figure, figure, figures } from "../rounding.js";
import { validIndices } from "../uncertainty.js";
import { type Case, explain, sharedTransfer, turned } from "./explain.js";
import { referenceFindings, referenceSummary } from "./findings.js";
import { filtered, type Line, powerOf, type Transfer } from "./line-fit.js";
import type { View } from "./lines.js";
import { type Candidate, misreadingsOf } from "./misreadings.js";

/** The unit against its own file, from 50 Hz to 4 kHz, with all components at N3D levels. */
export interface ReferenceComparison {
  /** As the rig names it. */
  file: string;
  /** Null when the decoder is not linear, or when noise could hide a fault. */
  matches: boolean | null;
  /** The RMS difference against the file's RMS, apart from one gain and the phase that all paths share. */
  errorPercent: Figure;
  /** What noise alone would give as `errorPercent`. */
  noisePercent: Figure;
  /** That one gain. */
  gainDb: Figure;
  /** Those that were compared: all without a role. */
  speakers: string[];
  /** [speaker][component]: the RMS difference, against the RMS of the file's largest path. */
  differencePercent: Figure[][];
  summary: string;
}

const BAND_HZ = [50, 4000] as const;
/** Neighbouring points of the grid share their noise, so that more of them would add only time. */
const STRIDE = 3;
/** With more noise than this, a swap of two neighbours could pass. */
const MOST_NOISE = 0.1;

function caseOf(measurement: DecoderMeasurement, speakers: number[]): Case {
  const { format, components, sampleRate } = measurement;
  const acns = components.map(({ acn }) => acn);
  const indices = validIndices(measurement, ...BAND_HZ).filter((_, k) => k % STRIDE === 0);
  const pick = (values: Float64Array, scale = 1): Float64Array =>
    Float64Array.from(indices, (i) => scale * values[i]);
  const frequenciesHz = pick(measurement.frequenciesHz);
  // So each component counts by its share of a diffuse field.
  const scales = acns.map((acn) => formatWeight(format, acn) / formatWeight("n3d", acn));
  const paths = speakers.map((s) => measurement.paths[s].map(({ response }) => response));
  const lines = paths.map((row) =>
    row.map(({ re, im }, c) => ({ re: pick(re, scales[c]), im: pick(im, scales[c]) })),
  );
  const noises = paths.map((row) => row.map(({ sigma }, c) => energy(pick(sigma, scales[c]))));
  const view = (side: View["side"], of: Line[], noise: number[][]): View => ({
    side,
    lines: of,
    powers: of.map(powerOf),
    noises: noise.map(sum),
    frequenciesHz,
    sampleRate,
  });
  return {
    speakers: view("speakers", lines, noises),
    components: view("components", turned(lines), turned(noises)),
    expectedOf({ decoder }) {
      const [low, high] = [decoder.low, decoder.high].map((matrix) =>
        withColumns(matrix, decoder.acns, acns).map((row) => row.map((gain, c) => gain * scales[c])),
      );
      return twoBandResponses({ ...decoder, acns, low, high }, frequenciesHz);
    },
  };
}

/** The power by which each path misses the file's, once that has the shared phase and one gain. */
function missesOf(problem: Case, expected: Line[], shared: Transfer): { gain: number; misses: number[][] } {
  const sizes = shared.re.map((_, i) => magnitudeAt(shared, i));
  const gain = sum(sizes.map((size, i) => size * shared.weights[i])) / sum(shared.weights);
  const [re, im] = [shared.re, shared.im].map((part) =>
    part.map((value, i) => (gain * value) / sizes[i] || 0),
  );
  const misses = problem.speakers.lines.map((line, s) =>
    filtered(expected[s], { re, im }).map((path, c) =>
      sum(path.re.map((value, i) => (value - line[c].re[i]) ** 2 + (path.im[i] - line[c].im[i]) ** 2)),
    ),
  );
  return { gain, misses };
}

/** Does the unit do what its file says, and if not, why? */
export function compareWithReference(
  measurement: DecoderMeasurement,
  whole: DecoderRig,
  reference: Reference,
): { comparison: ReferenceComparison; findings: Finding[] } {
  const rig = fullRangeOf(whole);
  const compared = rig.speakers.map((speaker) => whole.speakers.indexOf(speaker));
  const problem = caseOf(measurement, compared);
  const rows = rig.speakers.map(({ name }) => reference.rows.find(({ speaker }) => speaker === name)?.row);
  const readings = reference.readings.map((reading): Candidate => ({
    decoder: withRows(reading, rows),
    cost: 0,
  }));
  const fed = rig.components.map(({ acn }) => acn);
  const noise = Math.sqrt(sum(problem.speakers.noises) / sum(problem.speakers.powers));
  const obstacle = !measurement.linearity.linear ? "not-linear" : noise <= MOST_NOISE ? undefined : "noise";
  const explanations = obstacle
    ? []
    : explain(problem, readings, () =>
        misreadingsOf(readings[0].decoder, rig.format, fed, reference.orderGains),
      );
  const differences = explanations.at(0)?.differences;

  const [nearest] = readings
    .map((reading) => {
      const expected = problem.expectedOf(reading);
      const shared = sharedTransfer(problem, expected, differences ?? []);
      const { gain, misses } = missesOf(problem, expected, shared);
      const powers = expected.flat().map((path) => gain ** 2 * powerOf([path]));
      const largest = Math.max(...powers);
      const percent = misses.map((row) => row.map((miss) => 100 * Math.sqrt(miss / largest)));
      return { gain, percent, errorPercent: 100 * Math.sqrt(sum(misses.flat()) / sum(powers)) };
    })
    .sort((a, b) => a.errorPercent - b.errorPercent);
  const matches = obstacle ? null : differences?.length === 0;
  const outcome = { measurement, rig, reference, explanations, obstacle, matches, ...nearest } as const;
  return {
    comparison: {
      file: reference.name,
      matches,
      errorPercent: figure(outcome.errorPercent, 3),
      noisePercent: figure(100 * noise, 3),
      gainDb: figure(toDb(nearest.gain), 2),
      speakers: rig.speakers.map(({ name }) => name),
      differencePercent: nearest.percent.map((row) => figures(row, 2)),
      summary: referenceSummary(outcome),
    },
    findings: referenceFindings(outcome),
  };
}
