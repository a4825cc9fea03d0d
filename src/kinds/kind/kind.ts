import * as z from "zod";
import type { Differences } from "../../analysis/compare/compare.js";
import type { Joined } from "../../measure/assemble/join.js";
import type { MeasurementBase, NamedPath } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { TakeResponses } from "../../measure/model/responses.js";
import type { Programme } from "../../measure/stimulus/planner.js";
import type { Section } from "../../report/kit/blocks.js";
import type { Attach } from "../../rig/build.js";
import type { Rig, RigBase } from "../../rig/rig.js";
import type { CommonShape } from "../../rig/schema.js";
import type { Grouping } from "../../rig/wiring.js";
import type { ResponseColumn } from "../../store/response-files.js";

/** A run up to its transfer functions, however its takes were made. */
export interface Measured<R, M> {
  rig: R;
  measurement: M;
  provenance: Provenance;
}

export type Compared<R, M> = Measured<R, M> & { label: string; folder: string };

/** All that sets one kind of measurement apart. The workflows serve any kind through it. */
export interface Kind<Keys, R extends Rig, M extends MeasurementBase, Result> {
  /** The rig file's `kind`. */
  name: R["kind"];
  /** The command that plays it. */
  command: string;

  /** Its rig file, key by key. */
  keys?(common: CommonShape): z.ZodType<Keys>;
  /** Instead of keys of its own: whether it takes over this file of the default kind. */
  claims?(keys: Keys): boolean;
  /** Expands the shorthands, and throws a RigProblem for keys that do not go together. */
  rigOf(keys: Keys, common: RigBase, attach: Attach): R;

  programme(rig: R, grouping: Grouping): Programme;
  /** Cuts a take down to what `assemble` needs, as soon as it is read, where many would not fit in memory. */
  condense?(rig: R, take: TakeResponses, grouping: Grouping): TakeResponses;
  assemble(rig: R, takes: Joined): M;
  /** The paths that responses.csv and the impulse responses hold. */
  columns(run: Measured<R, M>): ResponseColumn[];
  /** The paths that are exported, one to a file. */
  namedPaths(measurement: M): NamedPath[];

  /** `folder` is the run's own, for what else is kept there. */
  analyse(run: Measured<R, M>, folder: string): Result;
  /** What `--strict` goes by. */
  passed(result: Result): boolean;
  text(run: Measured<R, M> & { result: Result; reportPath: string }): string;
  page(run: Measured<R, M> & { result: Result }): string;
  /** What else the run folder holds, by name. */
  files?(run: Measured<R, M> & { result: Result }): Record<string, string>;
  /** Analyses stored runs, and sets each against the first. */
  compare(runs: Compared<R, M>[]): Differences & { plots: Section[] };
}
