import { encode } from "../../ambisonics/conventions.js";
import { round, wrapDegrees } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import { worstFirst } from "../../findings.js";
import type { Matrix, Path } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import { apartM, type FieldRig } from "../../rig/field.js";
import { leakFinding, samplingFindings, superpositionFinding, windowFindings } from "./caveats.js";
import { ruleOrder, ZONE_FREQUENCIES_HZ } from "./errors.js";
import { levelFindings } from "./levels.js";
import {
  calibrationFindings,
  groupFindings,
  polarityFindings,
  wireFindings,
  withoutSilent,
  type Heard,
} from "./microphones.js";
import { samplingOf } from "./places.js";
import { predictedPressures } from "./predict.js";
import { directPressure, superposedPath } from "./pressure.js";
import type { FieldResult, MeasuredField } from "./result.js";
import { errorsOf } from "./sampled.js";
import { windowOf, wiredSeconds } from "./window.js";

/** From the paths between components and microphones to everything that result.json holds. */
export function analyseField(measurement: Matrix, rig: FieldRig, provenance: Provenance): FieldResult {
  const { timing, linearity, sampleRate } = measurement;
  const { azimuthDeg, distanceM = null } = rig.design.soundField;
  const acns = rig.components.map(({ acn }) => acn);
  const { heard, findings: silences } = withoutSilent(
    measurement.paths.map((row, m) => ({ ...rig.receivers[m], row, pressure: row[acns.indexOf(0)] })),
    measurement,
  );
  if (heard.length === 0) throw new TakeError("no-signal", silences[0].message, silences[0].channels);

  const sampling = samplingOf(heard);
  const centre = heard[sampling.centre];
  const gains = encode(rig.format, acns, { azimuthDeg, elevationDeg: 0 });
  const sourceAt = ({ row }: Heard): Path => superposedPath(row, gains, sampleRate);
  const flightOf = (one: Heard): number => apartM(one, centre) / rig.speedOfSoundMps;
  const far = heard
    .toSorted((a, b) => flightOf(b) - flightOf(a))
    .slice(0, 4)
    .filter((one) => flightOf(one) > 1e-4);
  const source = sourceAt(centre);
  const leakSeconds = wiredSeconds(source, far.map(sourceAt), measurement);
  const window = windowOf(measurement, rig, { ...centre, place: centre, source }, leakSeconds);

  const speakers = rig.speakers.filter(({ role }) => !role);
  const order = ruleOrder(speakers, acns);
  const frequenciesHz = frequenciesOf(measurement, rig);
  const clearSeconds = window.lengthSeconds - window.lastDirectSeconds;
  // Direct sound may come later than at the centre, and a reflection as much sooner. A cycle must fit between.
  const trustedRadiusM = (hz: number): number => (rig.speedOfSoundMps * (clearSeconds - 1 / hz)) / 2;
  const pressures = heard.map((one) =>
    directPressure(sourceAt(one), one, { window, flightSeconds: flightOf(one) }, frequenciesHz, measurement),
  );
  const soundField: MeasuredField = {
    measured: true,
    basis: `Measured with microphones. The wanted wave has the level and phase that ${centre.name}, the nearest to the centre, hears.`,
    sourceAzimuthDeg: round(wrapDegrees(azimuthDeg), 2),
    sourceDistanceM: distanceM,
    order,
    centre: { name: centre.name, xM: centre.xM, yM: centre.yM },
    spacingM: sampling.spacingM && round(sampling.spacingM, 4),
    windowMs: round(1000 * window.lengthSeconds, 2),
    firstReflectionMs: window.reflectionSeconds && round(1000 * window.reflectionSeconds, 2),
    ...errorsOf({ sampling, frequenciesHz, pressures, trustedRadiusM }, rig, order),
  };

  const furthestSeconds = Math.max(...heard.map(flightOf));
  const findings = worstFirst([
    ...measurement.findings.map((one) => (one.code === "not-linear" ? superpositionFinding(linearity) : one)),
    ...silences,
    ...wireFindings(heard, furthestSeconds, measurement),
    ...polarityFindings(heard, window, furthestSeconds, measurement),
    ...levelFindings(heard, measurement),
    ...groupFindings(heard, measurement, rig),
    ...calibrationFindings(heard, provenance.simulated),
    ...(leakSeconds === undefined ? [] : [leakFinding(window.firstSeconds - leakSeconds)]),
    ...windowFindings(soundField, window, rig),
    ...samplingFindings(soundField, sampling, rig),
  ]);
  const predicted = speakers.length > 0 && predictedPressures(rig, heard, frequenciesHz);
  return {
    schemaVersion: 1,
    kind: "field",
    verdict: findings.some(({ severity }) => severity === "error") ? "inconclusive" : "measured",
    findings,
    soundField,
    prediction: predicted
      ? {
          measured: false,
          basis: `Predicted from ${rig.reference?.name ?? "the rig's design"}, for ideal loudspeakers in free field.`,
          ...errorsOf(
            { sampling, frequenciesHz, pressures: predicted, trustedRadiusM: () => Infinity },
            rig,
            order,
          ),
        }
      : null,
    timing,
    linearity,
    provenance,
  };
}

/** Those that are mapped, exactly, among those of the zone. */
function frequenciesOf({ validBandHz }: Matrix, { design }: FieldRig): Float64Array {
  const mapped = design.soundField.frequenciesHz;
  const others = ZONE_FREQUENCIES_HZ.filter((hz) => mapped.every((own) => Math.abs(own / hz - 1) > 0.02));
  return Float64Array.from(new Set([...mapped, ...others]))
    .filter((hz) => hz >= validBandHz.lowHz && hz <= validBandHz.highHz)
    .sort();
}
