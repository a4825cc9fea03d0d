import { type Finding, worstFirst } from "../../findings.js";
import { type Content, html, type Html } from "./html.js";

export type Status = "pass" | "fail" | "inconclusive" | "skipped" | "error" | "warning" | "info";

const SIGNS: Record<Status, string> = {
  pass: "✓",
  fail: "✕",
  inconclusive: "?",
  skipped: "–",
  error: "✕",
  warning: "!",
  info: "i",
};

/** A sign, a word and a colour, so that no reader depends on the colour. */
export function badge(status: Status, text: string = status): Html {
  return html`<span class="badge ${status}"><b aria-hidden="true">${SIGNS[status]}</b>${text}</span>`;
}

const VERDICTS: Record<string, Html> = {
  ambisonic: badge("pass", "Ambisonic"),
  "not-ambisonic": badge("fail", "Not Ambisonic"),
  ready: badge("pass", "Ready"),
  "not-ready": badge("fail", "Not ready"),
  sound: badge("pass", "Sound"),
  faulty: badge("fail", "Faulty"),
  inconclusive: badge("inconclusive", "Inconclusive"),
};

export const verdictBadge = (verdict: string): Html => VERDICTS[verdict] ?? badge("info", verdict);

/** A message for the terminal or the page, with what it puts in backticks set as code. */
export function prose(message: string): Content {
  const parts = message.split("`");
  return parts.length % 2 === 0 ? message : parts.map((part, i) => (i % 2 ? html`<kbd>${part}</kbd>` : part));
}

/** The answer in plain words. It goes first on a page. */
export function verdictBanner(status: Status, headline: string, detail?: Content): Html {
  return html`<div class="verdict ${status}">
    <b aria-hidden="true">${SIGNS[status]}</b>
    <div>
      <h2>${headline}</h2>
      ${detail ? html`<p>${detail}</p>` : ""}
    </div>
  </div>`;
}

/** Worst first. With no findings it shows `whenNone`, if given. */
export function findingsList(findings: Finding[], whenNone?: string): Html {
  if (findings.length === 0) return html`${whenNone && note(whenNone)}`;
  const items = worstFirst(findings).map(
    ({ severity, message, code }) =>
      html`<li>
        ${badge(severity)}<span>${prose(message)} <code>${code}</code></span>
      </li>`,
  );
  return html`<ul class="findings">
    ${items}
  </ul>`;
}

/** A heading, or `{ heading, numeric: true }` for a column aligned to the right. */
export type Column = string | { heading: string; numeric: true };

export const numeric = (heading: string): Column => ({ heading, numeric: true });

/** The first cell names its row. A table that is too wide scrolls within the page. */
export function table(columns: Column[], rows: Content[][]): Html {
  const kind = (i: number): string => (typeof columns[i] === "object" ? "number" : "text");
  const head = columns.map(
    (column, i) => html`<th class="${kind(i)}">${typeof column === "object" ? column.heading : column}</th>`,
  );
  const cell = (content: Content, i: number): Html =>
    i === 0
      ? html`<th scope="row" class="${kind(i)}">${content}</th>`
      : html`<td class="${kind(i)}">${content}</td>`;
  // prettier-ignore
  return html`<div class="table"><table>
    <thead><tr>${head}</tr></thead>
    <tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>`)}</tbody>
  </table></div>`;
}

type Fact = readonly [label: Content, value: Content] | false | null | undefined;

function definitions(kind: string, entries: Fact[]): Html {
  // prettier-ignore
  const items = entries.map((entry) => entry && html`<div><dt>${entry[0]}</dt><dd>${entry[1]}</dd></div>`);
  return html`<dl class="${kind}">${items}</dl>`;
}

/** Labelled values, one to a line. */
export const facts = (entries: Fact[]): Html => definitions("facts", entries);

/** A row of a few headline figures, in large type. */
export const readouts = (entries: Fact[]): Html => definitions("readouts", entries);

export const paragraph = (content: Content): Html => html`<p>${content}</p>`;

/** Small print. */
export const note = (content: Content): Html => html`<p class="note">${content}</p>`;

/** Something the reader must know before believing what follows. */
export const notice = (content: Content): Html => html`<p class="notice">${content}</p>`;

/** Things to do, in order. */
export const steps = (items: Content[], first = 1): Html =>
  html`<ol class="steps" start="${first}">
    ${items.map((item) => html`<li>${item}</li>`)}
  </ol>`;

export const subheading = (text: string): Html => html`<h3>${text}</h3>`;

/** Side by side where there is room. */
export const columns = (...parts: Content[]): Html =>
  html`<div class="columns">${parts.map((part) => part && html`<div>${part}</div>`)}</div>`;

/** Folded on screen, open in print. */
export const folded = (summary: string, content: Content): Html =>
  html`<details>
    <summary>${summary}</summary>
    ${content}
  </details>`;

/** A file's text, as it is. */
export const listing = (text: string): Html => html`<pre>${text}</pre>`;

/** A part of a page, listed in its table of contents. One with nothing in it is left out. */
export interface Section {
  title: string;
  content: Content;
}

export const section = (title: string, ...content: Content[]): Section => ({ title, content });
