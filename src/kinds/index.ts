import { InputError } from "../errors.js";
import type { MeasurementBase } from "../measure/model/measurement.js";
import type { TakeResponses } from "../measure/model/responses.js";
import { wiringOf, type Wiring } from "../measure/model/take.js";
import type { Programme } from "../measure/stimulus/planner.js";
import type { Rig } from "../rig/rig.js";
import type { CommonKeys } from "../rig/schema.js";
import { groupingsOf, type Grouping } from "../rig/wiring.js";
import { binaural } from "./binaural/index.js";
import { chain } from "./chain/index.js";
import { decoder } from "./decoder/index.js";
import { field } from "./field/index.js";
import type { Kind } from "./kind/kind.js";
import { seat } from "./seat/index.js";

type AnyKind = Kind<CommonKeys & { kind?: string }, Rig, MeasurementBase, unknown>;

/** The first is the default. */
const DESCRIBED = [decoder, chain, binaural, field, seat] as const;
export const KINDS: readonly AnyKind[] = DESCRIBED;

/** A finished run of the kind with this name. */
export type RunOf<Name extends Rig["kind"]> = Parameters<
  Extract<(typeof DESCRIBED)[number], { name: Name }>["text"]
>[0] & { folder: string };

/** Gives a run the type of its kind, and refuses one of another. */
export function asKind<Name extends Rig["kind"]>(run: { rig: Rig }, name: Name): RunOf<Name> {
  requireKind(run.rig, name, `${name} result`);
  return run as RunOf<Name>;
}

export const kindOf = ({ kind = KINDS[0].name }: { kind?: string }): AnyKind =>
  KINDS.find(({ name }) => name === kind)!;

/** One take of a rig: how it is cabled, what is played, and what is listened to. */
export interface TakeSetup {
  grouping: Grouping;
  programme: Programme;
  wiring: Wiring;
  condense: (take: TakeResponses) => TakeResponses;
}

/** In the order they are measured. */
export function takesOf(rig: Rig): TakeSetup[] {
  return groupingsOf(rig).map((grouping) => {
    const programme = kindOf(rig).programme(rig, grouping);
    const wiring = wiringOf(rig, grouping, programme.subject);
    return {
      grouping,
      programme,
      wiring,
      condense: (take) => kindOf(rig).condense?.(rig, take, grouping) ?? take,
    };
  });
}

/** Refuses a rig that this command cannot serve. `lacks` is what a rig of another kind has not. */
export function requireKind<Name extends Rig["kind"]>(
  rig: Rig,
  name: Name,
  lacks: string,
): asserts rig is Extract<Rig, { kind: Name }> {
  if (rig.kind === name) return;
  throw new InputError(
    "wrong-kind",
    `This rig is a ${rig.kind}, which has no ${lacks}. Use \`ambirig ${kindOf(rig).command}\`, or a rig with \`kind: ${name}\`.`,
  );
}
