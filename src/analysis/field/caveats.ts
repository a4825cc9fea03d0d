// What the window and the spacing keep the maps from showing.
import { caution, fault, remark, type Finding } from "../../findings.js";
import type { Linearity } from "../../measure/model/measurement.js";
import { apartM, type FieldRig, type Place } from "../../rig/field.js";
import { listOf } from "../../text/lists.js";
import { fixed, hertz } from "../../text/plain.js";
import type { Sampling } from "./places.js";
import type { MeasuredField } from "./result.js";
import type { SoundWindow } from "./window.js";

/** From here on, the speakers' sounds may lie as far apart as the floor's reflection lies behind them. */
const MOST_OFF_CENTRE_M = 0.25;

const listedHz = (frequenciesHz: number[]): string => listOf(frequenciesHz.map(hertz));
const ms = (seconds: number): string => fixed(1000 * seconds, 1, "ms");

export function windowFindings(field: MeasuredField, window: SoundWindow, rig: FieldRig): Finding[] {
  const { lengthSeconds, reflectionSeconds, lastDirectSeconds } = window;
  const findings: Finding[] = [];
  if (window.late) {
    const message = `Sound up to ${ms(lastDirectSeconds)} after the first seems to come straight from loudspeakers, and is kept. Check their distances and the decoder's delays, and that the first sound is no leak between cables, which would be in the maps; if it is a reflection, set acoustic.windowMs.`;
    findings.push(caution("delay-mismatch", [], message));
  }
  if (reflectionSeconds !== null && reflectionSeconds < lengthSeconds) {
    const message = `A reflection comes ${ms(reflectionSeconds)} after the first sound, within acoustic.windowMs, so the maps include the room.`;
    findings.push(remark("reflections", [], message));
  } else if (reflectionSeconds !== null && rig.windowMs === undefined) {
    const message = `Sound from ${ms(reflectionSeconds)} after the first is left out, as reflections. If a loudspeaker comes that late, give the speakers' distances, or set acoustic.windowMs.`;
    findings.push(remark("reflections", [], message));
  }
  const doubts = field.frequenciesHz.flatMap((hz) => {
    const points = field.points.filter(({ frequencyHz }) => frequencyHz === hz);
    const count = points.filter(({ trusted }) => !trusted).length;
    return count > 0 ? `${count < points.length ? count : "all"} at ${hertz(hz)}` : [];
  });
  if (doubts.length > 0) {
    const fix =
      reflectionSeconds !== null && reflectionSeconds > lengthSeconds && rig.windowMs === undefined
        ? "Absorb the first reflection, or set acoustic.windowMs to take the room in."
        : "Raise acoustic.windowMs.";
    const message = `The window of ${ms(lengthSeconds)} is too short to be sure of some places, the outer ones first: ${listOf(doubts)}. ${fix}`;
    findings.push(caution("window-short", [], message));
  }
  return findings;
}

export function leakFinding(aheadSeconds: number): Finding {
  const message = `The signal reaches the microphones' inputs by wire, ${ms(aheadSeconds)} ahead of the sound. It is left out where that is 4 ms more than the flight from the centre, and is in the maps elsewhere. Keep the cables apart.`;
  return caution("leak", [], message);
}

export function samplingFindings(
  field: MeasuredField,
  { places, rings }: Sampling,
  rig: FieldRig,
): Finding[] {
  const { frequenciesHz, spacingM } = field;
  const findings: Finding[] = [];
  const lost = rig.design.soundField.frequenciesHz.filter((hz) => !frequenciesHz.includes(hz));
  if (lost.length > 0) {
    const message = `There is no map at ${listedHz(lost)}, where ${field.centre.name} hears too little over the noise, or the stimulus does not reach. Raise excitation.levelDbfs or averages, or map other frequencies.`;
    findings.push((frequenciesHz.length > 0 ? caution : fault)("low-snr", [field.centre.name], message));
  }
  if (apartM(field.centre) > MOST_OFF_CENTRE_M) {
    const message = `The nearest microphone is ${fixed(apartM(field.centre), 2, "m")} from the centre. Every error is relative to it, and an early reflection may pass for direct sound there. Add one at the centre.`;
    findings.push(caution("off-centre", [field.centre.name], message));
  }
  if (spacingM === null) return findings;

  const cm = (metres: number): string => fixed(100 * metres, 1, "cm");
  const aliasHz = rig.speedOfSoundMps / (2 * spacingM);
  const coarse = frequenciesHz.filter((hz) => hz > aliasHz);
  if (coarse.length > 0) {
    const message = `The microphones are ${cm(spacingM)} apart, which is half a wavelength at ${hertz(aliasHz)}. At ${listedHz(coarse)} each point holds, but the maps miss what lies between. Space them ${cm((spacingM * aliasHz) / Math.max(...coarse))} apart or less.`;
    findings.push(caution("spacing-coarse", [], message));
  }
  const undirected = frequenciesHz.filter((hz) =>
    field.points.every((point) => point.frequencyHz !== hz || point.directionErrorDeg === null),
  );
  if (undirected.length > 0) {
    const reachM = rig.speedOfSoundMps / Math.max(...undirected) / 3;
    const message = `There is no intensity direction at ${listedHz(undirected)}. It needs low noise, and microphones both across and along the room, at most ${cm(reachM)} apart.`;
    findings.push(remark("no-intensity", [], message));
  }
  const { accurateZone: zone } = field;
  const partial = frequenciesHz.filter((hz) => {
    const radiusM = zone.radiusM[zone.frequenciesHz.indexOf(hz)];
    if (radiusM === null) return false;
    const ring = rings.find((each) => each.radiusM >= radiusM) ?? rings.at(-1)!;
    return !surround(ring.members.map((m) => places[m]));
  });
  if (partial.length > 0) {
    const message = `At ${listedHz(partial)} the microphones do not surround the accurate zone, so its radius holds only in their directions.`;
    findings.push(remark("zone-partial", [], message));
  }
  return findings;
}

/** With no more than a third of a turn between any two. */
function surround(places: Place[]): boolean {
  const angles = places.map(({ xM, yM }) => Math.atan2(yM, xM) / (2 * Math.PI)).sort((a, b) => a - b);
  return angles.every((angle, k) => (angles[k + 1] ?? angles[0] + 1) - angle < 0.34);
}

/** In place of the decoder's advice, since measured directions are of no help here. */
export function superpositionFinding({ deviationPercent, limitPercent }: Linearity): Finding {
  const message = `Really encoded directions differ from the sum of the components by ${fixed(deviationPercent, 1, "%")}, against a limit of ${limitPercent} %, and the maps are made from that sum. Lower levelDbfs by 10 dB, and keep people and air still. A decoder that steers cannot be mapped.`;
  return fault("not-linear", [], message);
}
