import { orderOf } from "../../../ambisonics/harmonics.js";
import { fromDb } from "../../../dsp/units.js";
import type { Finding, Severity } from "../../../findings.js";
import type { LayoutEstimate } from "../layout/setting.js";
import { describeRectangle, rectangleOf, stretchErrorDeg } from "../layout/room.js";
import { type Fault, isDoubted, isRewiring } from "./search/fault.js";
import { CALIBRATE_HINT, type Case, findingOf, isUncalibrated } from "./fault-findings.js";
import { allAlike } from "../../../ambisonics/likeness.js";
import type { Explanation } from "./search/score.js";
import { delaysDiffer } from "./search/trims.js";
import { DESIGN_HINT } from "./wording.js";
import { fixed } from "../../../text/plain.js";

/** Two outputs of an uncalibrated interface may differ by 1.5 dB. */
const INTERFACE_ERROR_DEG = stretchErrorDeg(fromDb(1.5));
/** At 4 kHz, this is a quarter of a wavelength. */
const UNEQUAL_M = 0.02;

const wrongMatrix = (severity: Severity, message: string): Finding => ({
  code: "wrong-matrix",
  severity,
  channels: [],
  message,
});

/** Such a decoder may be a deliberate compromise, as those for 5.0 and for domes are. */
const OTHER_DESIGN = wrongMatrix(
  "warning",
  "The matrix is not the exact decoder for these speakers, and no wiring fault explains that. It may be " +
    `an optimised or AllRAD design that gives up some direction, or one for other positions. ${DESIGN_HINT}`,
);

/** The layout knob, or the matrix, is for another rectangle. */
function wrongSetting({ measurement }: Case, layout: LayoutEstimate): Finding[] {
  const { aspectRatio, room, adjust, directionErrorDeg, regularPolygonMatrix } = layout;
  if (aspectRatio === null || !room || directionErrorDeg === null) return [];
  const setting = describeRectangle(rectangleOf(aspectRatio));
  const found = regularPolygonMatrix
    ? `The decoder uses the regular-polygon matrix, which suits evenly spaced speakers only: it acts as if set for ${setting}`
    : `The decoder is set for ${setting}`;
  const fix = regularPolygonMatrix
    ? `It needs a ${adjust} setting, or another matrix: ${DESIGN_HINT}`
    : `Make the layout setting ${adjust}. A gain error between X and Y in the cabling would look the same.`;
  const cost = `That moves sources by up to ${fixed(directionErrorDeg, 1, "°")}.`;
  const message = `${found}, but the speakers need ${describeRectangle(room)}. ${cost} ${fix}`;
  const doubted = isUncalibrated(measurement) && directionErrorDeg <= INTERFACE_ERROR_DEG;
  return [doubted ? wrongMatrix("warning", `${message} ${CALIBRATE_HINT}`) : wrongMatrix("error", message)];
}

function noResemblance({ rig }: Case): Finding {
  // Above first order, sound designs for uneven layouts can be far from any that is known here.
  const open = !allAlike(rig.speakers) && rig.components.some(({ acn }) => orderOf(acn) > 1);
  return wrongMatrix(
    open ? "warning" : "error",
    "The matrix does not resemble the usual decoders for these speakers, and no few wiring faults explain it. Check " +
      `the speakers' positions and inputs and the components' outputs in the rig file, and the decoder's preset. ${DESIGN_HINT}`,
  );
}

function uncompensated({ rig }: Case, best: Explanation): Finding[] {
  const distancesM = rig.speakers.map(({ distanceM }) => distanceM ?? NaN);
  const [nearestM, farthestM] = [Math.min(...distancesM), Math.max(...distancesM)];
  if (!(farthestM - nearestM > UNEQUAL_M) || delaysDiffer(best.trial.evidence)) return [];
  const message =
    `The speakers are ${fixed(nearestM, 2)} to ${fixed(farthestM, 2, "m")} away, and the decoder does not delay the nearer ones. ` +
    "Switch on its delay and level compensation, or move the speakers to one distance.";
  return [{ code: "distance-uncompensated", severity: "warning", channels: [], message }];
}

/**
 * Why the direction criterion failed, as far as the matrix is to blame. `alone` says that no wiring fault
 * was found, and `explainHighBand` is asked only when the low band is blameless.
 */
export function matrixFindings(
  problem: Case,
  layout: LayoutEstimate,
  alone: boolean,
  explainHighBand: () => Explanation[],
): Finding[] {
  const best = problem.explanations.at(0);
  // On its own, a smaller error may still be what took the decoder over the limit.
  const limitDeg = problem.rig.criteria.directionDeg * (alone ? 0.6 : 1);
  const breaking = (faults: Fault[]): Finding[] =>
    faults.flatMap((fault) => {
      if (fault.kind === "sampling") return [isDoubted(fault) ? OTHER_DESIGN : findingOf(problem, fault)];
      return fault.kind === "stretched" && stretchErrorDeg(fault.ratio) > limitDeg
        ? [findingOf(problem, fault)]
        : [];
    });

  const readable = (best?.trial.close || layout.kind === "rectangle") && !best?.faults.some(isRewiring);
  if (readable && (layout.directionErrorDeg ?? 0) > limitDeg) return wrongSetting(problem, layout);
  if (!best) return [noResemblance(problem)];
  if (!best.trial.close) return alone && !best.faults.some(isRewiring) ? [OTHER_DESIGN] : [];
  const found = breaking(best.faults);
  if (found.length > 0 || !alone) return found;
  const high = breaking(explainHighBand().at(0)?.faults ?? []).map((finding): Finding => ({
    ...finding,
    severity: "warning",
    message: `Above the crossover only: ${finding.message}`,
  }));
  return [...high, ...uncompensated(problem, best)];
}
