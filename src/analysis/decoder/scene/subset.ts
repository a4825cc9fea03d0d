import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";

export interface MeasuredRig {
  measurement: DecoderMeasurement;
  rig: DecoderRig;
}

/** The same, as if only some of the speakers had been measured. */
export function withSpeakers<Run extends MeasuredRig>(run: Run, keeps: (speaker: number) => boolean): Run {
  const { measurement, rig } = run;
  const kept = <Row>(rows: Row[]): Row[] => rows.filter((_, s) => keeps(s));
  return {
    ...run,
    rig: { ...rig, speakers: kept(rig.speakers) },
    measurement: {
      ...measurement,
      speakers: kept(measurement.speakers),
      paths: kept(measurement.paths),
      directions: measurement.directions.map((direction) => ({ ...direction, gains: kept(direction.gains) })),
    },
  };
}

/** Without the subwoofers and unused feeds, which take no part in steering a source. */
export const fullRange = <Run extends MeasuredRig>(run: Run): Run =>
  withSpeakers(run, (s) => !run.rig.speakers[s].role);
