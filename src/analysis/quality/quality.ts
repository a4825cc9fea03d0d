import { type Method, methodFor } from "../../ambisonics/design/methods.js";
import { angleBetweenDeg, unitVector } from "../../ambisonics/geometry.js";
import {
  type Grade,
  gradeOf,
  type Grades,
  horizonSources,
  leadOf,
  roundedGrade,
  type Source,
  sourcesOver,
  totalLead,
} from "../../ambisonics/grade.js";
import { orderOf } from "../../ambisonics/harmonics.js";
import { isFlat } from "../../ambisonics/layouts.js";
import { carriesHeight, hasHeight, inAzimuthRange, isAllRound, regionOf } from "../../ambisonics/region.js";
import {
  atListener,
  atPoint,
  atTerminals,
  type DecoderMatrix,
  hear,
  type Propagation,
  vectorsOf,
} from "../../ambisonics/vectors.js";
import { nearestIndex } from "../../dsp/grid.js";
import { magnitudeAt } from "../../dsp/spectrum.js";
import { energy } from "../../dsp/statistics.js";
import type { Finding } from "../../findings.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import type { DecoderRig } from "../../rig/rig.js";
import { type Appraisal, appraise } from "./appraise.js";

/** The decoder at its terminals, beside the best that `ambirig design` gives for these speakers and components. */
export interface Quality extends Grades, Appraisal {
  frequencyHz: number;
  /** Where the decoder makes up for unequal distances: the same at the listener, which is then what is judged. */
  listener: Grades | null;
  best: Grades & { method: Method["name"] };
}

const FREQUENCY_HZ = 3000;

/**
 * For full-range speakers only. Null where there is nothing to grade: speakers that cannot steer, or a decoder
 * that is not linear and was measured without `directions`.
 */
export function gradeDecoder(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  findings: Finding[],
): Quality | null {
  const { format, directions, linearity } = measurement;
  const acns = measurement.components.map(({ acn }) => acn);
  const { speakers } = rig;
  const region = regionOf(speakers, linearity.linear && !isFlat(speakers) && carriesHeight(acns));
  if (!region.steerable || (!linearity.linear && directions.length === 0)) return null;

  const index = nearestIndex(measurement.frequenciesHz, FREQUENCY_HZ);
  const responses = measurement.paths.map((row) => row.map(({ response }) => response));
  const horizon = linearity.linear
    ? horizonSources()
    : directions.map((direction) => ({ ...direction, area: 1 }));
  const covered = hasHeight(region)
    ? sourcesOver(region, orderOf(Math.max(...acns)))
    : horizon.filter(({ azimuthDeg }) => inAzimuthRange(region, azimuthDeg));
  if (covered.length === 0) return null;
  function gradesBy(grade: (sources: Source[]) => Grade): Grades {
    const horizontal = roundedGrade(grade(horizon));
    return {
      horizontal,
      covered: hasHeight(region) || !isAllRound(region) ? roundedGrade(grade(covered)) : horizontal,
    };
  }
  const ofMatrix = (decoder: DecoderMatrix, way: Propagation): Grades =>
    gradesBy((sources) => gradeOf(hear(decoder, sources, way), sources));
  const ofDirections = (way: Propagation): Grades =>
    gradesBy((sources) => {
      const heard = sources.map((source) => {
        const vectors = vectorsOf(atPoint(directions[horizon.indexOf(source)].gains, index), way);
        return { ...vectors, rEErrorDeg: angleBetweenDeg(vectors.rE, unitVector(source)) };
      });
      return gradeOf(heard, sources);
    });
  const ofUnit = (way: Propagation): Grades =>
    linearity.linear
      ? ofMatrix({ format, acns, rows: responses.map((row) => atPoint(row, index)) }, way)
      : ofDirections(way);

  const terminals = ofUnit(atTerminals(speakers));
  const equidistant = speakers.every(({ distanceM }) => distanceM === speakers[0].distanceM);
  const heard = equidistant ? null : ofUnit(atListener(speakers, FREQUENCY_HZ, rig.speedOfSoundMps));
  const listener = heard && totalLead(leadOf(heard.covered, terminals.covered)) > 0 ? heard : null;
  const method = methodFor(speakers, acns, "auto");
  const best = ofMatrix(
    { format: "n3d", acns: method.acns, rows: method.matrix("max-re") },
    atTerminals(speakers),
  );

  const unit = listener ?? terminals;
  const paths = responses.flat();
  const noise = Math.sqrt(
    energy(paths.map(({ sigma }) => sigma[index])) / energy(paths.map((path) => magnitudeAt(path, index))),
  );
  return {
    frequencyHz: FREQUENCY_HZ,
    ...terminals,
    listener,
    best: { method: method.name, ...best },
    ...appraise(unit.covered, best.covered, { rig, findings, noise }),
  };
}
