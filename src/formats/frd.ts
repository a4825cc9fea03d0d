import { indicesInBand } from "../dsp/grid.js";
import { magnitudeDbAt, phaseDegAt, type Spectrum } from "../dsp/spectrum.js";
import { round } from "../dsp/units.js";
import { printable } from "../text/quote.js";

/** Comments after a `*`, then rows of Hz, dB and degrees within the band, as Room EQ Wizard imports them. */
export function formatFrd(
  comments: string[],
  frequenciesHz: ArrayLike<number>,
  response: Spectrum,
  { lowHz, highHz }: { lowHz: number; highHz: number },
): string {
  const header = [...comments, "Freq(Hz) Magnitude(dB) Phase(degrees)"].map(
    (comment) => `* ${printable(comment).replaceAll("\n", " ")}`,
  );
  const rows = indicesInBand(frequenciesHz, lowHz, highHz).map((i) =>
    [frequenciesHz[i], magnitudeDbAt(response, i), phaseDegAt(response, i)]
      .map((value) => round(value, 4).toFixed(4))
      .join(" "),
  );
  return `${[...header, ...rows].join("\n")}\n`;
}
