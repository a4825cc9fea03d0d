/** Free-field figures worked out from the measured gains. Nothing here was measured in a room. */
export interface SoundFieldPrediction {
  /** Says so, in words. */
  basis: string;
  /** The plane wave that is to be reproduced; it travels in the horizontal plane. */
  sourceAzimuthDeg: number;
  /** Where the rig wants a point source instead. */
  sourceDistanceM?: number;
  /** The highest horizontal order that the rig feeds and the layout can reproduce: N in kr = N. */
  order: number;
  /** `point` at their distances; `plane-wave` when the rig gives none and the decoder has no NFC. */
  speakerModel: "point" | "plane-wave";
  maps: SoundFieldMap[];
  accurateZone: AccurateZone;
}

/**
 * A square of the horizontal plane around the listener. Each map is [i][j] for the point that is `axisM[i]`
 * to the front and `axisM[j]` to the left. Points too near a speaker's distance are null.
 */
export interface SoundFieldMap {
  frequencyHz: number;
  axisM: number[];
  /** Reproduced over wanted pressure. */
  amplitudeErrorDb: (number | null)[][];
  /** Wanted less reproduced phase, in (-180, 180]. */
  phaseErrorDeg: (number | null)[][];
  /** Between the reproduced and the wanted intensity, in the plane: 0 to 180. */
  directionErrorDeg: (number | null)[][];
  /** As in `AccurateZone`, at this frequency. */
  accurateRadiusM: number;
  ruleRadiusM: number;
}

export interface AccurateZone {
  /** The RMS error of the complex pressure around a circle, against the wanted pressure. */
  limitPercent: number;
  /** Radii end here, short of the nearest speaker. */
  maxRadiusM: number;
  frequenciesHz: number[];
  /** Of the largest disc in which every circle keeps to the limit. */
  radiusM: number[];
  /** Where kr = N. */
  ruleRadiusM: number[];
}
