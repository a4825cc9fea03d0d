import { formatWeight } from "../../../ambisonics/conventions.js";
import { reproducibleAcns } from "../../../ambisonics/decoder.js";
import { orderOf } from "../../../ambisonics/harmonics.js";
import { type Finding, caution } from "../../../findings.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { validIndices } from "../../uncertainty.js";

/** Against the strongest component. Crosstalk stays below it. */
const IGNORED_BELOW = 0.01;

/** The RMS over all speakers that one N3D unit of a component gives, at most and at least. */
function levelOf(measurement: DecoderMeasurement, column: number): { most: number; least: number } {
  const { acn } = measurement.components[column];
  const indices = validIndices(measurement, 50, 10_000);
  let power = 0;
  let noise = 0;
  for (const row of measurement.paths) {
    const { re, im, sigma } = row[column].response;
    for (const i of indices) {
      power += re[i] * re[i] + im[i] * im[i];
      noise += sigma[i] * sigma[i];
    }
  }
  const scale = formatWeight(measurement.format, acn) / formatWeight("n3d", acn);
  return { most: scale * Math.sqrt(power), least: scale * Math.sqrt(Math.max(0, power - 2 * noise)) };
}

/**
 * Components that the layout could reproduce and that reach no speaker. `expected` holds the weights of the
 * decoder's type by order: the top orders of an in-phase decoder are faint by design.
 */
export function ignoredComponents(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  expected: readonly number[],
): Finding[] {
  const { components } = measurement;
  const reproducible = reproducibleAcns(
    rig.speakers,
    components.map(({ acn }) => acn),
  );
  const levels = components.map((_, column) => levelOf(measurement, column));
  const strongest = Math.max(...levels.map(({ least }) => least));
  const channels = components
    .filter(({ acn }, column) => {
      const threshold = Math.min(IGNORED_BELOW, 0.1 * (expected[orderOf(acn)] ?? 1));
      return reproducible.includes(acn) && levels[column].most < threshold * strongest;
    })
    .map(({ name }) => name);
  if (channels.length === 0) return [];
  const [verb, pronoun] = channels.length === 1 ? ["reaches", "it"] : ["reach", "them"];
  const message =
    `${channels.join(", ")} ${verb} no speaker, though this layout could reproduce ${pronoun}. ` +
    "Check the outputs and format in the rig file, the cables to the decoder's inputs, and that it decodes that order and height.";
  return [caution("component-ignored", channels, message)];
}
