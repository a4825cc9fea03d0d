import { differenceOf, type Trace } from "../../../analysis/trace.js";
import { type Overlay, widestGap } from "../../../analysis/compare/overlay.js";
import { figure } from "../../kit/figure.js";
import type { Content } from "../../kit/html.js";
import { channelColour } from "../../kit/palette.js";
import type { Axis, Plot, Series } from "../../kit/plot.js";
import { UNTRUSTED_DB } from "../../kit/trust.js";

/** Beyond this many responses, each speaker shows only the one that differs most. */
const MOST_OVERLAYS = 64;

/** Later runs are dashed, so that the first shows through where they agree. */
export const seriesOf = (label: string, run: number): Series => ({
  name: label,
  colour: channelColour(run),
  style: run === 0 ? "line" : "dashed",
});

/** The response that differs most comes first, since it is the one that is shown and printed. */
function mostTelling(overlays: Overlay[]): Overlay[] {
  const size = (overlay: Overlay): number =>
    Math.max(
      ...overlay.traces
        .slice(1)
        .map((_, r) => Math.abs(widestGap([overlay], r + 1, "magnitudeDb")?.value ?? 0)),
    );
  const sizes = new Map(overlays.map((overlay) => [overlay, size(overlay)]));
  const ranked = overlays.toSorted((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0));
  const kept = overlays.filter(
    (overlay) =>
      overlays.length <= MOST_OVERLAYS ||
      overlay === ranked.find(({ channel }) => channel === overlay.channel),
  );
  return [...new Set([...ranked.slice(0, 1), ...kept])];
}

function overlayPlots({ frequenciesHz, traces }: Overlay, labels: string[]): Plot[] {
  const [first] = traces;
  const differences = traces.map((trace, run) =>
    first && trace && run > 0 ? differenceOf(first, trace) : null,
  );
  const plot = (title: string, of: (Trace | null)[], key: "magnitudeDb" | "phaseDeg", y: Axis): Plot => ({
    kind: "frequency",
    title,
    frequenciesHz,
    y,
    series: of.flatMap((trace, run) => {
      if (!trace) return [];
      const banded = of === differences && key === "magnitudeDb";
      const untrusted = trace.uncertaintyDb.map((db) => db > UNTRUSTED_DB);
      return {
        ...seriesOf(labels[run], run),
        y: trace[key],
        ...(banded && { uncertainty: trace.uncertaintyDb }),
        ...(untrusted.includes(true) && { untrusted }),
      };
    }),
  });
  return [
    plot("Magnitude", traces, "magnitudeDb", { label: "Magnitude", unit: "dB", minSpan: 2, maxSpan: 60 }),
    plot("Phase", traces, "phaseDeg", { label: "Phase", unit: "°", minSpan: 20 }),
    plot(`Magnitude less that of ${labels[0]}`, differences, "magnitudeDb", {
      label: "Difference",
      unit: "dB",
      minSpan: 0.2,
    }),
    plot(`Phase less that of ${labels[0]}`, differences, "phaseDeg", {
      label: "Difference",
      unit: "°",
      minSpan: 2,
    }),
  ];
}

export function responseFigure(overlays: Overlay[], runs: { label: string }[], caption: string): Content {
  const labels = runs.map(({ label }) => label);
  const shared = overlays.filter(({ traces: [first, ...others] }) => first && others.some(Boolean));
  const variants = mostTelling(shared).map((overlay) => ({
    label: overlay.component ? `${overlay.component} → ${overlay.channel}` : overlay.channel,
    plots: overlayPlots(overlay, labels),
  }));
  const thinned =
    variants.length < shared.length ? " Each speaker shows the component that differs most." : "";
  return (
    variants.length > 0 &&
    figure({ title: "Magnitude and phase", caption: caption + thinned, selector: "Path", variants })
  );
}
