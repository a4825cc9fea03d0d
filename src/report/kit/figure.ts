import { html, type Html, jsonScript } from "./html.js";
import type { FigureData, Plot } from "./plot.js";

export interface FigureText {
  title: string;
  /** One sentence on how to read it. */
  caption: string;
  /** A tag beside the title, such as "Prediction". */
  tag?: string | false;
}

/** Plots of one figure stand side by side where there is room. */
export type Figure = FigureText &
  (
    | { plots: Plot[] }
    | {
        /** What the choice is between, such as "Channel". The first variant is shown first, and printed. */
        selector: string;
        variants: { label: string; plots: Plot[] }[];
      }
  );

/** Six digits are more than a plot or its read-out shows, and a third of the bytes. */
function compact(value: unknown): unknown {
  if (typeof value === "number") {
    if (Number.isInteger(value)) return value;
    const scale = 10 ** Math.max(0, 5 - Math.floor(Math.log10(Math.abs(value))));
    return Math.round(value * scale) / scale;
  }
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], compact);
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, compact(entry)]));
}

export function figure(spec: Figure): Html {
  const data: FigureData =
    "plots" in spec
      ? { selector: "", variants: [{ label: "", plots: spec.plots }] }
      : { selector: spec.selector, variants: spec.variants };
  return frame(spec, "static", jsonScript("figure-data", JSON.stringify(compact(data))));
}

/** A figure that the page's script works out from the page's data; browser/main.ts knows `view`. */
export const computedFigure = (view: string, text: FigureText): Html => frame(text, view);

function frame({ title, caption, tag }: FigureText, view: string, data?: Html): Html {
  return html`<figure data-view="${view}" data-title="${title}">
    <figcaption>
      <h3>${title}${tag && html` <span class="tag">${tag}</span>`}</h3>
      <p>${caption}</p>
    </figcaption>
    <div class="controls"></div>
    <div class="plots"></div>
    ${data}
  </figure>`;
}
