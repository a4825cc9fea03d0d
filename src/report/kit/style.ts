import { COLOURS } from "./palette.js";

/**
 * Layout follows the width of the content, never of the screen: before printing, the script narrows the body
 * to the paper's width and redraws, and the plots must then have the size they will have on paper.
 */
export const STYLE = `
:root {
  --ink: ${COLOURS.pressure}; --soft: #566070; --rule: #dde2e8; --wash: #f5f7f9;
  color-scheme: light; -webkit-text-size-adjust: 100%; print-color-adjust: exact;
}
* { box-sizing: border-box; }
body {
  max-width: 1200px; margin: 0 auto; padding: 0 clamp(12px, 3vw, 32px); container-type: inline-size;
  font: 15px/1.45 system-ui, "Segoe UI", Roboto, Helvetica, Arial, sans-serif;
  color: var(--ink); background: #fff; overflow-wrap: anywhere;
}
h1, h2, h3, p, dl, dd, figure, ul, ol { margin: 0; }
h1 { font-size: 1.5em; line-height: 1.2; }
h2 { font-size: 1.25em; line-height: 1.25; }
h3 { font-size: 1em; }
code, kbd, pre { font: 0.82em/1.45 ui-monospace, Menlo, Consolas, monospace; }
pre { padding: 12px; background: var(--wash); border-radius: 6px; white-space: pre-wrap; }
kbd { padding: 1px 4px; border-radius: 4px; background: #edf0f4; font-size: 0.9em; }
summary { cursor: pointer; font-weight: 600; }
details > :not(summary) { margin-top: 10px; }

header { display: flex; flex-wrap: wrap; gap: 2px 24px; align-items: end; justify-content: space-between; padding: 18px 0 12px; }
.kind { color: var(--soft); font-size: 0.87em; }
.kind b { margin-right: 6px; color: var(--ink); }
footer { margin-top: 40px; padding: 14px 0 28px; border-top: 1px solid var(--rule); color: var(--soft); font-size: 0.8em; }
nav {
  position: sticky; top: 0; z-index: 1002; display: flex; gap: 18px; margin-top: 20px; overflow-x: auto;
  border-block: 1px solid var(--rule); background: #fff; font-size: 0.85em; scrollbar-width: thin;
}
nav a { padding: 9px 0; color: var(--soft); text-decoration: none; white-space: nowrap; }
nav a:hover { color: var(--ink); text-decoration: underline; }
section { margin-top: 40px; scroll-margin-top: 56px; }
section > h2 { padding-bottom: 6px; border-bottom: 2px solid var(--ink); }
section > * + *, .summary > * + *, .columns > div > * + * { margin-top: 14px; }
section > figure, section > h3 { margin-top: 24px; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); gap: 18px 36px; }
.note { color: var(--soft); font-size: 0.85em; }
.notice { padding: 6px 12px; border: 1px solid #e2c77d; border-radius: 6px; background: #fff8e3; font-size: 0.9em; }
.simulated { margin-bottom: 10px; }

.pass { --tone: ${COLOURS.pass}; --tint: #e6f4ef; }
.fail, .error { --tone: ${COLOURS.fail}; --tint: #fcebe9; }
.inconclusive, .warning { --tone: ${COLOURS.warning}; --tint: #fff3d6; }
.skipped, .info { --tone: var(--soft); --tint: #edf0f4; }
.verdict { display: flex; gap: 14px; align-items: center; padding: 14px 18px; border-radius: 8px; background: var(--tint); }
.verdict > b { flex: none; width: 42px; border-radius: 50%; background: var(--tone); color: #fff; font-size: 22px; line-height: 42px; text-align: center; }
.verdict h2 { color: var(--tone); font-size: 1.4em; }
.badge { display: inline-block; padding: 1px 9px; border-radius: 11px; background: var(--tint); color: var(--tone); font-size: 12.5px; font-weight: 600; white-space: nowrap; }
.badge b { margin-right: 5px; }
.tag { margin-left: 6px; padding: 1px 7px; border: 1px solid #e2c77d; border-radius: 4px; background: #fff8e3; font-size: 12px; font-weight: 400; }
.steps { padding-left: 1.5em; font-size: 0.93em; }
.steps li + li { margin-top: 4px; }
.steps li::marker { font-weight: 600; }
.facts + .facts { margin-top: 0; }
.summary h3 + * { margin-top: 4px; }
.findings { padding: 0; list-style: none; font-size: 0.93em; }
.findings li { display: flex; gap: 10px; align-items: baseline; padding: 5px 0; }
.findings .badge { flex: none; min-width: 88px; }
.findings code, .facts code { color: var(--soft); white-space: nowrap; }

.table { overflow-x: auto; }
.table.wide::before { content: "Scroll sideways for more columns →"; position: sticky; left: 0; display: block; color: var(--soft); font-size: 0.8em; text-align: right; }
.marked { display: grid; grid-template-columns: 1fr 120px; gap: 2px 16px; align-items: center; }
.marked > :last-child { text-align: left; }
table { width: 100%; border-collapse: collapse; font-size: 0.92em; font-variant-numeric: tabular-nums; overflow-wrap: break-word; }
th, td { padding: 6px 14px 6px 0; border-bottom: 1px solid var(--rule); text-align: left; }
tr > :last-child { padding-right: 0; }
thead th { color: var(--soft); font-size: 0.88em; font-weight: 400; vertical-align: bottom; }
tbody th { max-width: 24em; font-weight: 600; }
table small { display: block; color: var(--soft); font-weight: 400; }
table .remark { white-space: normal; }
.number { text-align: right; }
.number + .text { padding-left: 2cqw; }
td.number { white-space: nowrap; }
.facts > div { display: grid; grid-template-columns: minmax(8.8em, 22%) 1fr; gap: 14px; padding: 5px 0; border-bottom: 1px solid var(--rule); font-size: 0.92em; }
dt { color: var(--soft); }
.readouts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 160px), 1fr)); gap: 8px; }
.readouts > div { padding: 8px 12px; border-radius: 6px; background: var(--wash); }
.readouts dt { font-size: 0.8em; }
.readouts dd { font-weight: 600; font-variant-numeric: tabular-nums; }

figcaption p { color: var(--soft); font-size: 0.88em; }
.controls { display: flex; flex-wrap: wrap; gap: 6px 20px; font-size: 0.85em; }
.controls:not(:empty) { margin-top: 8px; }
.control { display: flex; gap: 8px; align-items: center; max-width: 100%; }
.control > span { flex: none; color: var(--soft); }
.control select, .control button { min-width: 0; padding: 4px 10px; border: 1px solid #b9c1cc; background: #fff; color: inherit; font: inherit; cursor: pointer; }
.control select { border-radius: 5px; }
.control div { display: flex; }
.control button { white-space: nowrap; }
.control button + button { border-left: 0; }
.control button:first-child { border-radius: 5px 0 0 5px; }
.control button:last-child { border-radius: 0 5px 5px 0; }
.control button[aria-pressed="true"] { border-color: var(--ink); background: var(--ink); color: #fff; }
.control input { width: 240px; min-width: 0; accent-color: var(--ink); }
.control output { flex: none; min-width: 5em; font-weight: 600; }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, var(--least)), 1fr)); --least: 440px; gap: 4px 20px; min-height: 300px; margin-top: 6px; overflow-wrap: normal; }
.plots:not(:empty) { min-height: 0; }
.plots.narrow { --least: 300px; }
.panel { min-width: 0; }
.panel .plot { overflow: clip; }
.panel h4 { margin: 6px 0 0; overflow-wrap: anywhere; font-size: 0.85em; text-align: center; }
.legend { display: flex; flex-wrap: wrap; gap: 0 14px; justify-content: center; }
.legend button { max-width: 100%; padding: 1px 0; overflow: hidden; border: 0; background: none; color: inherit; font: inherit; font-size: 12px; text-overflow: ellipsis; white-space: nowrap; cursor: pointer; }
.legend button[aria-pressed="false"] { opacity: 0.35; }
.legend svg { margin-right: 5px; }
.save { color: var(--soft); font-size: 11px; text-align: right; }
.save button { padding: 2px 0 2px 8px; border: 0; background: none; color: inherit; font: inherit; text-decoration: underline; cursor: pointer; }

@container (max-width: 520px) {
  h1 { font-size: 1.25em; }
  .verdict { gap: 10px; padding: 10px 12px; }
  .verdict h2 { font-size: 1.15em; }
  .verdict > b { width: 32px; font-size: 17px; line-height: 32px; }
  table { font-size: 0.82em; }
  th, td { padding-right: 8px; }
  .verdict p { font-size: 0.9em; }
  .badge { padding: 1px 6px; font-size: 11px; }
  .badge b { margin-right: 3px; }
  table small { white-space: normal; }
  .marked { grid-template-columns: 1fr; }
  .marked > :last-child { text-align: right; }
  .findings li { display: block; }
  .findings .badge { min-width: 0; margin-right: 6px; }
}

@page { margin: 14mm 12mm; }
body.printing { width: 700px; padding: 0; font-size: 12.5px; }
.printing figure .plots { --least: 320px; }
.printing section .columns { grid-template-columns: repeat(auto-fit, minmax(320px, 1fr)); gap: 12px 24px; }
.printing .table::before { display: none; }
.printing table { zoom: var(--fit, 1); }
@media print {
  nav, .save, .control input, .control button[aria-pressed="false"] { display: none !important; }
  .control select, .control button[aria-pressed="true"] { padding: 0; border: 0; appearance: none; background: none; color: inherit; font-weight: 600; }
  figure, tr, .verdict, .readouts, .findings li, .facts > div { break-inside: avoid; }
  h2, h3, summary, section > p:not(.note), section > .readouts { break-after: avoid; }
  .note { break-before: avoid; }
  section { margin-top: 24px; }
  .table { overflow: visible; }
}
`;
