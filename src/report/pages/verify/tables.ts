import { CHECKS, findCheck, isChange, isBelowFloor, isExact } from "../../../analysis/chain/result/checks.js";
import type {
  ChainAnalysis,
  ChainCheck,
  ChainResult,
  CheckId,
  Room,
} from "../../../analysis/chain/result/result.js";
import { BASS } from "../../../analysis/chain/survey/transfer.js";
import { type CheckStatus, worstStatus } from "../../../analysis/limits.js";
import { uncertaintyFigure } from "../../../analysis/rounding.js";
import { listOf } from "../../../text/lists.js";
import { signed, fixed } from "../../../text/plain.js";

/** The words and tables that the terminal and the report share. */
export interface CheckTable {
  columns: { label: string; unit: string; limit: string }[];
  rows: { name: string; status: CheckStatus; cells: { text: string; status: CheckStatus }[] }[];
}

/** Checks that bound a value on both sides. */
const TWO_SIDED = /^(gain|delay|response|phase|distance)/;

function cellText(check: ChainCheck): string {
  const { id, value, status, uncertainty } = check;
  const { decimals } = CHECKS[id];
  if (id === "band") return "bass only";
  if (status === "skipped") return "-";
  if (value === null) return id.startsWith("routing") || (id === "hum" && status === "pass") ? "none" : "-";
  if (id.startsWith("polarity"))
    return status === "inconclusive" ? "unknown" : value === 1 ? "normal" : "inverted";
  if (!isBelowFloor(check)) return (TWO_SIDED.test(id) ? signed : fixed)(value, decimals);
  return `<${fixed(id === "thd" ? uncertaintyFigure(uncertainty ?? NaN, decimals) : value, decimals)}`;
}

/** A row per channel, of its checks against the limits or of those against the baseline. */
export function checkTable({ channels }: ChainAnalysis, against: "limits" | "baseline"): CheckTable {
  const wanted = ({ id }: ChainCheck): boolean => isChange(id) === (against === "baseline");
  // The limits that are shown are those of the full range.
  const all = channels
    .toSorted((a, b) => Number(!!a.bass) - Number(!!b.bass))
    .flatMap(({ checks }) => checks.filter(wanted));
  const columns = (Object.keys(CHECKS) as CheckId[]).flatMap(
    (id) =>
      findCheck(
        all.filter(({ status }) => status !== "skipped"),
        id,
      ) ?? [],
  );
  return {
    columns: columns.map(({ id, unit, limit }) =>
      isExact(id)
        ? { label: CHECKS[id].label, unit: "", limit: "" }
        : { label: CHECKS[id].label, unit, limit: `${TWO_SIDED.test(id) ? "±" : ""}${limit}` },
    ),
    rows: channels.map(({ name, role, passed, checks }) => ({
      name: role ? `${name} (${role})` : name,
      status: role === "unused" && passed ? "skipped" : worstStatus(checks.filter(wanted)),
      cells: columns.map(({ id }) => {
        const check = findCheck(checks, id);
        return check ? { text: cellText(check), status: check.status } : { text: "-", status: "skipped" };
      }),
    })),
  };
}

/** A row per speaker, for acoustic mode. */
export function trimTable({ channels, provenance }: ChainResult): { headings: string[]; rows: string[][] } {
  const text = (value: number | null, decimals: number, scale = 1): string =>
    fixed(scale * (value ?? NaN), decimals);
  return {
    headings: [
      "Speaker",
      "Arrival (ms)",
      "Distance (m)",
      "Level (dB)",
      "Add delay (ms)",
      "(samples)",
      "Add gain (dB)",
    ],
    rows: channels
      .filter(({ role }) => role !== "unused")
      .map(({ name, delayUs, distanceM, gainDb, delayTrimUs, gainTrimDb }) => [
        name,
        text(delayUs, 3, 1e-3),
        text(distanceM, 3),
        text(gainDb, 2),
        text(delayTrimUs, 3, 1e-3),
        text(delayTrimUs, 1, provenance.sampleRate / 1e6),
        text(gainTrimDb, 2),
      ]),
  };
}

/** A row per speaker, for a B-format microphone. */
export function directionTable(
  { channels }: ChainAnalysis,
  { speakers }: Room,
): { headings: string[]; rows: string[][] } {
  return {
    headings: ["Speaker", "Azimuth (°)", "(rig)", "Elevation (°)", "(rig)", "Interval (°)"],
    rows: speakers.map(({ name, measured, stated }) => [
      name,
      ...(["azimuthDeg", "elevationDeg"] as const).flatMap((key) => [
        fixed(measured[key], 1),
        fixed(stated?.[key], 1),
      ]),
      `±${fixed(uncertaintyFigure(channels.find((own) => own.name === name)?.directionUncertaintyDeg ?? NaN, 1), 1)}`,
    ]),
  };
}

/** What the table's limits and frequencies are for channels in the bass; false when there is none. */
export const bassNote = ({ channels }: ChainAnalysis): string | false =>
  channels.some(({ bass }) => bass) &&
  `In the bass, gain is from ${BASS.gainHz.join(" to ")} Hz, THD and crosstalk at ${BASS.referenceHz} Hz. Subwoofers are matched with each other, with a wider limit on delay.`;

export function headlineOf({ verdict, channels }: ChainAnalysis): { headline: string; detail: string } {
  const having = (status: CheckStatus): string[] =>
    channels.filter(({ checks }) => worstStatus(checks) === status).map(({ name }) => name);
  const total = channels.filter(({ role, passed }) => role !== "unused" || !passed).length;
  if (verdict === "ready") {
    return { headline: "Ready", detail: total === 1 ? "The channel passes." : `All ${total} channels pass.` };
  }
  if (verdict === "inconclusive") {
    const detail = `Nothing failed, but ${listOf(having("inconclusive"))} could not be judged.`;
    return { headline: "Inconclusive", detail };
  }
  const failed = having("fail");
  const count = `${failed.length} of ${total} channels ${failed.length === 1 ? "fails" : "fail"}`;
  return {
    headline: "Not ready",
    detail:
      failed.length > 0 ? `${count}: ${listOf(failed)}.` : "Every channel passes, but the run has an error.",
  };
}
