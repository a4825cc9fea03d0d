import { orderOf } from "../../ambisonics/harmonics.js";
import { worstFirst } from "../../findings.js";
import type { Matrix } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { BinauralRig } from "../../rig/binaural.js";
import { worstStatus } from "../limits.js";
import { BANDS_HZ, cueReader } from "./cues.js";
import { distanceOf, figuresOf } from "./figures.js";
import { type Horizon, horizonOf } from "./horizon.js";
import { refined } from "./fine-grid.js";
import { judge, skipped } from "./judge.js";
import type { BinauralResult } from "./result.js";
import { deadEarFindings, deadPressureFindings } from "./wiring.js";

/** Fewer directions do not hold the second order apart from the others. */
const LEAST_DIRECTIONS = 8;

function measuredHorizon(measurement: Matrix): Horizon {
  const { format, components, directions, linearity } = measurement;
  if (!linearity.linear)
    return {
      grid: measurement,
      sources: directions.map(({ azimuthDeg, gains }) => ({ azimuthDeg, ears: gains })),
    };
  const { grid, rows } = refined(measurement);
  return horizonOf(
    grid,
    format,
    components.map(({ acn }) => acn),
    rows,
  );
}

/** From the transfer matrix, with the ears as rows, to everything that result.json holds. */
export function analyseBinaural(
  measurement: Matrix,
  rig: BinauralRig,
  provenance: Provenance,
): BinauralResult {
  const horizon = measuredHorizon(measurement);
  const cues = horizon.sources.map(cueReader(horizon.grid));
  const { hrtf } = rig;
  const seen = {
    cues,
    figures: figuresOf(cues),
    ...(hrtf && {
      head: {
        name: hrtf.name,
        sampleRate: hrtf.sampleRate,
        directionCount: hrtf.directionCount,
        cues: hrtf.cues,
        figures: figuresOf(hrtf.cues),
      },
      ideal: {
        order: Math.max(...rig.components.map(({ acn }) => orderOf(acn))),
        dimensions: hrtf.ideal.dimensions,
        cues: hrtf.ideal.cues,
        figures: figuresOf(hrtf.ideal.cues),
      },
      errors: { measured: distanceOf(cues, hrtf.cues), ideal: distanceOf(hrtf.ideal.cues, hrtf.cues) },
    }),
  };
  const dead = [...deadEarFindings(measurement, rig), ...deadPressureFindings(measurement, rig)];
  const judged = dead.length === 0 && cues.length >= LEAST_DIRECTIONS;
  const { criteria, findings } = judged
    ? judge(measurement, rig, horizon, seen)
    : { criteria: (["polarity", "sides", "itd", "ild"] as const).map(skipped), findings: dead };
  const status = findings.some(({ severity }) => severity === "error")
    ? "fail"
    : judged
      ? worstStatus(criteria)
      : "inconclusive";
  const { timing, validBandHz, linearity, speakers } = measurement;
  return {
    schemaVersion: 1,
    kind: "binaural",
    verdict: status === "pass" ? "sound" : status === "fail" ? "faulty" : "inconclusive",
    criteria,
    findings: worstFirst([...measurement.findings, ...findings]),
    bandsHz: BANDS_HZ.map(Math.round),
    ...seen,
    timing,
    validBandHz,
    linearity,
    ears: speakers,
    provenance,
  };
}
