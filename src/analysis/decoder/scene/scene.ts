import { horizontalDirections, type Loudspeaker, type Vector } from "../../../ambisonics/geometry.js";
import { orderOf } from "../../../ambisonics/harmonics.js";
import { isFlat } from "../../../ambisonics/layouts.js";
import { nearFieldDistanceM } from "../../../ambisonics/near-field.js";
import {
  carriesHeight,
  hasHeight,
  HORIZONTAL_COUNT,
  inAzimuthRange,
  type Region,
  regionOf,
  ringsOver,
} from "../../../ambisonics/region.js";
import { panDirections } from "../../../ambisonics/uhj.js";
import { atListener, atTerminals, type Propagation } from "../../../ambisonics/vectors.js";
import { mean } from "../../../dsp/statistics.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { type Field, measuredField, superposedField } from "./field.js";
import { type Scope } from "./scope.js";
import { gridWalk, type Walk } from "./walk.js";

const PAN_COUNT = 19;

type FittedNfc = { present: boolean; cornerHz: number; sigmaHz: number };

/** `terminals` takes the feeds as plane waves; `listener` adds each speaker's 1/r, delay and near field. */
export type Position = "terminals" | "listener";

/** A measured decoder in its room: what every criterion and plot is read from. */
export interface Scene {
  measurement: DecoderMeasurement;
  region: Region;
  flat: boolean;
  /** Horizontal sources all round. */
  horizontal: Field;
  /** The sources of the region. */
  judged: Field;
  /** What the same sources should give, where that is not the sources themselves. */
  ideal?: Field;
  /** The sources are pan positions, which have no right direction. */
  panned: boolean;
  distances: Scope["distances"];
  /** Of the near field's corner, when the distance is the fitted one. */
  cornerSigmaHz: number;
  /** The speakers' directions, as the vectors use them. */
  units: readonly Vector[];
  propagation(position: Position, frequencyHz: number): Propagation;
  walk: Walk;
}

/** The rig's speakers. Those without a distance get the mean of the others, or else `fallbackM`. */
export function placedSpeakers({ speakers }: DecoderRig, fallbackM?: number): Loudspeaker[] {
  const known = speakers.flatMap(({ distanceM }) => distanceM ?? []);
  const otherwiseM = known.length ? mean(known) : fallbackM;
  return speakers.map((speaker) => ({ ...speaker, distanceM: speaker.distanceM ?? otherwiseM }));
}

export const speakersHeard = (rig: DecoderRig, nfc: FittedNfc): Loudspeaker[] =>
  placedSpeakers(rig, nfc.present ? nearFieldDistanceM(nfc.cornerHz, rig.speedOfSoundMps) : undefined);

export function sceneOf(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  nfc: FittedNfc,
  ideal?: DecoderMeasurement,
): Scene {
  const acns = measurement.components.map(({ acn }) => acn);
  const real = measurement.directions.length > 0;
  const flat = isFlat(rig.speakers);
  const panned = rig.encoding === "stereo";
  const region = regionOf(rig.speakers, !flat && !real && carriesHeight(acns));
  const horizontal = real
    ? measuredField(measurement)
    : superposedField(
        measurement,
        panned ? panDirections(PAN_COUNT) : horizontalDirections(HORIZONTAL_COUNT),
      );
  const whole = hasHeight(region)
    ? superposedField(measurement, ringsOver(region, Math.max(...acns.map(orderOf))))
    : horizontal;

  const given = rig.speakers.some(({ distanceM }) => distanceM !== undefined);
  const distances = given ? "rig" : nfc.present ? "nfc" : "none";
  const speakers = speakersHeard(rig, nfc);
  const terminals = atTerminals(speakers);
  // No decoder can lower a ring that hangs above the ears, so on a flat layout only azimuth counts.
  const units = terminals.units.map(([x, y, z]): Vector => [x, y, flat ? 0 : z]);
  const sources = whole.sources.filter(({ azimuthDeg }) => panned || inAzimuthRange(region, azimuthDeg));
  return {
    measurement,
    region,
    flat,
    horizontal,
    judged: { ...whole, sources },
    ideal: ideal && superposedField(ideal, sources),
    panned,
    distances,
    cornerSigmaHz: distances === "nfc" ? nfc.sigmaHz : 0,
    units,
    walk: gridWalk(),
    propagation(position, frequencyHz) {
      const { re, im, reactive } =
        position === "listener" ? atListener(speakers, frequencyHz, rig.speedOfSoundMps) : terminals;
      return { units, re, im, reactive };
    },
  };
}
