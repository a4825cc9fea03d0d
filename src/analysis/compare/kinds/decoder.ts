import { formatWeight } from "../../../ambisonics/conventions.js";
import { nearestIndex } from "../../../dsp/grid.js";
import { delayed, magnitudeAt, magnitudeDbAt, unwrappedPhase } from "../../../dsp/spectrum.js";
import { median, peakIndex } from "../../../dsp/statistics.js";
import { toDb, toDegrees } from "../../../dsp/units.js";
import { type Finding, caution, remark } from "../../../findings.js";
import type { DecoderMeasurement, Path } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { INTERVAL_PER_SIGMA } from "../../limits.js";
import type { Trace } from "../../trace.js";
import { Z_95 } from "../../uncertainty.js";
import { type Delay, relativeDelay } from "../../decoder/diagnosis/evidence/delays.js";
import type { DecoderResult } from "../../decoder/result.js";
import { bothTimed, type Labelled, unmatchedCaveat } from "../caveats.js";
import type { Differences } from "../compare.js";
import { decoderRows } from "./decoder-figures.js";
import { type Gap, gapRowOf, headingOf, type Row, rowOf } from "../rows.js";
import { matchUp, sameName, samePlace, unmatchedNames } from "../matching.js";
import { type Overlay, widestGap } from "../overlay.js";

export interface DecoderSubject extends Labelled<DecoderResult> {
  rig: DecoderRig;
  measurement: DecoderMeasurement;
}

/** A run, with the place in it of each of the first run's speakers and components, or -1. */
interface Matched extends DecoderSubject {
  speakers: number[];
  components: number[];
  /** Of each of the first run's speakers, against that run. */
  delays: (Delay | null)[];
}

/** A path this far under its speaker's strongest, in every run, is a null of the matrix or a faint order. */
const FAINT_DB = 30;
const STRENGTH_HZ = 1000;
const PHASE_ANCHOR_HZ = 100;

function matched(first: DecoderSubject, run: DecoderSubject): Matched {
  const speakers = matchUp(first.rig.speakers, run.rig.speakers, [
    (a, b) => sameName(a, b) && samePlace(a, b),
    samePlace,
    sameName,
  ]);
  const components = matchUp(first.rig.components, run.rig.components, [
    (a, b) => (a.acn < 0 && b.acn < 0 ? sameName(a, b) : a.acn === b.acn),
  ]);
  const shared = [...components.keys()].filter((c) => components[c] >= 0);
  const highHz = Math.min(first.measurement.validBandHz.highHz, run.measurement.validBandHz.highHz);
  const grid = { ...first.measurement, validBandHz: { ...first.measurement.validBandHz, highHz } };
  const delays = speakers.map((own, s) => {
    if (own < 0 || shared.length === 0) return null;
    const later = shared.map((c) => run.measurement.paths[own][components[c]]);
    const delay = relativeDelay(
      later,
      shared.map((c) => first.measurement.paths[s][c]),
      grid,
    );
    return Number.isFinite(delay.sigmaSeconds) ? delay : null;
  });
  return { ...run, speakers, components, delays };
}

function traceOf(
  { response }: Path,
  measurement: DecoderMeasurement,
  gainDb: number,
  delaySeconds: number,
): Trace {
  const { frequenciesHz, validBandHz } = measurement;
  const phase = unwrappedPhase(delayed(response, frequenciesHz, -delaySeconds));
  // Into (-90°, 270°], so that inverted paths do not fall on either side of 180° by chance.
  const turns = Math.ceil(phase[nearestIndex(frequenciesHz, PHASE_ANCHOR_HZ)] / (2 * Math.PI) - 0.75);
  const each = (value: (i: number) => number): number[] =>
    Array.from(frequenciesHz, (hz, i) =>
      hz >= validBandHz.lowHz && hz <= validBandHz.highHz ? value(i) : NaN,
    );
  return {
    magnitudeDb: each((i) => magnitudeDbAt(response, i) + gainDb),
    phaseDeg: each((i) => toDegrees(phase[i]) - 360 * turns),
    uncertaintyDb: each((i) =>
      toDb(1 + (INTERVAL_PER_SIGMA * response.sigma[i]) / (magnitudeAt(response, i) || 1)),
    ),
  };
}

/** In the first run's format, without the speaker's delay. */
function overlaysOf(runs: Matched[], s: number): Overlay[] {
  const [{ rig, measurement }] = runs;
  const at = nearestIndex(measurement.frequenciesHz, STRENGTH_HZ);
  const strongest = peakIndex(measurement.paths[s].map(({ response }) => magnitudeAt(response, at)));
  const arrivalSeconds = measurement.paths[s][strongest].arrivalSeconds ?? 0;
  const overlays = rig.components.map(({ name, acn }, c) => ({
    channel: rig.speakers[s].name,
    component: name,
    frequenciesHz: [...measurement.frequenciesHz],
    traces: runs.map((run) => {
      const path = run.measurement.paths[run.speakers[s]]?.[run.components[c]];
      if (!path) return null;
      const gainDb = rig.encoding
        ? 0
        : toDb(formatWeight(run.rig.format, acn) / formatWeight(rig.format, acn));
      return traceOf(path, run.measurement, gainDb, arrivalSeconds + (run.delays[s]?.seconds ?? 0));
    }),
  }));
  const levelsDb = overlays.map(({ traces }) =>
    Math.max(...traces.map((trace) => trace?.magnitudeDb[at] ?? -Infinity)),
  );
  return overlays.filter((_, c) => levelsDb[c] >= Math.max(...levelsDb) - FAINT_DB);
}

function delayGap(first: Matched, run: Matched, s: number): Gap | null {
  const delay = run.delays[s];
  if (!delay) return null;
  const common = bothTimed(first, run) ? 0 : median(run.delays.flatMap((other) => other?.seconds ?? []));
  return { value: 1e6 * (delay.seconds - common), uncertainty: 1e6 * Z_95 * delay.sigmaSeconds };
}

function speakerRows([first, ...others]: Matched[], s: number, overlays: Overlay[]): Row[] {
  const channel = first.rig.speakers[s].name;
  const widest = (key: "magnitudeDb" | "phaseDeg"): (Gap | null)[] =>
    others.map((_, r) => widestGap(overlays, r + 1, key));
  const pressure = first.rig.components.find(({ acn }) => acn <= 0);
  const at = nearestIndex(first.measurement.frequenciesHz, STRENGTH_HZ);
  const levels = overlays
    .filter(({ component }) => component === pressure?.name)
    .map(({ traces }) =>
      rowOf(
        headingOf("level", `level of ${first.rig.encoding ? "L" : "W"} at 1 kHz`, "dB", 2, channel),
        traces.map(
          (trace) => trace && { value: trace.magnitudeDb[at], uncertainty: trace.uncertaintyDb[at] },
        ),
      ),
    );
  return [
    ...levels,
    gapRowOf(headingOf("magnitude", "magnitude", "dB", 2, channel), widest("magnitudeDb")),
    gapRowOf(headingOf("phase", "phase", "°", 1, channel), widest("phaseDeg")),
    gapRowOf(
      headingOf("delay", "delay", "µs", 1, channel),
      others.map((run) => delayGap(first, run, s)),
    ),
  ];
}

function inputOf({ rig: { encoding, components } }: Matched): string {
  if (encoding === "uhj") return `${components.length}-channel UHJ`;
  return encoding ?? "B-format";
}

function caveatsOf(first: Matched, run: Matched): Finding[] {
  const names = (side: "speakers" | "components"): string[] =>
    unmatchedNames(first.rig[side], run.rig[side], run[side]);
  const pairs = first.rig.speakers.flatMap((a, s) =>
    run.speakers[s] < 0 ? [] : [[a, run.rig.speakers[run.speakers[s]]]],
  );
  const moved = pairs
    .filter(([a, b]) => !samePlace(a, b) || a.distanceM !== b.distanceM)
    .map(([a]) => a.name);
  const renamed = pairs
    .filter(([a, b]) => !sameName(a, b))
    .map(([a, b]) => `${b.name} is taken for ${a.name}`);
  const converted = `The responses of ${run.label} are converted from ${run.rig.format} to ${first.rig.format}.`;
  const unlike = `${first.label} is of a ${inputOf(first)} input and ${run.label} of a ${inputOf(run)} one. Their figures are not meant to agree.`;
  const elsewhere = `In ${run.label}, these speakers stand elsewhere, and each run is judged for its own layout: ${moved.join(", ")}.`;
  return [
    ...unmatchedCaveat("speakers", names("speakers"), first.label, run.label),
    ...unmatchedCaveat("components", names("components"), first.label, run.label),
    ...(moved.length > 0 ? [caution("layout-differs", moved, elsewhere)] : []),
    ...(renamed.length > 0
      ? [remark("matched-by-position", [], `In ${run.label}, by position: ${renamed.join(", ")}.`)]
      : []),
    ...(inputOf(run) === inputOf(first) ? [] : [caution("input-differs", [], unlike)]),
    ...(run.rig.format === first.rig.format || run.rig.encoding || first.rig.encoding
      ? []
      : [remark("format-converted", [], converted)]),
  ];
}

export function compareDecoders(subjects: DecoderSubject[]): Differences & { overlays: Overlay[] } {
  const runs = subjects.map((run) => matched(subjects[0], run));
  const overlays = runs[0].rig.speakers.map((_, s) => overlaysOf(runs, s));
  const nonlinear = runs
    .filter(({ measurement }) => !measurement.linearity.linear)
    .map(({ label }) =>
      caution(
        "not-linear",
        [],
        `${label} is not linear: its responses hold only for one component at a time.`,
      ),
    );
  return {
    runs,
    rows: [
      ...decoderRows(runs.map(({ result }) => result)),
      ...overlays.flatMap((own, s) => speakerRows(runs, s, own)),
    ],
    overlays: overlays.flat(),
    findings: [...runs.slice(1).flatMap((run) => caveatsOf(runs[0], run)), ...nonlinear],
  };
}
