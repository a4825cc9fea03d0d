import { isTwoChannelUhj } from "../../ambisonics/uhj.js";
import { mean } from "../../dsp/statistics.js";
import { round, wrapDegrees } from "../../dsp/units.js";
import { caution, type Finding, remark } from "../../findings.js";
import type { DecoderRig } from "../../rig/rig.js";
import { failed } from "./criteria/criteria.js";
import type { Judgement } from "./result.js";
import { LOWEST_CORNER_HZ, type NfcFit } from "./filters/nfc-fit.js";
import type { OrderFit } from "./filters/order-fit.js";
import { hasHeight, isAllRound } from "../../ambisonics/region.js";
import type { Scene } from "./scene/scene.js";
import type { ShelfFit } from "./filters/shelf-fit.js";

type Judged = Pick<Judgement, "criteria" | "nfc" | "shelf">;

/** Which directions were judged, and why no others. */
export function scopeMessage({ region, flat, measurement, panned }: Scene): string {
  if (panned) return "Pan positions have no right direction, so nothing is judged.";
  const [from, to] = region.azimuthDeg.map((degrees) => round(wrapDegrees(degrees), 0));
  const [low, high] = region.elevationDeg.map((degrees) => round(degrees, 0));
  const around = isAllRound(region) ? "all round" : `from azimuth ${from}° to ${to}°`;
  if (hasHeight(region)) {
    return isAllRound(region) && high - low === 180
      ? "Judged over the whole sphere."
      : `Judged ${around}, from elevation ${low}° to ${high}°: the part of the sphere that the speakers cover.`;
  }
  const count = measurement.directions.length;
  if (count > 0) return `Judged ${around}, on ${count} horizontal directions that were each measured.`;
  const reason =
    flat || !region.steerable ? "" : " The layout has height, but the measured components have none.";
  return `Judged for horizontal sources, ${around}.${reason}`;
}

function scopeFindings(scene: Scene): Finding[] {
  const { region, flat } = scene;
  if (!region.steerable) {
    const message = "These speakers cannot surround a listener. That takes at least three, spread around.";
    return [caution("not-surround", [], message)];
  }
  const whole = isAllRound(region) && (flat || region.elevationDeg[1] - region.elevationDeg[0] === 180);
  const sparse = scene.horizontal.sources.length < 12;
  return (whole && !sparse) || scene.panned ? [] : [remark("partial-coverage", [], scopeMessage(scene))];
}

function nfcFindings(rig: DecoderRig, fit: NfcFit, { criteria, nfc, shelf }: Judged): Finding[] {
  if (!fit.present && !(fit.sigmaHz < LOWEST_CORNER_HZ / 2)) {
    const message = "Velocity over pressure is too weak or too odd in the bass to tell whether there is NFC.";
    return [remark("nfc-unknown", [], message)];
  }
  const distances = rig.speakers.flatMap(({ distanceM }) => distanceM ?? []);
  if (distances.length === 0) return [];
  const roomM = round(mean(distances), 2);
  const fails = failed(criteria, "nfc");
  if (nfc.distanceM === null) {
    // One band and no NFC is how most plug-ins are made; shelves without it suggest a switch that is off.
    const message = `The decoder has no near-field compensation (NFC), which speakers at ${roomM} m need in the bass. Many decoders have none; if this one has, set it for that distance.`;
    return fails ? [(shelf.present ? caution : remark)("nfc-missing", [], message)] : [];
  }
  if (Math.abs(nfc.distanceM - roomM) <= 0.15 * roomM + (nfc.distanceUncertaintyM ?? 0)) return [];
  const message = `The decoder's NFC is set for ${round(nfc.distanceM, 2)} m, but the speakers are at ${roomM} m.`;
  return [
    (fails ? caution : remark)(
      "nfc-distance",
      [],
      `${message} If the rig file has that right, in metres, set the decoder to it where it can be set.`,
    ),
  ];
}

/** The NFC fit allows for a shelf's phase only from about 100 Hz, and from well above the corner. */
function overlapFindings({ nfc, shelf }: Judged): Finding[] {
  const { transitionHz, phaseMismatchDeg } = shelf;
  if (nfc.cornerHz === null || transitionHz === null || (phaseMismatchDeg ?? 0) < 2) return [];
  if (transitionHz > Math.max(125, 2.5 * nfc.cornerHz)) return [];
  const message =
    `A shelf near ${round(transitionHz, 0)} Hz is not matched in phase, and is too close to the NFC corner to be told from it. ` +
    "The corner, its distance and the shelf's figures may be off by more than their intervals. " +
    "Measure once more with the shelf filters off, if they can be switched.";
  return [caution("nfc-ambiguous", [], message)];
}

function shelfFindings(rig: DecoderRig, fit: ShelfFit, { criteria, shelf }: Judged): Finding[] {
  if (fit.hidden) {
    const message = "Velocity over pressure is too noisy to tell whether there are shelf filters.";
    return [remark("shelf-unknown", [], message)];
  }
  const { present, kLow, phaseMismatchDeg } = shelf;
  if (!present && kLow && (failed(criteria, "lf-velocity") || failed(criteria, "hf-energy"))) {
    const wanted = isTwoChannelUhj(rig)
      ? "Two-channel UHJ takes two, with k = 1.96 in the bass and 1 in the treble"
      : "Gerzon's criteria take two, with k = 1 in the bass and less in the treble";
    const message = `The decoder has one band, with k = ${round(kLow, 2)}. ${wanted}. Many decoders have one by design; a second band or shelf filters, if this one has them, are off.`;
    return [remark("single-band", [], message)];
  }
  if (!present || phaseMismatchDeg === null || phaseMismatchDeg < 5 || !failed(criteria, "phase-match"))
    return [];
  const message = `Apart from NFC, velocity and pressure are up to ${round(phaseMismatchDeg, 0)}° apart.`;
  return [caution("shelf-phase", [], `${message} It takes shelf filters that are matched in phase.`)];
}

/** The likely causes behind failed criteria, and the limits of the judgement. */
export function findingsOf(scene: Scene, rig: DecoderRig, fit: OrderFit, judged: Judged): Finding[] {
  const causes = scene.region.steerable
    ? [
        ...nfcFindings(rig, fit.nfc, judged),
        ...overlapFindings(judged),
        ...shelfFindings(rig, fit.shelf, judged),
      ]
    : [];
  return [...causes, ...scopeFindings(scene)];
}
