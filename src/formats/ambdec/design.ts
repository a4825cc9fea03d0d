import { withOrderGains } from "../../ambisonics/decoder.js";
import type { DecoderDesign } from "../../ambisonics/design/design.js";
import { type AmbdecDecoder, UNUSED_CROSSOVER_HZ, UNUSED_DISTANCE_M } from "./ambdec.js";

/** A design in AmbDec's terms. */
export function ambdecOfDesign(design: DecoderDesign, description: string): AmbdecDecoder {
  const { speakers, crossoverHz } = design;
  const acns = design.components.map(({ acn }) => acn);
  const compensated = speakers.some(({ gain }) => gain !== 1);
  const distancesM = speakers.flatMap(({ role, distanceM = UNUSED_DISTANCE_M }) => (role ? [] : [distanceM]));
  const hasNfc = speakers.some(({ nfcCornerHz }) => nfcCornerHz !== null);
  return {
    description,
    acns,
    matrixFormat: design.format,
    inputFormat: design.format,
    speakers: speakers.map(({ name, azimuthDeg, elevationDeg, distanceM = UNUSED_DISTANCE_M, role }) => ({
      name,
      azimuthDeg,
      elevationDeg,
      // A silent output must not set the delays of the others.
      distanceM: role ? Math.max(...distancesM) : distanceM,
    })),
    nfc: !hasNfc ? "none" : new Set(distancesM).size === 1 ? "input" : "output",
    delayCompensation: compensated,
    levelCompensation: compensated,
    crossoverHz: crossoverHz ?? UNUSED_CROSSOVER_HZ,
    crossoverRatioDb: 0,
    bands: (crossoverHz === null ? [design.high] : [design.low, design.high]).map(
      ({ orderGains, matrix }) => ({
        orderGains,
        matrix: withOrderGains(
          matrix,
          acns,
          orderGains.map((gain) => 1 / gain),
        ),
      }),
    ),
  };
}
