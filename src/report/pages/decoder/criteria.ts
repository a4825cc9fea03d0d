import type { CriterionId } from "../../../analysis/decoder/criteria/criterion.js";
import type { Position } from "../../../analysis/decoder/scene/scene.js";
import { indicesInBand } from "../../../dsp/grid.js";
import {
  badge,
  facts,
  findingsList,
  paragraph,
  type Section,
  section,
  subheading,
} from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import { html } from "../../kit/html.js";
import { COLOURS } from "../../kit/palette.js";
import type { Axis, Curve, Guide, Plot } from "../../kit/plot.js";
import { angleUncertaintyDeg, untrustedPoints, vectorShare } from "../../kit/trust.js";
import { type AnalysedDecoder } from "../../../analysis/decoder/result.js";
import { directionsTag, POSITIONS } from "./run.js";
import { CRITERIA } from "../../../analysis/decoder/criteria/criteria.js";
import type { Figure } from "../../../analysis/rounding.js";

/** The box that a curve must stay in. */
const allowed = (id: CriterionId, at: number, to: number): Guide => ({
  axis: "y",
  at,
  to,
  over: [...CRITERIA[id].bandHz],
  role: "allowed",
});

/** Where the pressure cancels, rV has no bound; the axes stop at these so that the limits stay visible. */
const LONGEST_RV = 3;
const LARGEST_PHASINESS = 1.5;

const highest = (values: Figure[]): number => Math.max(0, ...values.map((value) => value ?? 0));

const capped = (axis: Axis, values: Figure[], cap: number): Axis =>
  highest(values) > cap ? { ...axis, range: [0, cap] } : axis;

function curvesOf({ result, measurement }: AnalysedDecoder, position: Position, name: "rV" | "rE") {
  const vectors = (result.plots.againstIdeal ?? result.plots.vectors)[position];
  const { min, mean, max, uncertainty } = vectors[name];
  const shared = {
    name,
    colour: name === "rV" ? COLOURS.velocity : COLOURS.energy,
    untrusted: untrustedPoints(result.plots.frequenciesHz, measurement.validBandHz, (i) =>
      vectorShare(uncertainty[i], max[i]),
    ),
  };
  const errorDeg = vectors[`${name}ErrorDeg`];
  return {
    length: { ...shared, y: mean, spread: { min, max } },
    error: {
      ...shared,
      y: errorDeg,
      uncertainty: mean.map((length, i) => angleUncertaintyDeg(uncertainty[i], length)),
    },
    phasiness: { ...shared, y: vectors.phasiness, uncertainty },
  };
}

function plotsAt(position: Position, run: AnalysedDecoder): Plot[] {
  const { plots, scope } = run.result;
  const { frequenciesHz } = plots;
  const limits = run.rig.criteria;
  const [rV, rE] = [curvesOf(run, position, "rV"), curvesOf(run, position, "rE")];
  const plot = (title: string, y: Axis, series: Curve[], guide: Guide | false): Plot => ({
    kind: "frequency",
    title,
    frequenciesHz,
    y,
    series,
    guides: position === "listener" && guide ? [guide] : [],
  });
  const against = (relation: string): string => (plots.againstIdeal ? ` ${relation} the ideal's` : "");
  const worstDeg = highest(
    indicesInBand(frequenciesHz, ...CRITERIA.direction.bandHz).flatMap((i) => [rV.error.y[i], rE.error.y[i]]),
  );
  return [
    plot(
      "Direction: the largest error",
      {
        label: plots.againstIdeal ? "Angle to the ideal's" : "Error",
        unit: "°",
        range: [0, Math.max(2 * limits.directionDeg, 1.15 * worstDeg)],
      },
      [rV.error, rE.error],
      allowed("direction", 0, limits.directionDeg),
    ),
    plot(
      "LF velocity: the whole range is judged",
      capped({ label: `Length of rV${against("over")}` }, rV.length.spread.max, LONGEST_RV),
      [rV.length],
      allowed("lf-velocity", limits.lfVelocityMin, limits.lfVelocityMax),
    ),
    plot(
      "HF energy: the mean is judged",
      { label: "Length of rE", range: [0, 1] },
      [rE.length],
      scope.bestRE !== null && allowed("hf-energy", (scope.bestRE * limits.hfEnergyPercent) / 100, 1),
    ),
    plot(
      "Phase match: the largest phasiness",
      capped(
        { label: `Imaginary part of rV${against("less")}`, minSpan: 2 * limits.phaseMatch },
        rV.phasiness.y,
        LARGEST_PHASINESS,
      ),
      [rV.phasiness],
      allowed("phase-match", 0, limits.phaseMatch),
    ),
  ];
}

export function criteriaSection(run: AnalysedDecoder): Section {
  const { criteria, scope, findings } = run.result;
  return section(
    "Criteria",
    paragraph(scope.message),
    facts(
      criteria.map(({ id, status, message }) => [
        badge(status, CRITERIA[id].name),
        html`${message} <code>${id}</code>`,
      ]),
    ),
    findings.length > 0 && [subheading("All findings"), findingsList(findings)],
    criteria.length > 0 &&
      figure({
        title: "The criteria against frequency",
        caption:
          "At the listener each curve must pass through its green box; shading is the range over direction for lengths and the noise for errors, and dotted stretches are not to be trusted.",
        tag: directionsTag(run),
        selector: "At the",
        variants: (["listener", "terminals"] as const).map((position) => ({
          label: POSITIONS[position],
          plots: plotsAt(position, run),
        })),
      }),
  );
}
