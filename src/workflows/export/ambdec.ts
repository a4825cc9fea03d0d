import { nearFieldDistanceM } from "../../ambisonics/near-field.js";
import { judgeDecoder } from "../../analysis/decoder/judge.js";
import { fullRange } from "../../analysis/decoder/scene/subset.js";
import { FIT_BAND_HZ, fitDualBand } from "../../analysis/design/dual-band-fit.js";
import { energy, sum } from "../../dsp/statistics.js";
import { round } from "../../dsp/units.js";
import { InputError } from "../../errors.js";
import { caution, type Finding } from "../../findings.js";
import {
  AMBDEC_SPEED_OF_SOUND_MPS,
  type AmbdecDecoder,
  type AmbdecSetup,
  ambdecStages,
  UNUSED_CROSSOVER_HZ,
  UNUSED_DISTANCE_M,
} from "../../formats/ambdec/ambdec.js";
import { formatAmbdec } from "../../formats/ambdec/write.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import type { DecoderRig } from "../../rig/rig.js";

const MAX_FIT_ERROR_PERCENT = 3;

/** How a measured decoder came out in AmbDec's terms. */
export interface AmbdecFit {
  /** Null for a single band. */
  crossoverHz: number | null;
  nfc: AmbdecDecoder["nfc"];
  delayCompensation: boolean;
  /** The RMS difference from the measured responses, 50 Hz to 4 kHz, apart from the phase that all share. */
  errorPercent: number;
}

/** The .ambdec file that comes closest to doing what the measured decoder did. */
export function measuredAmbdec(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  description: string,
): { text: string; fit: AmbdecFit; findings: Finding[] } {
  checkIsMatrix(measurement, rig);
  const main = fullRange({ measurement, rig });
  const { nfc, shelf } = judgeDecoder(main.measurement, main.rig);
  const { setup, crossoverHz, matrices, errorPercent } = setupsFor(rig, nfc.cornerHz)
    .map((setup) => ({
      setup,
      ...fitDualBand(measurement, ambdecStages(setup, measurement.sampleRate), shelf.present),
    }))
    .reduce((best, next) => (next.errorPercent < 0.9 * best.errorPercent ? next : best));
  const { text, findings } = formatAmbdec({
    description,
    acns: measurement.components.map(({ acn }) => acn),
    matrixFormat: measurement.format,
    inputFormat: measurement.format,
    speakers: rig.speakers.map((speaker, s) => ({ ...speaker, distanceM: setup.distancesM[s] })),
    ...setup,
    crossoverHz: crossoverHz ?? UNUSED_CROSSOVER_HZ,
    crossoverRatioDb: 0,
    bands: matrices.map((matrix) => ({ orderGains: [1, 1, 1, 1], matrix })),
  });
  if (errorPercent > MAX_FIT_ERROR_PERCENT) {
    const message =
      `AmbDec cannot copy this decoder closely: the file is ${errorPercent.toFixed(1)} % off from ` +
      `${FIT_BAND_HZ.join(" to ")} Hz. Shelves that differ in phase, delays between channels and noise do this; ` +
      `the run's report shows which.`;
    findings.push(caution("ambdec-misfit", [], message));
  }
  const fit = {
    crossoverHz: crossoverHz && round(crossoverHz, 1),
    nfc: setup.nfc,
    delayCompensation: setup.delayCompensation,
    errorPercent: round(errorPercent, 2),
  };
  return { text, fit, findings };
}

function checkIsMatrix({ linearity, components, paths }: DecoderMeasurement, { encoding }: DecoderRig): void {
  const refusal = (problem: string): InputError =>
    new InputError("cannot-export", `${problem} Use --frd for its responses.`);
  if (encoding) throw refusal("AmbDec takes only B-format, and this run is of a UHJ or stereo input.");
  if (!linearity.linear) throw refusal("This decoder steers or was overdriven, so no matrix describes it.");
  const w = components.findIndex(({ acn }) => acn === 0);
  const responses = paths.map((row) => row[w].response);
  const signal = sum(responses.map(({ re, im }) => energy(re) + energy(im)));
  if (signal <= 10 * sum(responses.map(({ sigma }) => energy(sigma)))) {
    throw refusal("The run has no response to W (acn0), which the signs of a matrix are taken from.");
  }
}

/** The simplest first. With equal distances, the file's are those that give AmbDec the measured corner. */
function setupsFor({ speakers }: DecoderRig, cornerHz: number | null): AmbdecSetup[] {
  const distancesM = speakers.map(({ distanceM }) => distanceM ?? UNUSED_DISTANCE_M);
  const bare: AmbdecSetup = { distancesM, nfc: "none", delayCompensation: false, levelCompensation: false };
  const alikeM = cornerHz && speakers.map(() => nearFieldDistanceM(cornerHz, AMBDEC_SPEED_OF_SOUND_MPS));
  const plain: AmbdecSetup = alikeM ? { ...bare, distancesM: alikeM, nfc: "input" } : bare;
  if (new Set(distancesM).size === 1) return [plain];
  const delayed = (["none", "input", "output"] as const).map((nfc) => ({
    ...bare,
    nfc,
    delayCompensation: true,
  }));
  return [plain, { ...bare, nfc: "output" }, ...delayed];
}
