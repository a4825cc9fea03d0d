import type { Finding } from "../../findings.js";
import type { Linearity, Timing } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { Place } from "../../rig/field.js";

/** result.json of a `kind: field` rig. */
export interface FieldResult {
  schemaVersion: 1;
  kind: "field";
  /** `inconclusive` when a finding is an error. */
  verdict: "measured" | "inconclusive";
  findings: Finding[];
  soundField: MeasuredField;
  /** At the same places, and worked out in the same way. Null unless the rig says where the speakers stand. */
  prediction: (FieldErrors & { measured: false }) | null;
  timing: Timing;
  linearity: Linearity;
  provenance: Provenance;
}

export interface MeasuredField extends FieldErrors {
  measured: true;
  sourceAzimuthDeg: number;
  /** Null for a plane wave. */
  sourceDistanceM: number | null;
  /** N in kr = N. */
  order: number;
  /** The microphone to which the wanted wave is scaled. */
  centre: Place & { name: string };
  /** Between neighbours, in a grid's coarser direction. Null for a single place. */
  spacingM: number | null;
  /** Both from the first sound at the centre. No reflection is null. */
  windowMs: number;
  firstReflectionMs: number | null;
}

export interface FieldErrors {
  /** Where the figures come from, in words. */
  basis: string;
  /** Those of `design.soundField` that could be mapped. */
  frequenciesHz: number[];
  /** By frequency, then in the rig's order. Silent microphones are left out. */
  points: ErrorPoint[];
  accurateZone: SampledZone;
}

export interface ErrorPoint extends Place {
  frequencyHz: number;
  /** Reproduced over wanted pressure. */
  amplitudeErrorDb: number;
  /** Wanted less reproduced phase, in (-180, 180]. */
  phaseErrorDeg: number;
  /** Between the intensities, 0 to 180. Null where the spacing or the noise leaves it in doubt. */
  directionErrorDeg: number | null;
  /** Half the amplitude's 95 % interval, from noise alone. The phase's is 6.6° for each decibel. */
  uncertaintyDb: number;
  /** False where the window may hold reflections, or holds less than a cycle after the last direct sound. */
  trusted: boolean;
}

export interface SampledZone {
  /** The RMS error of the complex pressure over a ring of microphones, against the wanted pressure. */
  limitPercent: number;
  /** Of the outermost ring. A zone that reaches it may be larger. */
  maxRadiusM: number;
  frequenciesHz: number[];
  /** Null where the zone is too small for the microphones to show, or is lost in noise. */
  radiusM: (number | null)[];
  uncertaintyM: (number | null)[];
  /** False where untrusted points have a say in the radius. */
  trusted: boolean[];
  /** Where kr = N. */
  ruleRadiusM: number[];
}
