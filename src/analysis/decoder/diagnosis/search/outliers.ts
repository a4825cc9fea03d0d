import { median, sum } from "../../../../dsp/statistics.js";
import type { Offset, Side } from "./fault.js";

export interface ChannelValue {
  channel: number;
  value: number;
  sigma: number;
}

/** The value that most readings share. The median will not do: of four, two may be wrong. */
export function commonValue(values: number[], tolerance: number): number {
  const groups = values.map((centre) => {
    const members = values.filter((value) => Math.abs(value - centre) <= 0.6 * tolerance);
    const spread = sum(members.map((value) => Math.abs(value - centre))) / members.length / tolerance;
    return { members, merit: members.length - spread };
  });
  const best = groups.reduce((a, b) => (b.merit > a.merit ? b : a));
  return median(best.members.length > 1 || values.length < 3 ? best.members : values);
}

/** Those further than `tolerance` from the common value, beyond doubt from noise. */
export function outliersOf(side: Side, readings: ChannelValue[], tolerance: number): Offset[] {
  const known = readings.filter(({ value, sigma }) => Number.isFinite(value) && Number.isFinite(sigma));
  if (known.length < 2) return [];
  const common = commonValue(
    known.map(({ value }) => value),
    tolerance,
  );
  const noise = median(known.map(({ sigma }) => sigma));
  const apart = known.filter(
    ({ value, sigma }) =>
      Math.abs(value - common) > Math.max(tolerance, tolerance / 2 + 4 * Math.hypot(sigma, noise)),
  );
  const against = known.filter((reading) => !apart.includes(reading)).map(({ channel }) => channel);
  const offsets = apart.map(({ value }) => value - common);
  // Half against half: either may be the one that is wrong, so they are one finding.
  if (apart.length === against.length && Math.max(...offsets) - Math.min(...offsets) < tolerance) {
    return [{ side, channels: apart.map(({ channel }) => channel), against, by: median(offsets) }];
  }
  return apart.map(({ channel }, i) => ({ side, channels: [channel], against, by: offsets[i] }));
}
