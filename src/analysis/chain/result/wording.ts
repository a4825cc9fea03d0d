import type { Finding } from "../../../findings.js";
import { CHECKS } from "./checks.js";
import type { ChainCheck, CheckId } from "./result.js";

export function fault(code: string, channels: string[], message: string): Finding {
  return { code, severity: "error", channels, message };
}

export function caution(code: string, channels: string[], message: string): Finding {
  return { code, severity: "warning", channels, message };
}

function withUnit(figure: string | number, unit: string): string {
  if (unit === "input" || unit === "sign") return `${figure}`;
  return unit === "°" ? `${figure}°` : `${figure} ${unit}`;
}

/** To the digits that mean something for this check. */
export const digitsOf = (id: CheckId, value: number): string =>
  value.toFixed(CHECKS[id].decimals).replace(/^-(?=[0.]+$)/, "");

export const amountOf = (id: CheckId, value: number): string =>
  withUnit(digitsOf(id, value), CHECKS[id].unit);

export const limitOf = ({ limit, unit }: ChainCheck): string => withUnit(limit ?? "none", unit);

export const frequencyOf = (frequencyHz: number): string =>
  frequencyHz < 1000 ? `${Math.round(frequencyHz)} Hz` : `${Number((frequencyHz / 1000).toFixed(1))} kHz`;

/** As in `-0.62 dB ± 0.01 dB at 20 kHz`. */
export function valueOf(check: ChainCheck): string {
  if (check.value === null) return "not measured";
  const shown = check.uncertainty !== null && Number(digitsOf(check.id, check.uncertainty)) > 0;
  return [
    amountOf(check.id, check.value),
    ...(shown ? [`± ${amountOf(check.id, check.uncertainty ?? 0)}`] : []),
    ...(check.frequencyHz === undefined ? [] : [`at ${frequencyOf(check.frequencyHz)}`]),
  ].join(" ");
}
