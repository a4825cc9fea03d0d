import { caution, fault, type Finding, remark } from "../../../findings.js";
import type { BFormatMicrophone } from "../../../rig/microphone.js";
import { listOf } from "../../../text/lists.js";
import { fixed } from "../../../text/plain.js";
import type { ChainCheck, PlacedSpeaker, Stance } from "../result/result.js";
import { limitOf, valueOf } from "../result/wording.js";
import { otherFormatOf } from "./microphone.js";
import { aimText, offsetText } from "./stance.js";

/** What the directions come to. */
export interface Diagnosis {
  stance: Stance;
  /** Speakers that are each in the next one's place. */
  cycles: PlacedSpeaker[][];
  /** What would read the same: a microphone that stands otherwise, or these speakers on the wrong cables. */
  rival?: { stance: Stance; swapped: string[] };
  /** Upside down in a flat layout, where any mirror image reads the same. */
  mayBeMirrored: boolean;
}

const LISTEN = "Play one speaker and listen where it is before you change anything";

export function microphoneFindings(
  { stance, cycles, rival, mayBeMirrored }: Diagnosis,
  microphone: BFormatMicrophone,
  limitDeg: number,
): Finding[] {
  const [aim, offset] = [aimText(stance), offsetText(stance)];
  const findings: Finding[] = [];
  if (stance.mounting === "other-format") {
    const message = `The microphone gives ${otherFormatOf(microphone)}, and the rig says ${microphone.format}. Correct bFormatMicrophone.format.`;
    findings.push(fault("convention-mismatch", [], message));
  } else if (stance.mounting === "miswired") {
    const message = `The room is heard as its mirror image: the microphone ${aim}, or else the rig file or all the speakers' cables are mirrored. ${LISTEN}; then check the microphone's cables and bFormatMicrophone.inputs.`;
    findings.push(fault("microphone-miswired", [], message));
  } else if (aim) {
    const others = [
      ...(rival && cycles.length === 0 ? [`${listOf(rival.swapped)} on one another's cables`] : []),
      ...(mayBeMirrored ? ["an inverted input", "clockwise azimuths"] : []),
    ];
    const message =
      others.length > 0
        ? `The microphone ${aim}. In this layout ${listOf(others, "or")} would read the same, so look at it, stand it upright with its front to the front, and measure again.`
        : `The microphone ${aim}, unless the whole layout is. The speakers are judged with that taken out.`;
    const hangs = stance.mounting === "upside-down";
    const slight = !hangs && Math.hypot(stance.turnDeg, stance.tiltDeg) < limitDeg;
    findings.push(
      (slight ? remark : caution)(hangs ? "microphone-upside-down" : "microphone-turned", [], message),
    );
  }
  const moved = `The microphone ${offset} of the layout. If that is not the seat, move the microphone and measure again before you move or trim a speaker.`;
  return offset ? [...findings, caution("microphone-off-centre", [], moved)] : findings;
}

export function swapFindings({ cycles, rival }: Diagnosis): Finding[] {
  const caveat = rival
    ? ` A microphone that ${aimText(rival.stance) || offsetText(rival.stance)} would read the same: look at it first.`
    : "";
  return cycles.map((cycle) => {
    const names = cycle.map(({ name }) => name);
    const landings = cycle.map(
      ({ name, output, inPlaceOf }) => `output ${output} (${name}) plays from the place of ${inPlaceOf}`,
    );
    const [state, fix] =
      cycle.length === 2
        ? ["swapped", "exchange the two cables"]
        : ["rotated", "move each cable to its own speaker"];
    const message = `${listOf(names)} are ${state}: ${landings.join("; ")}. With the amplifiers off, ${fix}, or correct their outputs in the rig file.`;
    return fault("channels-swapped", names, message + caveat);
  });
}

const directionText = (at: PlacedSpeaker["stated"]): string =>
  `azimuth ${fixed(at?.azimuthDeg, 1, "°")}, elevation ${fixed(at?.elevationDeg, 1, "°")}`;

/** For a speaker whose check neither the microphone nor a swap accounts for. */
export function speakerFindings(speaker: PlacedSpeaker, check: ChainCheck): Finding[] {
  const { name, output, stated, measured, inPlaceOf } = speaker;
  if (check.status === "inconclusive") {
    const message = `${name} cannot be judged on direction (${valueOf(check)}, limit ${limitOf(check)}). Look for a surface or a second speaker close to it or to the microphone, reduce the noise and hum, or widen limits.directionDeg.`;
    return [caution("inconclusive", [name], message)];
  }
  if (check.status !== "fail") return [];
  const [there, fix] = inPlaceOf
    ? [
        `, in the place of ${inPlaceOf}`,
        "Check which speaker its cable goes to, and its output in the rig file.",
      ]
    : ["", "See that nothing stands in its way; then move it, or use the measured layout."];
  const message = `${name} (output ${output}) is heard from ${directionText(measured)}${there}, which is ${valueOf(check)} from the rig's ${directionText(stated)} (limit ${limitOf(check)}). ${fix}`;
  return [fault("speaker-misplaced", [name], message)];
}
