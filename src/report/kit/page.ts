import { readFileSync } from "node:fs";
import type { Provenance } from "../../measure/model/provenance.js";
import { packagePath, softwareVersion } from "../../package.js";
import type { Section } from "./blocks.js";
import { dateText } from "../../text/numbers.js";
import { type Content, html, Html } from "./html.js";
import { STYLE } from "./style.js";

export interface Page {
  /** What sort of report this is, such as "Chain verification". */
  kind: string;
  /** Usually the rig's name. */
  title: string;
  /** Of every run shown; empty when nothing was measured. One simulated run makes the page say so. */
  provenance: readonly Provenance[];
  /** The first screen: the verdict, then what to do. */
  summary: Content;
  /** End with one that holds `provenanceBlock`. */
  sections: (Section | false | null | undefined)[];
  /** What its computed figures are drawn from. */
  data?: Html;
}

/** The browser itself then refuses any request, whatever a library might try. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

/** The build has made it ASCII, with nothing in it that could end the element. */
const inlineScript = (name: string): Html =>
  new Html(`<script>${readFileSync(packagePath("dist", "assets", name)).toString("latin1")}</script>`);

function simulatedNotice(runs: readonly Provenance[]): Content {
  const count = runs.filter(({ simulated }) => simulated).length;
  if (count === 0) return null;
  const subject = count === runs.length ? "These figures come" : "Some of these runs come";
  return html`<p class="notice simulated">
    <strong>Simulated.</strong> ${subject} from ambirig's simulated bench, not from real equipment.
  </p>`;
}

function header({ kind, title, provenance }: Page): Html {
  const dates = provenance.map(({ date }) => date).sort();
  return html`<header>
    <div>
      <p class="kind"><b>ambirig</b> ${kind}</p>
      <h1>${title}</h1>
    </div>
    <p class="note">${dateText(dates.at(-1) ?? new Date().toISOString())}</p>
  </header>`;
}

/** One HTML file that works offline. */
export function renderPage(page: Page): string {
  const sections = page.sections
    .filter((section) => !!section)
    .filter(({ content }) => [content].flat().some(Boolean));
  const simulated = page.provenance.some((run) => run.simulated);
  // The scripts come last, so that the verdict shows while 5 MB of Plotly is still being read.
  // prettier-ignore
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.title}: ${page.kind}${simulated && " (simulated)"}</title>
<link rel="icon" href="data:,">
<style>${new Html(STYLE)}</style>
</head>
<body>
${header(page)}
<main>
${simulatedNotice(page.provenance)}
<div class="summary">${page.summary}</div>
<noscript><p class="notice">The plots need JavaScript. Open this file in a web browser.</p></noscript>
${sections.length > 2 && html`<nav>${sections.map(({ title }, i) => html`<a href="#section-${i + 1}">${title}</a>`)}</nav>`}
${sections.map(({ title, content }, i) => html`<section id="section-${i + 1}"><h2>${title}</h2>${content}</section>\n`)}
</main>
<footer>Written by ambirig ${softwareVersion()}.${simulated && " Simulated data."} Drag across a plot to zoom; double-click to go back.</footer>
${page.data}
${inlineScript("plotly.min.js")}
${inlineScript("report.js")}
</body>
</html>
`.markup;
}
