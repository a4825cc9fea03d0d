import { round } from "../../../dsp/units.js";
import { fixed, withUnit, hertz } from "../../../text/plain.js";
import { CHECKS, isExact } from "./checks.js";
import type { ChainCheck, CheckId } from "./result.js";

const unitOf = (id: CheckId): string => (isExact(id) ? "" : CHECKS[id].unit);

/** To the digits that mean something for this check. */
export const amountOf = (id: CheckId, value: number): string => fixed(value, CHECKS[id].decimals, unitOf(id));

export const limitOf = ({ id, limit }: ChainCheck): string => withUnit(limit ?? "none", unitOf(id));

/** As in `-0.62 dB ± 0.01 dB at 20 kHz`. */
export function valueOf(check: ChainCheck): string {
  if (check.value === null) return "not measured";
  const shown = round(check.uncertainty ?? 0, CHECKS[check.id].decimals) > 0;
  return [
    amountOf(check.id, check.value),
    ...(shown ? [`± ${amountOf(check.id, check.uncertainty ?? 0)}`] : []),
    ...(check.frequencyHz === undefined ? [] : [`at ${hertz(check.frequencyHz)}`]),
  ].join(" ");
}
