import { type DecoderDesign, designResponses } from "../../ambisonics/design/design.js";
import { horizontalDirections, lengthOf } from "../../ambisonics/geometry.js";
import type { Evenness } from "../../ambisonics/layout-quality.js";
import { isFlat } from "../../ambisonics/layouts.js";
import { dimensionsOf } from "../../ambisonics/weights.js";
import { caution, type Finding, remark } from "../../findings.js";
import type { DecoderRig } from "../../rig/rig.js";
import { atListener, atPoint, hear } from "../../ambisonics/vectors.js";
import { fixed } from "../../text/plain.js";
import { listOf } from "../../text/lists.js";

/** A rectangle's condition number is its aspect ratio, and layout knobs end at 2:1. */
const MAX_CONDITION_NUMBER = 3;
/** The band of the `lf-velocity` criterion. */
const BASS_HZ = [50, 56, 63, 71, 80, 90, 100];

/** What to know before building this decoder. */
export function designFindings(
  rig: DecoderRig,
  design: DecoderDesign,
  quality: Evenness & { conditionNumber: number },
): Finding[] {
  const findings = [...droppedComponents(design), ...missingDistances(rig), ...unequalDistances(rig, design)];
  const isAllrad = design.method === "allrad";
  if (rig.design.method === "allrad" && !isAllrad) {
    const message =
      "AllRAD needs W, X, Y and at least three speakers spread around, so this is the pseudo-inverse.";
    findings.push(caution("not-surround", [], message));
  }
  const better = rig.design.method === "pseudo-inverse" ? "Try design.method: auto, or spread" : "Spread";
  if (!isAllrad && quality.conditionNumber > MAX_CONDITION_NUMBER) {
    const largest = Math.max(...design.exact.flat().map(Math.abs));
    const message =
      `The layout is ill-conditioned at order ${design.order}: its condition number is ` +
      `${fixed(quality.conditionNumber, 1)}, where a regular layout has 1, and gains reach ${fixed(largest, 2)}. ` +
      `Speakers work against one another, so small errors grow. ` +
      `${better} them more evenly${design.order > 1 ? ", or use a lower order" : ""}.`;
    findings.push(caution("ill-conditioned", [], message));
  }
  if (quality.directionErrorDeg > rig.criteria.directionDeg) {
    const message =
      `The layout is irregular: rE points up to ${fixed(quality.directionErrorDeg, 1, "°")} from the source ` +
      `(the limit is ${rig.criteria.directionDeg}°), and loudness varies by ${fixed(quality.loudnessRangeDb, 1, "dB")}. ` +
      (isAllrad
        ? "More speakers in the widest gaps would lessen that."
        : `${better} the speakers in opposite pairs, or add more.`);
    findings.push((isAllrad ? remark : caution)("irregular-layout", [], message));
  }
  return findings;
}

function droppedComponents({ components, speakers, order }: DecoderDesign): Finding[] {
  const dropped = components.filter(({ reproduced }) => !reproduced);
  if (dropped.length === 0) return [];
  const channels = dropped.map(({ name }) => name);
  const onlyHeight = isFlat(speakers) && dropped.every(({ acn }) => dimensionsOf([acn]) === 3);
  const message = onlyHeight
    ? `The layout is flat, so the design leaves out ${listOf(channels)}.`
    : `These speakers cannot reproduce ${listOf(channels)}, so the design leaves that out and is of order ` +
      `${order}. Order N takes 2N + 1 speakers on a ring, or (N + 1)² spread over the sphere.`;
  return [(onlyHeight ? remark : caution)("component-not-reproducible", channels, message)];
}

function missingDistances({ speakers, design }: DecoderRig): Finding[] {
  const channels = speakers.filter(({ distanceM }) => distanceM === undefined).map(({ name }) => name);
  if (channels.length === 0 || !design.nfc) return [];
  const message =
    `The rig gives no distance for ${listOf(channels)}, so the design has no near-field or distance ` +
    `compensation. Give every speaker a distance.`;
  return [caution("no-distances", channels, message)];
}

/** Near fields that differ mix the orders with one another, which no filter on each order can undo. */
function unequalDistances({ criteria, speedOfSoundMps }: DecoderRig, design: DecoderDesign): Finding[] {
  const { speakers, components, format, low } = design;
  // Only basic weights, or the exact decoder behind others, aim at a set rV.
  const aimless = design.method === "allrad" && low.weights !== "basic";
  if (
    aimless ||
    design.order === 0 ||
    speakers.every(({ nfcCornerHz }) => nfcCornerHz === speakers[0].nfcCornerHz)
  )
    return [];
  const responses = designResponses(design, BASS_HZ);
  const acns = components.map(({ acn }) => acn);
  const lengths = BASS_HZ.flatMap((frequencyHz, i) =>
    hear(
      { format, acns, rows: responses.map((row) => atPoint(row, i)) },
      horizontalDirections(72),
      atListener(speakers, frequencyHz, speedOfSoundMps),
    ).map(({ rV }) => lengthOf(rV)),
  );
  const [least, most] = [Math.min(...lengths), Math.max(...lengths)];
  const wanted = low.orderGains[1];
  if (least >= criteria.lfVelocityMin * wanted && most <= criteria.lfVelocityMax * wanted) return [];
  const message =
    `The speakers' distances differ too much to compensate fully: at the listener, rV in the bass runs ` +
    `from ${fixed(least, 2)} to ${fixed(most, 2)} instead of ${fixed(wanted, 2)}. Make the distances more alike.`;
  return [caution("unequal-distances", [], message)];
}
