import type { DesignResult, ResultBand } from "../../analysis/design/result.js";
import { designFacts, designHeadline, titledBands } from "../../analysis/design/summary.js";
import type { FilterSection } from "../../dsp/bilinear.js";
import { toDb, wrapDegrees } from "../../dsp/units.js";
import {
  facts,
  findingsList,
  folded,
  listing,
  note,
  numeric,
  section,
  subheading,
  table,
  verdictBanner,
} from "../kit/blocks.js";
import { fixed } from "../../text/typeset.js";
import type { Content } from "../kit/html.js";
import { renderPage } from "../kit/page.js";
import { filterFigure, microphoneFigure, vectorFigure } from "./design-figures.js";

export function renderDesignReport(result: DesignResult): string {
  const hasWarnings = result.findings.some(({ severity }) => severity !== "info");
  return renderPage({
    kind: "Decoder design",
    title: result.rigName,
    provenance: [],
    summary: [
      verdictBanner(
        hasWarnings ? "warning" : "pass",
        designHeadline(result),
        `Calculated from the speaker positions; nothing here was measured.${hasWarnings ? " Read the warnings before you use it." : ""}`,
      ),
      findingsList(result.findings),
      facts(designFacts(result)),
    ],
    sections: [
      section("Localisation", vectorFigure(result)),
      section("Speakers", speakerTable(result)),
      section(
        "Matrices",
        titledBands(result).map((band) => matrixTable(result, band)),
      ),
      section(
        "Virtual microphones",
        microphoneFigure(result),
        titledBands(result).map((band) => microphoneTable(result, band)),
      ),
      section("Filters", filterFigure(result), coefficients(result)),
    ],
  });
}

function speakerTable({ speakers }: DesignResult): Content {
  return table(
    ["Speaker", ...["Azimuth", "Elevation", "Distance", "Delay", "Level", "NFC corner"].map(numeric)],
    speakers.map((speaker) => [
      speaker.name,
      fixed(wrapDegrees(speaker.azimuthDeg), 1, "°"),
      fixed(speaker.elevationDeg, 1, "°"),
      fixed(speaker.distanceM, 3, "m"),
      fixed(1000 * speaker.delaySeconds, 3, "ms"),
      fixed(toDb(speaker.gain), 2, "dB"),
      fixed(speaker.nfcCornerHz, 2, "Hz"),
    ]),
  );
}

function matrixTable(
  { speakers, components, method }: DesignResult,
  band: ResultBand & { title: string },
): Content {
  const gains = band.orderGains.map((gain) => fixed(gain, 4)).join(", ");
  return [
    subheading(band.title),
    note(
      `${method === "allrad" ? "Made from AllRAD with" : "The exact decoder times"} these gains, from order 0 up: ${gains}.`,
    ),
    table(
      ["Speaker", ...components.map(({ name }) => numeric(name))],
      band.matrix.map((row, s) => [speakers[s].name, ...row.map((gain) => fixed(gain, 4))]),
    ),
  ];
}

function microphoneTable({ speakers, order }: DesignResult, band: ResultBand & { title: string }): Content {
  return [
    subheading(band.title),
    note(
      "Directivity is 0 for an omnidirectional microphone, 0.5 for a cardioid and 1 for a figure of eight." +
        (order > 1 ? " These settings are the first-order part of each feed." : ""),
    ),
    table(
      ["Speaker", ...["Azimuth", "Elevation", "Directivity", "Gain on axis"].map(numeric)],
      band.virtualMicrophones.map(({ azimuthDeg, elevationDeg, directivity, gain }, s) => [
        speakers[s].name,
        fixed(azimuthDeg, 1, "°"),
        fixed(elevationDeg, 1, "°"),
        fixed(directivity, 4),
        fixed(gain, 4),
      ]),
    ),
  ];
}

function coefficients({ bandSplit, speakers, sampleRate }: DesignResult): Content {
  const text = (title: string, sections: FilterSection[]): string =>
    [title, ...sections.flatMap(({ b, a }) => [`  b = ${b.join(", ")}`, `  a = ${a.join(", ")}`])].join("\n");
  const byDistance = new Map(
    speakers.map(({ distanceM, nfcSections }) => [fixed(distanceM, 3, "m"), nfcSections]),
  );
  const filters = [
    ...(bandSplit
      ? [text("Low band", [bandSplit.low]), text("High band, to subtract from the low", [bandSplit.high])]
      : []),
    ...[...byDistance].flatMap(([distance, byOrder]) =>
      byOrder.slice(1).map((sections, n) => text(`NFC of order ${n + 1} at ${distance}`, sections)),
    ),
  ];
  return (
    filters.length > 0 && folded(`Filter coefficients at ${sampleRate} Hz`, listing(filters.join("\n\n")))
  );
}
