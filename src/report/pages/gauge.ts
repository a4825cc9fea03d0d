import type { Direction } from "../../ambisonics/geometry.js";
import { describeRectangle } from "../../analysis/decoder/layout/room.js";
import type { GaugePolar } from "../../analysis/knob/gauge-polars.js";
import type { KnobGoal, KnobReading } from "../../analysis/knob/knob-reading.js";
import { clamp } from "../../dsp/statistics.js";
import { round, toRadians } from "../../dsp/units.js";
import { fixed, hertz } from "../../text/typeset.js";
import { html, Html } from "../kit/html.js";
import { COLOURS } from "../kit/palette.js";

/** What the page is to show: by element id, its `text` and any attributes. */
type Update = Record<string, Record<string, string>>;

/** The needle swings this far each way, for a miss of `missDeg`. */
const SWING = { deg: 80, missDeg: 75 };
const POLAR_RADIUS = 40;

const STYLE = `
* { box-sizing: border-box; margin: 0; }
body { max-width: 560px; margin: auto; padding: 12px 16px; font: 16px/1.35 system-ui, sans-serif; text-align: center;
  color: ${COLOURS.pressure}; background: #fff; overflow-wrap: anywhere; }
h1 { font-size: 1.1em; } small, figcaption { font-size: 0.85em; color: #566070; }
main { --tone: ${COLOURS.reference}; } .on { --tone: ${COLOURS.pass}; } .off { --tone: ${COLOURS.warning}; }
.stale svg, .stale #angle { opacity: 0.3; } .stale main { --tone: ${COLOURS.reference}; }
svg { display: block; width: 100%; fill: none; stroke-linecap: round; }
text { fill: #566070; font-size: 7px; text-anchor: middle; }
#needle { stroke: var(--tone); stroke-width: 3.5; transition: transform 0.1s linear; }
#angle { font-size: 3.4em; font-weight: 700; line-height: 1.1; color: var(--tone); font-variant-numeric: tabular-nums; }
#advice { min-height: 4.1em; margin-top: 6px; font-size: 1.1em; font-weight: 600; }
.polars { display: flex; gap: 12px; } figure { flex: 1; }
`;

const SCRIPT = `
const show = (update) => {
  for (const [id, values] of Object.entries(update)) for (const [name, value] of Object.entries(values)) {
    const element = document.getElementById(id);
    if (name === "text") element.textContent = value; else element.setAttribute(name, value);
  }
};
const events = new EventSource("events");
let timer;
events.onmessage = ({ data }) => {
  const update = JSON.parse(data);
  show({ page: { class: "" }, ...update });
  clearTimeout(timer);
  if (update.page) events.close();
  else timer = setTimeout(() => show({ page: { class: "stale" }, advice: { text: "No new reading." } }), 3000);
};
events.onerror = () => {
  clearTimeout(timer);
  show({ page: { class: "stale" }, advice: { text: "The connection to ambirig is lost." } });
};
`;

/** Linear within the tolerance and logarithmic beyond, so that one needle serves coarse and fine. */
const swingDeg = (missDeg: number, { toleranceDeg }: KnobGoal): number =>
  SWING.deg * clamp(Math.asinh(missDeg / toleranceDeg) / Math.asinh(SWING.missDeg / toleranceDeg), -1, 1);

/** Clockwise from the top. */
const at = (deg: number, radius: number): number[] =>
  [Math.sin(toRadians(deg)), -Math.cos(toRadians(deg))].map((part) => round(radius * part, 2));

const arc = (deg: number): string => `M${at(-deg, 84).join()}A84 84 0 0 1 ${at(deg, 84).join()}`;

function dial(goal: KnobGoal): Html {
  const misses = [1, 10, 100].map((times) => times * goal.toleranceDeg).filter((deg) => deg < SWING.missDeg);
  const ticks = misses.flatMap((missDeg) =>
    [-1, 1].map((side) => {
      const deg = side * swingDeg(missDeg, goal);
      const [x, y] = at(deg, 94);
      return html`<path d="M${at(deg, 79).join()}L${at(deg, 89).join()}" stroke="${COLOURS.pressure}" />
        <text x="${x}" y="${y}">${round(missDeg, 4)}°</text>`;
    }),
  );
  return html`<svg viewBox="-100 -102 200 108" role="img" aria-label="How far the knob is from the target">
    <path d="${arc(SWING.deg)}" stroke="#dde2e8" stroke-width="8" />
    <path
      d="${arc(swingDeg(goal.toleranceDeg, goal))}"
      stroke="${COLOURS.pass}"
      stroke-width="8"
      stroke-linecap="butt"
    />
    ${ticks}
    <text x="-80" y="2">too wide</text>
    <text x="80" y="2">too narrow</text>
    <path id="needle" d="M0,0V-84" visibility="hidden" />
    <circle r="4" fill="${COLOURS.pressure}" />
  </svg>`;
}

function polar(id: string, colour: string, speakers: readonly Direction[]): Html {
  const boxes = speakers.map(({ azimuthDeg }) => at(-azimuthDeg, 54));
  return html`<figure>
    <svg viewBox="-58 -58 116 116" role="img" aria-label="${id}, seen from above with the front at the top">
      <path d="M-50,0H50M0,-50V50" stroke="#dde2e8" />
      ${[0.5, 1].map((size) => html`<circle r="${size * POLAR_RADIUS}" stroke="#dde2e8" />`)}
      <text x="4" y="${-POLAR_RADIUS - 2}">1</text>
      ${boxes.map(([x, y]) => html`<circle cx="${x}" cy="${y}" r="3" fill="${COLOURS.pressure}" />`)}
      <path id="${id}-target" stroke="${COLOURS.reference}" stroke-dasharray="2 3" />
      <path id="${id}-now" stroke="${colour}" stroke-width="1.8" />
    </svg>
    <figcaption id="${id}-name">${id}</figcaption>
  </figure>`;
}

/** Needs nothing but the updates that it reads from `events`. */
export function gaugePage(
  name: string,
  simulated: boolean,
  speakers: readonly Direction[],
  goal: KnobGoal,
): string {
  // prettier-ignore
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}: layout knob</title>
<link rel="icon" href="data:,">
<style>${new Html(STYLE)}</style>
</head>
<body id="page">
<h1>${name}${simulated && " (simulated)"}</h1>
<p id="target">Target ${describeRectangle(goal)} ±${goal.toleranceDeg}°</p>
<main id="gauge">
${dial(goal)}
<p id="angle">–</p>
<small id="setting">&nbsp;</small>
<p id="advice">Waiting for the first reading.</p>
<div class="polars">${polar("rV", COLOURS.velocity, speakers)}${polar("rE", COLOURS.energy, speakers)}</div>
<small>The tips of the velocity vector rV and the energy vector rE for sources all round, at the terminals.
Dashed: with the knob on target. Dots are speakers; the front is up.</small>
</main>
<script>${new Html(SCRIPT)}</script>
</body>
</html>
`.markup;
}

function outline(tips: [number, number][] = []): string {
  const points = tips
    .filter((tip) => tip.every(Number.isFinite))
    .map(([front, left]) => [-left, -front].map((part) => round(POLAR_RADIUS * part, 1)).join());
  return points.length > 0 ? `M${points.join("L")}Z` : "";
}

export function gaugeUpdate(
  reading: KnobReading,
  goal: KnobGoal,
  polars?: Record<"rV" | "rE", GaugePolar>,
): Update {
  const { frontAngleDeg, aspectRatio, uncertaintyDeg, status, adjust, message } = reading;
  const update: Update = {
    gauge: { class: status !== "ok" ? "" : adjust === "none" ? "on" : "off" },
    advice: { text: status === "ok" ? message : `Not trusted. ${message}` },
    angle: { text: fixed(frontAngleDeg, 2, "°") },
    needle: { visibility: "hidden" },
    setting: { text: "no reading" },
  };
  if (frontAngleDeg !== null && aspectRatio !== null) {
    const style = `transform: rotate(${round(swingDeg(goal.frontAngleDeg - frontAngleDeg, goal), 2)}deg)`;
    update.needle = { visibility: "visible", style };
    const [ratio] = describeRectangle({ aspectRatio, frontAngleDeg }).split(" ");
    update.setting.text = `front angle, ±${fixed(Math.max(0.01, uncertaintyDeg ?? 0), 2, "°")}; set for ${ratio}`;
  }
  for (const id of ["rV", "rE"] as const) {
    update[`${id}-now`] = { d: outline(polars?.[id].now) };
    update[`${id}-target`] = { d: outline(polars?.[id].onTarget) };
    if (polars) update[`${id}-name`] = { text: `${id} at ${hertz(polars[id].frequencyHz)}` };
  }
  return update;
}

export const gaugeEnded = (summary: string): Update => ({
  page: { class: "stale" },
  advice: { text: `The gauge has ended. ${summary}` },
});
