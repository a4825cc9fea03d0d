import { wrapDegrees } from "../../../dsp/units.js";
import { InputError } from "../../../errors.js";
import { caution, remark, type Finding } from "../../../findings.js";
import type { Matrix } from "../../../measure/model/measurement.js";
import type { Provenance } from "../../../measure/model/provenance.js";
import { apartM, type FieldRig } from "../../../rig/field.js";
import { fixed, hertz } from "../../../text/plain.js";
import { analyseField } from "../../field/analyse.js";
import { nearestTo, SAME_PLACE_M } from "../../field/places.js";
import type { ErrorPoint, FieldResult, MeasuredField } from "../../field/result.js";
import { UNCERTAINTY_DEG_PER_DB } from "../../limits.js";
import type { Labelled } from "../caveats.js";
import type { Differences } from "../compare.js";
import { gapRowOf, headingOf, rowOf, widestOf, type Gap, type Row, type RunFigure } from "../rows.js";

export type FieldSubject = Labelled<FieldResult>;

interface Stored {
  label: string;
  folder: string;
  rig: FieldRig;
  measurement: Matrix;
  provenance: Provenance;
}

/** Noisier than this, a point is in a null, and has no level or phase to speak of. */
const MOST_NOISE_DB = 2;

/** `maps` holds, for each run after the first, its errors less the first's where both have a microphone. */
export function compareFields(
  stored: Stored[],
): Differences & { runs: FieldSubject[]; maps: ErrorPoint[][] } {
  const { soundField } = stored[0].rig.design;
  const analysed = ({ label, folder, rig, measurement, provenance }: Stored, windowMs = rig.windowMs) => {
    const alike = { ...rig, design: { ...rig.design, soundField }, windowMs };
    return { label, folder, result: analyseField(measurement, alike, provenance) };
  };
  // Through another window, a run would differ for no reason.
  const own = stored.map((run) => analysed(run));
  const windowMs = Math.min(...own.map(({ result }) => result.soundField.windowMs));
  const runs = own.map((run, k) =>
    run.result.soundField.windowMs > windowMs ? analysed(stored[k], windowMs) : run,
  );
  const [first, ...others] = runs;
  const maps = others.map((run) => differencesOf(first.result.soundField, run.result.soundField));

  const rows = soundField.frequenciesHz.flatMap((hz): Row[] => {
    const heading = (id: string, label: string, unit: string, decimals: number) =>
      headingOf(id, `${label} at ${hertz(hz)}`, unit, decimals);
    const atHz = maps.map((points) => points.filter(({ frequencyHz }) => frequencyHz === hz));
    return [
      rowOf(
        heading("accurate-radius", "Accurate radius", "m", 3),
        runs.map(({ result }) => radiusAt(result.soundField, hz)),
      ),
      gapRowOf(
        heading("amplitude-error", "Widest gap in amplitude", "dB", 2),
        atHz.map((points) => widestGap(points, "amplitudeErrorDb", 1)),
      ),
      gapRowOf(
        heading("phase-error", "Widest gap in phase", "°", 1),
        atHz.map((points) => widestGap(points, "phaseErrorDeg", UNCERTAINTY_DEG_PER_DB)),
      ),
    ];
  });
  if (rows.every(({ gaps }) => gaps.every((gap) => gap === null))) {
    const message = `${first.label} and the other runs have no place and no accurate radius in common. Compare runs with the same microphone at the centre.`;
    throw new InputError("runs-differ", message);
  }

  const findings = others.flatMap(({ label, result }, k): Finding[] => {
    const counts = [first.result, result].map((each) => each.soundField.points.length);
    const unmatched = `${first.label} and ${label} do not have all their places in common. Points are compared where they do, if the microphone nearest the centre is among them.`;
    const remapped = `${label} is mapped for the source and the frequencies of ${first.label}.`;
    const isRemapped = JSON.stringify(stored[k + 1].rig.design.soundField) !== JSON.stringify(soundField);
    return [
      ...(maps[k].length < Math.max(...counts) ? [caution("not-compared", [], unmatched)] : []),
      ...(isRemapped ? [remark("method-differs", [], remapped)] : []),
    ];
  });
  if (own.some(({ result }) => result.soundField.windowMs > 1.1 * windowMs))
    findings.push(
      remark("method-differs", [], `All runs go through the shortest window, ${fixed(windowMs, 1, "ms")}.`),
    );
  return { runs, rows, findings, maps };
}

/** A zone that reaches the outermost microphones has no known radius. */
function radiusAt({ accurateZone: zone }: MeasuredField, hz: number): RunFigure {
  const i = zone.frequenciesHz.indexOf(hz);
  const value = zone.radiusM[i] ?? null;
  return { value: value === zone.maxRadiusM ? null : value, uncertainty: zone.uncertaintyM[i] };
}

function differencesOf(first: MeasuredField, other: MeasuredField): ErrorPoint[] {
  if (apartM(first.centre, other.centre) > SAME_PLACE_M) return [];
  return other.frequenciesHz.flatMap((hz) => {
    const [from, to] = [first, other].map(({ points }) =>
      points.filter(({ frequencyHz }) => frequencyHz === hz),
    );
    return from.flatMap((a) => {
      const b = to[nearestTo(to, a)];
      if (apartM(a, b) > SAME_PLACE_M) return [];
      return {
        ...a,
        amplitudeErrorDb: b.amplitudeErrorDb - a.amplitudeErrorDb,
        phaseErrorDeg: wrapDegrees(b.phaseErrorDeg - a.phaseErrorDeg),
        directionErrorDeg: null,
        uncertaintyDb: Math.hypot(a.uncertaintyDb, b.uncertaintyDb),
      };
    });
  });
}

function widestGap(all: ErrorPoint[], key: "amplitudeErrorDb" | "phaseErrorDeg", perDb: number): Gap | null {
  const gaps = all
    .filter(({ uncertaintyDb }) => uncertaintyDb <= MOST_NOISE_DB)
    .map((point) => ({ value: point[key], uncertainty: perDb * point.uncertaintyDb }));
  return widestOf(gaps, all.length);
}
