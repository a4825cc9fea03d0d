import { readAll, sourceOf } from "../../src/dsp/audio.js";
import { kindOf, takesOf } from "../../src/kinds/index.js";
import { joinTakes } from "../../src/measure/assemble/join.js";
import { findCables } from "../../src/measure/calibration/pass.js";
import { solveCalibration } from "../../src/measure/calibration/calibration.js";
import { extractTake } from "../../src/measure/extract.js";
import {
  calibrationExcitation,
  calibrationProgramme,
  planStimulus,
} from "../../src/measure/stimulus/planner.js";
import { renderStimulus } from "../../src/measure/stimulus/render.js";
import { cables, throughBench, withNoise } from "./paper-bench.js";

export const planOf = (rig) => planStimulus(rig, takesOf(rig)[0].programme);
export const calibrationPlanOf = (rig, outputs = [1, 2, 3]) =>
  planStimulus(rig, calibrationProgramme(outputs), calibrationExcitation(rig.excitation));
export const stimulusOf = (rig) => readAll(renderStimulus(planOf(rig)));

export const takeOf = (rig, capture, plan = planOf(rig)) =>
  extractTake({ plan, capture: sourceOf(capture), ...takesOf(rig)[0].wiring, recorded: false });

/** The measurement of a capture of the rig's stimulus. */
export const measurementOf = (rig, capture, calibration) =>
  kindOf(rig).assemble(
    rig,
    joinTakes(rig, [takeOf(rig, capture)], { calibration, retries: 0, findings: [] }),
  );

const straightThenShifted = [0, 1].map((shift) => [1, 2, 3].map((output) => [output, output + shift]));

/** Noise-free captures of calibration passes on the paper bench. */
export function calibrationCaptures(rig, patches = straightThenShifted) {
  const stimulus = readAll(renderStimulus(calibrationPlanOf(rig)));
  return patches.map((patch, pass) => throughBench(stimulus, cables(patch), { latency: 900 + 517 * pass }));
}

export function calibrationOf(rig, captures, noise = {}) {
  const found = captures.flatMap((capture, pass) => {
    const noisy = withNoise(capture, { ...noise, seed: 1000 * (noise.seed ?? 1) + pass });
    return findCables(takeOf(rig, noisy, calibrationPlanOf(rig)));
  });
  return solveCalibration(
    { device: "test", sampleRate: rig.sampleRate, date: "", loopback: rig.loopback, cables: found },
    rig,
    "test",
  );
}
