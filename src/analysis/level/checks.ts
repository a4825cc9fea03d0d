import type { LevelConfig } from "../../rig/level-schema.js";
import { type CheckStatus, decide } from "../limits.js";
import type { LevelChannel, LevelCheck } from "./result.js";

/** Within this of the loopback's noise, half of it or more may be the interface's. */
const OWN_NOISE_DB = 3;

export const hasInterfaceNoise = ({ noiseDbfs }: LevelChannel, loopback: LevelChannel | null): boolean =>
  (noiseDbfs ?? NaN) < (loopback?.noiseDbfs ?? NaN) + OWN_NOISE_DB;

/**
 * The unit fails only by its own figures: a bound that the interface or levelDbfs sets is inconclusive. So is a
 * pass with a `partial` drive, which had only some of the components.
 */
export function checksOf(
  channel: LevelChannel,
  limits: LevelConfig,
  loopback: LevelChannel | null,
  partial: boolean,
): LevelCheck[] {
  const { cleanToDbfs, clipUncertaintyDb, limitedBy, dynamicRangeADb, noiseDbfs, gainChangeDb } = channel;
  const ownTop = limitedBy === "unit";
  const ownNoise = !hasInterfaceNoise(channel, loopback);

  function check(id: LevelCheck["id"], value: number | null, mayFail: boolean, margin = 0): LevelCheck[] {
    const limit = limits[id];
    if (limit === undefined || limitedBy === "no-signal") return [];
    const excess = (id.startsWith("min") ? -1 : 1) * ((value ?? NaN) - limit);
    const found = decide(excess - margin, excess + margin, 0);
    const unproven = found === "fail" ? !mayFail : partial && id === "minClipDbfs";
    const status: CheckStatus = unproven ? "inconclusive" : found;
    return [{ id, status, value, limit }];
  }
  return [
    ...check("minClipDbfs", cleanToDbfs, ownTop, clipUncertaintyDb ?? 0),
    ...check("minDynamicRangeDb", dynamicRangeADb, ownTop && ownNoise),
    ...check("maxNoiseDbfs", noiseDbfs, ownNoise),
    ...check("maxGainChangeDb", gainChangeDb, true),
  ];
}
