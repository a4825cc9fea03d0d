import { orderOf } from "../../../ambisonics/harmonics.js";
import { allAlike } from "../../../ambisonics/likeness.js";
import { mean } from "../../../dsp/statistics.js";
import { fromDb } from "../../../dsp/units.js";
import { caution, fault, type Finding, remark } from "../../../findings.js";
import { fixed } from "../../../text/plain.js";
import { describeRectangle, rectangleOf, stretchErrorDeg } from "../layout/room.js";
import type { LayoutEstimate } from "../layout/setting.js";
import { CALIBRATE_HINT, type Case, findingOf, isUncalibrated, REFERENCE_HINT } from "./fault-findings.js";
import { NO_FAMILY } from "./other-design.js";
import { type Fault, isDoubted, isRewiring } from "./search/fault.js";
import { bandsOf } from "./search/levels.js";
import { isOtherDesign } from "./search/likeliest.js";
import { alignmentOf } from "./search/plausibility.js";
import type { Explanation } from "./search/score.js";
import { delaysDiffer } from "./search/trims.js";
import { declaredWiring } from "./search/wiring.js";

/** Two outputs of an uncalibrated interface may differ by 1.5 dB. */
const INTERFACE_ERROR_DEG = stretchErrorDeg(fromDb(1.5));
/** At 4 kHz, this is a quarter of a wavelength. */
const UNEQUAL_M = 0.02;
const Z_ACN = 2;
/** The mean alignment of a matrix whose feeds follow their speakers at all. A loom in no order has about 0. */
const FOLLOWS_LAYOUT = 0.4;

const wrongMatrix = (doubted: boolean, message: string): Finding =>
  (doubted ? caution : fault)("wrong-matrix", [], message);

/** The layout knob, or the matrix, is for another rectangle. */
function wrongSetting({ measurement }: Case, layout: LayoutEstimate): Finding[] {
  const { aspectRatio, room, adjust, directionErrorDeg, regularPolygonMatrix } = layout;
  if (aspectRatio === null || !room || directionErrorDeg === null) return [];
  const setting = describeRectangle(rectangleOf(aspectRatio));
  const found = regularPolygonMatrix
    ? `The decoder uses the regular-polygon matrix, which suits evenly spaced speakers only: it acts as if set for ${setting}`
    : `The decoder is set for ${setting}`;
  const fix = regularPolygonMatrix
    ? `It needs a ${adjust} setting, or a matrix that is made for these speakers.`
    : `If the azimuths in the rig file are those of the room, make the layout setting ${adjust}. A gain error between X and Y in the cabling would look the same.`;
  const cost = `That moves sources by up to ${fixed(directionErrorDeg, 1, "°")}.`;
  const message = `${found}, but the speakers need ${describeRectangle(room)}. ${cost} ${fix}`;
  const doubted = isUncalibrated(measurement) && directionErrorDeg <= INTERFACE_ERROR_DEG;
  return [wrongMatrix(doubted, doubted ? `${message} ${CALIBRATE_HINT}` : message)];
}

function noResemblance({ rig, evidence }: Case): Finding {
  // Above first order, sound designs for uneven layouts can be far from any that is known here.
  const open = !allAlike(rig.speakers) && rig.components.some(({ acn }) => orderOf(acn) > 1);
  const { speakers } = alignmentOf({ rig, evidence, band: evidence.low, wiring: declaredWiring(rig) });
  if (open && Math.abs(mean(speakers)) > FOLLOWS_LAYOUT)
    return remark("other-design", [], `${NO_FAMILY} ${REFERENCE_HINT}`);
  return wrongMatrix(
    open,
    "The matrix does not resemble the usual decoders for these speakers, and no few wiring faults explain it. Check " +
      `the speakers' positions and inputs and the components' outputs in the rig file, and the decoder's preset. ${REFERENCE_HINT}`,
  );
}

function uncompensated({ rig }: Case, best: Explanation): Finding[] {
  const distancesM = rig.speakers.map(({ distanceM }) => distanceM ?? NaN);
  const [nearestM, farthestM] = [Math.min(...distancesM), Math.max(...distancesM)];
  if (!(farthestM - nearestM > UNEQUAL_M) || delaysDiffer(best.trial.evidence)) return [];
  const message =
    `The speakers are ${fixed(nearestM, 2)} to ${fixed(farthestM, 2, "m")} away, and the decoder does not delay the nearer ones. ` +
    "If the rig file has those distances right, delay and turn down the nearer speakers, in the decoder or after it, or move all to one distance.";
  return [caution("distance-uncompensated", [], message)];
}

/** Why the direction criterion failed, as far as the matrix is to blame. `alone`: no wiring fault was found. */
export function matrixFindings(problem: Case, layout: LayoutEstimate, alone: boolean): Finding[] {
  const best = problem.explanations.at(0);
  // On its own, a smaller error may still be what took the decoder over the limit.
  const limitDeg = problem.rig.criteria.directionDeg * (alone ? 0.6 : 1);
  const breaking = (faults: Fault[]): Finding[] =>
    faults
      .filter((each) =>
        each.kind === "stretched"
          ? stretchErrorDeg(each.ratio) > limitDeg
          : each.kind === "sampling" && !isDoubted(each),
      )
      .map((each) => findingOf(problem, each));

  // Shelves mark a classic decoder, which a fault or unequal distances may keep from fitting closely.
  const classic = best && (best.trial.close ? !isOtherDesign(best) : bandsOf(best.trial) === "two");
  const readable = (best?.trial.close || layout.kind === "rectangle") && !best?.faults.some(isRewiring);
  if (readable && classic !== false && (layout.directionErrorDeg ?? 0) > limitDeg)
    return wrongSetting(problem, layout);
  if (!best) return [noResemblance(problem)];
  if (isOtherDesign(best)) {
    // Speakers that all stand alike leave a two-band design nothing to give up.
    const needless = alone && classic && allAlike(problem.rig.speakers) && !best.faults.some(isRewiring);
    return [
      ...(needless ? [{ ...noResemblance(problem), severity: "warning" as const }] : []),
      ...uncompensated(problem, best),
    ];
  }
  const found = breaking(best.faults);
  if (found.length > 0 || !alone) return found;
  // A high band that is made for rE weighs height as it sees fit.
  const highFaults = (problem.explainHighBand().at(0)?.faults ?? []).map((fault): Fault =>
    fault.kind === "stretched" && [fault.strong, fault.weak].includes(Z_ACN)
      ? { ...fault, doubt: "design" }
      : fault,
  );
  const high = breaking(highFaults).map((finding): Finding => ({
    ...finding,
    severity: finding.severity === "info" ? "info" : "warning",
    message: `Above the crossover only: ${finding.message}`,
  }));
  return [...high, ...uncompensated(problem, best)];
}
