import { angleBetweenDeg, unitVector } from "../../../ambisonics/geometry.js";
import { gapRowOf, type Row } from "../../compare/rows.js";
import type { Estimate } from "../../limits.js";
import type { ChainAnalysis, ChannelResult } from "../result/result.js";

export type Directed = Pick<ChannelResult, "azimuthDeg" | "elevationDeg" | "directionUncertaintyDeg">;

/** The angle between a channel's directions in two runs; null unless both have one. */
export function directionChange(...runs: [Directed | undefined, Directed | undefined]): Estimate | null {
  const vectors = runs.flatMap((run) =>
    typeof run?.azimuthDeg === "number"
      ? [unitVector({ azimuthDeg: run.azimuthDeg, elevationDeg: run.elevationDeg ?? 0 })]
      : [],
  );
  if (vectors.length < 2) return null;
  const uncertainty = Math.hypot(...runs.map((run) => run?.directionUncertaintyDeg ?? 0));
  return { value: angleBetweenDeg(vectors[0], vectors[1]), uncertainty };
}

export function directionRows([first, ...others]: ChainAnalysis[]): Row[] {
  return first.channels.map((channel) =>
    gapRowOf(
      { id: "direction", label: "Direction", channel: channel.name, unit: "°", decimals: 1 },
      others.map(({ channels }) =>
        directionChange(
          channel,
          channels.find(({ name }) => name === channel.name),
        ),
      ),
    ),
  );
}
