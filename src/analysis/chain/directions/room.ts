import { angleBetweenDeg, directionOf, unitVector, type Vector } from "../../../ambisonics/geometry.js";
import { round } from "../../../dsp/units.js";
import type { Finding } from "../../../findings.js";
import type { BFormatMicrophone } from "../../../rig/microphone.js";
import { worstStatus } from "../../limits.js";
import { uncertaintyFigure } from "../../rounding.js";
import { checkOf, skipped, within } from "../result/checks.js";
import type { ChainCheck, ChannelResult, PlacedSpeaker, Room } from "../result/result.js";
import { findDirectSound } from "../survey/direct-sound.js";
import type { Survey } from "../survey/survey.js";
import { type Bearing, bearingOf } from "./bearing.js";
import { type Account, explain, isFlatLayout, type Witness } from "./explain.js";
import { type Diagnosis, microphoneFindings, speakerFindings, swapFindings } from "./findings.js";
import { judgeMicrophone, otherFormatOf, silentAxes, silentFinding } from "./microphone.js";
import { fromMicrophone, hangs, inRoom, mix, unit } from "./pose.js";
import { stanceOf } from "./stance.js";

/** Only the size of the microphone's offset depends on it. */
const USUAL_DISTANCE_M = 2;

/** Speaker `s` of the rig. */
type Heard = Bearing & { s: number };

function rounded(vector: Vector) {
  const { azimuthDeg, elevationDeg } = directionOf(vector);
  return { azimuthDeg: round(azimuthDeg, 2), elevationDeg: round(elevationDeg, 2) };
}

function statedOf({ rig }: Survey, s: number): Vector | null {
  const { azimuthDeg, elevationDeg = 0 } = rig.speakers[s];
  return azimuthDeg === undefined ? null : unitVector({ azimuthDeg, elevationDeg });
}

/** The full-range speakers that play; none if the microphone is not to be believed. */
export function listen(survey: Survey, microphone: BFormatMicrophone) {
  const { measurement, channels, leaks, limits } = survey;
  const live = channels.flatMap((channel, s) => {
    if (channel?.route.band !== "full") return [];
    const sound = findDirectSound(channel.route.path, measurement, leaks[s]?.clearSeconds)!;
    const paths = [channel.route.path, ...measurement.channels[s].velocity!];
    return { s, paths, stated: statedOf(survey, s), ...bearingOf(paths, sound, measurement, microphone) };
  });
  const nothing = { microphone, heard: [], level: [], findings: [], mayBeOtherFormat: false };
  if (live.length === 0) return nothing;
  const silent = silentAxes(live.map(({ paths }) => paths));
  const matters = live.some(({ stated, vector }) => {
    const flattened = stated?.map((value, axis) => (silent.includes(axis) ? 0 : value)) as Vector;
    const needsOne = stated && !(angleBetweenDeg(stated, unit(flattened)) < limits.directionDeg);
    return needsOne || (!stated && Math.hypot(...vector) < 0.9);
  });
  const silence = silent.length > 0 ? [silentFinding(microphone, silent, matters)] : [];
  if (silent.length > 0 && matters) return { ...nothing, findings: silence };
  const { bearings, findings, mayBeOtherFormat } = judgeMicrophone(microphone, live);
  const heard = (bearings ?? []).map((bearing, k): Heard => ({ ...bearing, s: live[k].s }));
  return {
    microphone,
    heard,
    level: findings.level,
    findings: [...silence, ...findings.others],
    mayBeOtherFormat,
  };
}

function witnessOf(survey: Survey, { s, vector, uncertaintyDeg }: Heard): Witness {
  const { rig, channels, limits } = survey;
  const statedM = rig.speakers[s].distanceM;
  return {
    heard: unit(vector),
    placeM: mix([statedOf(survey, s)!], [statedM ?? USUAL_DISTANCE_M]),
    toleranceDeg: limits.directionDeg + uncertaintyDeg,
    distanceM: statedM && (channels[s]!.transfer.delayUs.value * rig.speedOfSoundMps) / 1e6,
  };
}

/** What the microphone's stance explains is no fault of the speaker, but passes only if nothing else reads the same. */
function directionCheck(
  own: Heard,
  witness: Witness,
  { pose }: Account,
  diagnosis: Diagnosis,
  limit: number,
) {
  const errorFrom = (heard: Vector, wanted: Vector): ChainCheck =>
    within("direction", { value: angleBetweenDeg(heard, wanted), uncertainty: own.uncertaintyDeg }, limit);
  const is = inRoom(pose, witness.heard);
  const [raw, aimed, centred] = [
    errorFrom(witness.heard, witness.placeM),
    errorFrom(is, witness.placeM),
    errorFrom(is, fromMicrophone(pose, witness.placeM)),
  ];
  const doubted = diagnosis.mayBeMirrored || (diagnosis.rival && diagnosis.cycles.length === 0);
  if (centred.status !== "pass") return { check: centred, explained: false };
  const open = aimed.status !== "pass" || (doubted && raw.status !== "pass");
  return { check: open ? { ...aimed, status: "inconclusive" as const } : aimed, explained: true };
}

/** Finds where the speakers stand, and adds that to the channels, with a check against where the rig has them. */
export function withDirections(
  survey: Survey,
  { microphone, heard, level, mayBeOtherFormat }: ReturnType<typeof listen>,
  judged: ChannelResult[],
): { channels: ChannelResult[]; room: Room | null; findings: Finding[] } {
  const limit = survey.limits.directionDeg;
  const known = heard.filter(({ s }) => statedOf(survey, s));
  const witnesses = known.map((own) => witnessOf(survey, own));
  const otherFormat = mayBeOtherFormat ? otherFormatOf(microphone) : undefined;
  const { best, rival } = explain(witnesses, { speakers: true, otherFormat });
  const nameOf = (k: number): string => judged[known[k].s].name;

  const speakers = heard.map((own): PlacedSpeaker => {
    const { name, output, distanceM } = judged[own.s];
    const [stated, k] = [statedOf(survey, own.s), known.indexOf(own)];
    const place = best.places[k] ?? -1;
    return {
      name,
      output,
      stated: stated && { ...rounded(stated), distanceM: survey.rig.speakers[own.s].distanceM ?? null },
      measured: { ...rounded(inRoom(best.pose, own.vector)), distanceM },
      inPlaceOf: place >= 0 && place !== k ? nameOf(place) : null,
    };
  });
  const placed = (k: number): PlacedSpeaker => speakers[heard.indexOf(known[k])];
  const diagnosis: Diagnosis = {
    stance: stanceOf(best),
    cycles: best.cycles.map((cycle) => cycle.map(placed)),
    rival: rival && {
      stance: stanceOf(rival),
      swapped: rival.cycles
        .flat()
        .sort((a, b) => a - b)
        .map(nameOf),
    },
    mayBeMirrored: hangs(best.pose) && isFlatLayout(witnesses),
  };
  const checks = known.map((own, k) => directionCheck(own, witnesses[k], best, diagnosis, limit));

  const channels = judged.map((channel, s): ChannelResult => {
    const own = heard.find((other) => other.s === s);
    const due = survey.channels[s]?.route.band === "full" && statedOf(survey, s);
    const check =
      checks[known.findIndex((other) => other.s === s)]?.check ??
      (due ? checkOf("direction", "inconclusive", null, limit) : skipped("direction", limit));
    const all = [...channel.checks, check];
    return {
      ...channel,
      ...(own ? rounded(own.vector) : { azimuthDeg: null, elevationDeg: null }),
      directionUncertaintyDeg: uncertaintyFigure(own?.uncertaintyDeg ?? NaN, 2),
      passed: worstStatus(all) === "pass",
      checks: all,
    };
  });
  // With no layout to try the other format on, its order of channels may have scrambled every direction.
  const severity = mayBeOtherFormat && known.length < 2 ? "error" : "warning";
  return {
    channels,
    room: heard.length > 0 ? { microphone: diagnosis.stance, speakers } : null,
    findings: [
      ...(best.setup.mounting === "other-format"
        ? []
        : level.map((finding): Finding => ({ ...finding, severity }))),
      ...microphoneFindings(diagnosis, microphone, limit),
      ...swapFindings(diagnosis),
      ...checks.flatMap(({ check, explained }, k) =>
        explained || best.cycles.flat().includes(k) ? [] : speakerFindings(placed(k), check),
      ),
    ],
  };
}
