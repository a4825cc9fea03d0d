import { convertDecoder } from "../../ambisonics/decoder.js";
import type { DecoderDesign } from "../../ambisonics/design/design.js";
import { round, wrapDegrees } from "../../dsp/units.js";
import { type Finding, remark } from "../../findings.js";

/**
 * The design for the IEM Plug-in Suite's SimpleDecoder, with the layout for its other plug-ins. The weights
 * are in the matrix, because the plug-ins' own are for 3-D only. `inputs` are the speakers' channels.
 * The findings say what the file cannot hold.
 */
export function formatIem(
  design: DecoderDesign,
  name: string,
  inputs: readonly number[],
): { text: string; findings: Finding[] } {
  const { high, order } = design;
  const fullRange = <T>(items: T[]): T[] => items.filter((_, s) => !design.speakers[s].role);
  const speakers = fullRange(design.speakers);
  const acns = design.components.map(({ acn }) => acn);
  const matrix = convertDecoder(fullRange(high.matrix), acns, design.format, "n3d");
  // Speakers that share inputs are measured in turn, and are then numbered in turn.
  const channels = fullRange(
    inputs.map((input, s) => (new Set(inputs).size === inputs.length ? input : s + 1)),
  );
  const configuration = {
    Name: name,
    Description: "Written by ambirig.",
    Decoder: {
      Name: name,
      Description: `${design.method === "allrad" ? "Refined AllRAD" : "Pseudo-inverse"} decoder of order ${order} in ${design.dimensions}-D, with ${high.weights} weights in the matrix.`,
      ExpectedInputNormalization: "n3d",
      Weights: "none",
      WeightsAlreadyApplied: false,
      Matrix: matrix.map((row) =>
        Array.from({ length: (order + 1) ** 2 }, (_, acn) => round(row[acns.indexOf(acn)] ?? 0, 9)),
      ),
      Routing: channels,
    },
    LoudspeakerLayout: {
      Name: name,
      Loudspeakers: speakers.map(({ azimuthDeg, elevationDeg, distanceM = 1 }, s) => ({
        Azimuth: round(wrapDegrees(azimuthDeg), 6),
        Elevation: round(elevationDeg, 6),
        Radius: round(distanceM, 6),
        IsImaginary: false,
        Channel: channels[s],
        Gain: 1,
      })),
    },
  };
  return { text: `${JSON.stringify(configuration, null, 2)}\n`, findings: omissions(design) };
}

function omissions({ crossoverHz, high, speakers, format }: DecoderDesign): Finding[] {
  const messages = [
    crossoverHz !== null && `IEM JSON has one band, so it holds the high band (${high.weights}) alone.`,
    speakers.some(({ nfcCornerHz }) => nfcCornerHz !== null) && "IEM JSON holds no near-field compensation.",
    speakers.some(({ gain }) => gain !== 1) &&
      "IEM JSON holds the distances, but not their delays and levels: load it in the DistanceCompensator too.",
    format === "fuma" && "The IEM plug-ins take ACN channels in SN3D or N3D: convert FuMa signals first.",
  ].filter((message) => message !== false);
  return messages.length === 0 ? [] : [remark("iem-limit", [], messages.join(" "))];
}
