import type { DecoderDesign } from "../../ambisonics/design/design.js";
import { type AmbdecDecoder, UNUSED_CROSSOVER_HZ, UNUSED_DISTANCE_M } from "./ambdec.js";

/** A design in AmbDec's terms. */
export function ambdecOfDesign(design: DecoderDesign, description: string): AmbdecDecoder {
  const { speakers, crossoverHz } = design;
  const compensated = speakers.some(({ gain }) => gain !== 1);
  const equidistant = speakers.every(({ distanceM }) => distanceM === speakers[0].distanceM);
  return {
    description,
    acns: design.components.map(({ acn }) => acn),
    matrixFormat: design.format,
    inputFormat: design.format,
    speakers: speakers.map(({ name, azimuthDeg, elevationDeg, distanceM = UNUSED_DISTANCE_M }) => ({
      name,
      azimuthDeg,
      elevationDeg,
      distanceM,
    })),
    nfc: speakers[0].nfcCornerHz === null ? "none" : equidistant ? "input" : "output",
    delayCompensation: compensated,
    levelCompensation: compensated,
    crossoverHz: crossoverHz ?? UNUSED_CROSSOVER_HZ,
    crossoverRatioDb: 0,
    bands: (crossoverHz === null ? [design.high] : [design.low, design.high]).map(({ orderGains }) => ({
      orderGains,
      matrix: design.exact,
    })),
  };
}
