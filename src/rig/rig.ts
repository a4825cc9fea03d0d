import type { Direction } from "../ambisonics/geometry.js";
import type { Receiver, RigBase } from "./base.js";
import type { BinauralRig } from "./binaural.js";
import type { ChainConfig } from "./chain-schema.js";
import type { DecoderRig } from "./decoder.js";
import type { FieldRig } from "./field.js";
import type { HeardAtSeat, SeatRig } from "./microphone.js";

export * from "./base.js";
export * from "./decoder.js";

/** A checked rig file, with defaults filled in and paths made absolute. Channels count from 1. */
export type Rig = DecoderRig | ChainRig | BinauralRig | FieldRig | SeatRig;

export interface ChainRig extends RigBase, ChainConfig, Partial<HeardAtSeat> {
  kind: "chain";
  speakers: ChainSpeaker[];
}

export interface ChainSpeaker extends Receiver, Partial<Direction> {
  distanceM?: number;
  output: number;
}
