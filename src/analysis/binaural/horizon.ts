import { encode, type Format } from "../../ambisonics/conventions.js";
import { horizontalDirections } from "../../ambisonics/geometry.js";
import { combine, type Response } from "../../dsp/spectrum.js";
import type { Grid } from "../uncertainty.js";

/** The left ear's response, then the right's. */
export type Ears = Response[];

/** Unit sources evenly around the horizon. */
export interface Horizon {
  grid: Grid;
  sources: { azimuthDeg: number; ears: Ears }[];
}

export const AZIMUTHS = horizontalDirections(72);

/** By superposition, from `rows[ear][component]`. */
export const horizonOf = (grid: Grid, format: Format, acns: number[], rows: Response[][]): Horizon => ({
  grid,
  sources: AZIMUTHS.map((direction) => ({
    azimuthDeg: direction.azimuthDeg,
    ears: rows.map((row) => combine(row, encode(format, acns, direction))),
  })),
});
