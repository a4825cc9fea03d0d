import { WEIGHTING_NAMES } from "../../text/names.js";
import { fixed } from "../../text/plain.js";
import type { DesignResult, ResultBand } from "./result.js";

const METHOD_NAMES = { "pseudo-inverse": "pseudo-inverse", allrad: "refined AllRAD" };

/** The one band, or the two, each with a title such as "Below 380 Hz: basic". */
export function titledBands({ crossoverHz, low, high }: DesignResult): (ResultBand & { title: string })[] {
  const titled = (range: string, band: ResultBand): ResultBand & { title: string } => ({
    ...band,
    title: `${range}: ${WEIGHTING_NAMES[band.weights]}`,
  });
  return crossoverHz === null
    ? [titled("All frequencies", high)]
    : [titled(`Below ${crossoverHz} Hz`, low), titled(`Above ${crossoverHz} Hz`, high)];
}

export function designHeadline({ order, dimensions, speakers, crossoverHz }: DesignResult): string {
  const bands = crossoverHz === null ? "single-band" : "dual-band";
  return `A ${bands} ${dimensions}-D decoder of order ${order} for ${speakers.filter(({ role }) => !role).length} speakers`;
}

/** The main figures, labelled and in words. */
export function designFacts(result: DesignResult): [label: string, value: string][] {
  const corners = result.speakers.flatMap(({ nfcCornerHz }) => nfcCornerHz ?? []);
  const ends = new Set([Math.min(...corners), Math.max(...corners)].map((hz) => fixed(hz, 2)));
  const { covered } = result.quality;
  const reproduced = result.components.filter((component) => component.reproduced);
  return [
    ["Input", `${result.format}: ${reproduced.map(({ name }) => name).join(" ")}`],
    ["Method", METHOD_NAMES[result.method]],
    ["Band balance", result.balance ?? "one band"],
    ["NFC corner", corners.length === 0 ? "no NFC" : `${[...ends].join(" to ")} Hz`],
    ["Singular values", result.singularValues.map((value) => fixed(value, 4)).join(" ")],
    ["Condition number", `${fixed(result.conditionNumber, 2)} (1 is regular)`],
    [
      "rE direction error",
      `${fixed(covered.meanDirectionErrorDeg, 1, "°")} on average, up to ${fixed(result.directionErrorDeg, 1, "°")}`,
    ],
    ["rE", `${fixed(covered.meanRE, 3)} on average, at least ${fixed(covered.worstRE, 3)}`],
    ["Loudness range", fixed(result.loudnessRangeDb, 1, "dB")],
  ];
}
