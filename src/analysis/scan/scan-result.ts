import { round } from "../../dsp/units.js";
import { caution, type Finding, worstFirst } from "../../findings.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { Setting } from "../../rig/bench-schema.js";
import { fixed } from "../../text/plain.js";
import { hasUnreadFilters } from "../decoder/caveats.js";
import { describeRectangle, type Rectangle } from "../decoder/layout/room.js";
import type { DecoderResult } from "../decoder/result.js";
import { byPosition, type DialPoint, positionFor } from "../knob/dial.js";

/** One setting's run. Its own result.json, in `folder`, has the rest. */
export interface ScannedSetting extends Pick<
  DecoderResult,
  "verdict" | "criteria" | "layout" | "nfc" | "shelf" | "polars" | "findings" | "inputStage"
> {
  /** For stereo, where NFC leaves the stage lopsided at the terminals. */
  listenerPolars?: DecoderResult["listenerPolars"];
  name: string;
  position: number | null;
  /** Relative to the scan's folder. */
  folder: string;
  provenance: Provenance;
}

/** result.json of a scan. */
export interface ScanResult {
  schemaVersion: 1;
  kind: "scan";
  /** The rectangle that the speakers need; null where none applies. */
  room: Rectangle | null;
  /** Interpolated; null unless two positions straddle the room's rectangle. */
  bestPosition: number | null;
  /** The measured setting that comes nearest to the room's rectangle. */
  nearestSetting: string | null;
  /** In order of position, from settings that differ in nothing else. */
  dial: (DialPoint & Rectangle & { name: string })[];
  summary: string;
  findings: Finding[];
  settings: ScannedSetting[];
}

export interface SettingRun {
  setting: Setting;
  folder: string;
  result: DecoderResult;
}

/** Less than this between two readings may be noise or play. */
const SAME_DEG = 0.1;

/** A setting that leaves out the position or the NFC switch keeps that of the one before. */
export function carriedForward(settings: readonly Setting[]): Setting[] {
  let position: number | undefined;
  let nfc: boolean | undefined;
  return settings.map((setting) => {
    position = setting.position ?? position;
    if (setting.actions.length > 0) {
      // These may work the switch themselves.
      nfc = undefined;
      return { ...setting, position };
    }
    nfc = setting.nfc ?? nfc;
    return { ...setting, position, nfc };
  });
}

export function summariseScan(runs: readonly SettingRun[]): ScanResult {
  const settings = runs.map(({ setting, folder, result }): ScannedSetting => {
    const { verdict, criteria, layout, nfc, shelf, polars, findings, provenance, inputStage } = result;
    const { name, position = null } = setting;
    return {
      name,
      position,
      folder,
      verdict,
      criteria,
      layout,
      nfc,
      shelf,
      polars,
      findings,
      provenance,
      ...(inputStage && { inputStage }),
      ...(inputStage?.format === "stereo" && { listenerPolars: result.listenerPolars }),
    };
  });
  const room = settings.find(({ layout }) => layout.room)?.layout.room ?? null;
  const dial = dialOf(runs);
  const best = room ? positionFor(dial, room.frontAngleDeg) : undefined;
  const bestPosition = best === undefined ? null : round(best, decimalsFor(dial));
  const nearest = nearestOf(settings);
  return {
    schemaVersion: 1,
    kind: "scan",
    room,
    bestPosition,
    nearestSetting: nearest?.name ?? null,
    dial,
    summary: summaryOf(settings, nearest, bestPosition, dial.length),
    findings: worstFirst([...dialFindings(dial), ...runs.flatMap(switchFindings), ...sharedFindings(runs)]),
    settings,
  };
}

/** Enough to resolve a ten-thousandth of the scanned stretch. */
const decimalsFor = (dial: DialPoint[]): number =>
  Math.max(0, 4 - Math.floor(Math.log10(dial[dial.length - 1].position - dial[0].position || 1)));

/** The longest series of positions that share their switches and actions. */
function dialOf(runs: readonly SettingRun[]): ScanResult["dial"] {
  const series = new Map<string, ScanResult["dial"]>([["", []]]);
  for (const { setting, result } of runs) {
    const { name, position, nfc, actions } = setting;
    const { aspectRatio, frontAngleDeg } = result.layout;
    if (position === undefined || aspectRatio === null || frontAngleDeg === null) continue;
    const key = JSON.stringify([nfc, actions]);
    const points = series.get(key) ?? [];
    if (points.every((point) => point.position !== position)) {
      series.set(key, [...points, { name, position, aspectRatio, frontAngleDeg }]);
    }
  }
  return byPosition([...series.values()].reduce((a, b) => (b.length > a.length ? b : a)));
}

/** The first of those that are about equally near, unless a later one of them is Ambisonic. */
function nearestOf(settings: ScannedSetting[]): ScannedSetting | undefined {
  const error = ({ layout }: ScannedSetting): number => layout.directionErrorDeg ?? Infinity;
  const least = Math.min(...settings.map(error));
  const near = settings.filter((setting) => error(setting) - least < SAME_DEG);
  return near.find(({ verdict }) => verdict === "ambisonic") ?? near[0];
}

function summaryOf(
  settings: ScannedSetting[],
  nearest: ScannedSetting | undefined,
  bestPosition: number | null,
  positionCount: number,
): string {
  if (settings[0].inputStage?.format === "stereo") {
    const widths = settings.flatMap(({ inputStage }) => inputStage?.width ?? []);
    return widths.length > 0
      ? `The width runs from ${fixed(Math.min(...widths), 2)} to ${fixed(Math.max(...widths), 2)}.`
      : "No setting is Super Stereo, so no width was read.";
  }
  if (!nearest?.layout.room) return settings[0].layout.summary;
  const { room, directionErrorDeg, adjust } = nearest.layout;
  const need = `The speakers need ${describeRectangle(room)}`;
  const near = `The nearest measured setting is "${nearest.name}", which moves sources by up to ${fixed(directionErrorDeg, 1, "°")}.`;
  if (bestPosition !== null) return `${need}, which is at position ${bestPosition} by interpolation. ${near}`;
  const beyond =
    positionCount > 1 && adjust !== "none" ? `, which is ${adjust} than any scanned position` : "";
  return `${need}${beyond}. ${near}`;
}

function dialFindings(dial: DialPoint[]): Finding[] {
  const steps = dial.slice(1).map((point, i) => point.frontAngleDeg - dial[i].frontAngleDeg);
  const [rises, falls] = [1, -1].map((sign) => steps.some((step) => sign * step > SAME_DEG));
  if (steps.length === 0 || rises !== falls) return [];
  const found = rises ? "both rises and falls along the dial" : "is the same at every position";
  return [
    caution("irregular-dial", [], `The front angle ${found}. Check the positions, the pot and its coupling.`),
  ];
}

function switchFindings({ setting, result }: SettingRun): Finding[] {
  if (setting.nfc === undefined || setting.nfc === result.nfc.present || hasUnreadFilters(result)) return [];
  const found = setting.nfc ? "NFC on, but none was measured" : "NFC off, but it was measured";
  return [caution("setting-not-applied", [], `"${setting.name}" should have ${found}. Check the switch.`)];
}

/** Each kind once, without the faults that the settings are meant to have. */
function sharedFindings(runs: readonly SettingRun[]): Finding[] {
  const kinds = new Map<string, { finding: Finding; names: string[] }>();
  for (const { setting, result } of runs) {
    const meant = setting.nfc === false ? ["wrong-matrix", "nfc-missing"] : ["wrong-matrix"];
    for (const finding of result.findings) {
      if (finding.severity === "info" || meant.includes(finding.code)) continue;
      const key = JSON.stringify([finding.code, finding.channels]);
      const kind = kinds.get(key) ?? { finding, names: [] };
      kinds.set(key, { ...kind, names: [...new Set([...kind.names, `"${setting.name}"`])] });
    }
  }
  return [...kinds.values()].map(({ finding, names }) =>
    names.length === runs.length
      ? finding
      : { ...finding, message: `At ${names.join(", ")}: ${finding.message}` },
  );
}
