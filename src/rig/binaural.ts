import type { MatrixRig, Receiver } from "./base.js";

export interface BinauralRig extends MatrixRig {
  kind: "binaural";
  /** The left ear, then the right. */
  receivers: Receiver[];
  /** `name` is the path as written. */
  hrtf?: Head & { name: string };
}

/** What two ears get from one source on the horizon. Null is what could not be measured. */
export interface Cue {
  azimuthDeg: number;
  /** The interaural phase delay at 400 Hz, positive when the left ear leads. */
  itdUs: number | null;
  /** Left over right, in power over the octave about 4 kHz. */
  ildDb: number | null;
  /** In thirds of an octave, from 100 Hz to 12.5 kHz. */
  leftDb: (number | null)[];
  rightDb: (number | null)[];
}

/** All that the analysis needs of a SOFA file. */
export interface Head {
  sampleRate: number;
  directionCount: number;
  /** In 5° steps, but for those that no measured direction is near. */
  cues: Cue[];
  /** The least-squares decoder of the rig's components on this head. */
  ideal: {
    /** 2 when it is fitted to the horizon alone. */
    dimensions: 2 | 3;
    cues: Cue[];
    /** The sizes of its first and second orders in the bass; see analysis/binaural/bass.ts. */
    orders: number[];
  };
}
