import * as z from "zod";
import {
  acnOfName,
  componentName,
  type Format,
  FUMA_CHANNEL_ORDER,
  MAX_FUMA_ORDER,
} from "../../ambisonics/conventions.js";
import { degreeOf, orderOf } from "../../ambisonics/harmonics.js";
import type { Component } from "../../rig/rig.js";
import { channel, format, MAX_ORDER, speakerShape } from "../../rig/schema.js";
import { fold, type KeyPath, RigProblem } from "../../rig/yaml/problem.js";

const order = z.int().min(1).max(MAX_ORDER);

/** The keys of a rig that plays B-format. */
export const componentShape = {
  format: format.describe("What the decoder expects: fuma, ambix or n3d."),
  outputs: z
    .record(
      z.string(),
      z.union([
        channel,
        z.strictObject({
          output: channel.describe("The interface output that plays it."),
          group: speakerShape.group,
        }),
      ]),
    )
    .optional()
    .describe("The interface output of each component, named by FuMa letter or as acn0, acn1, …"),
  order: z
    .union([
      order,
      z.strictObject({
        horizontal: order.describe("The order in the horizontal plane."),
        periphonic: z.int().min(0).max(MAX_ORDER).default(0).describe("The order over the sphere; 0 is 2-D."),
      }),
    ])
    .optional()
    .describe("Instead of `outputs`: every component of this order, in the format's channel order."),
};

type ComponentKeys = z.output<z.ZodObject<typeof componentShape>>;

/** From `outputs`, or from its shorthand `order`. */
export function componentsOf({ format, outputs, order }: ComponentKeys): Component[] {
  if (outputs && order)
    throw new RigProblem(["order"], "It is a shorthand for outputs. Keep one of the two.");
  if (order) return componentsOfOrder(format, order);
  if (!outputs) {
    throw new RigProblem(
      ["outputs"],
      "It is missing. Add, say, outputs: { W: 1, X: 2, Y: 3 } or order: 1; for a chain with no decoder, add kind: chain.",
    );
  }
  const components: Component[] = [];
  for (const [key, value] of Object.entries(outputs)) {
    const acn = acnOfKey(format, key);
    const twin = components.find((earlier) => earlier.acn === acn);
    if (twin) throw new RigProblem(["outputs", key], `It is the same component as ${twin.name}. Keep one.`);
    const name = componentName(fold(key).length === 1 ? "fuma" : "ambix", acn);
    components.push({ name, acn, ...(typeof value === "number" ? { output: value, group: 1 } : value) });
  }
  if (!components.some(({ acn }) => acn === 0)) {
    throw new RigProblem(
      ["outputs"],
      "It has no W (acn0), the pressure that all else is measured against. Add it.",
    );
  }
  return components;
}

function acnOfKey(format: Format, key: string): number {
  const acn = acnOfName(fold(key));
  if (acn === undefined) {
    throw new RigProblem(
      ["outputs", key],
      "It is no component. Use a FuMa letter (W, X, Y, Z, …) or acn0, acn1, …",
    );
  }
  checkOrder(format, orderOf(acn), ["outputs", key]);
  return acn;
}

function checkOrder(format: Format, order: number, path: KeyPath): void {
  if (order > MAX_ORDER) {
    throw new RigProblem(path, `It is of order ${order}, and the limit is ${MAX_ORDER}. Leave it out.`);
  }
  if (format === "fuma" && order > MAX_FUMA_ORDER) {
    throw new RigProblem(
      path,
      `It is of order ${order}, but FuMa ends at ${MAX_FUMA_ORDER}. Use format: ambix or n3d.`,
    );
  }
}

export function componentsOfOrder(format: Format, order: NonNullable<ComponentKeys["order"]>): Component[] {
  const { horizontal, periphonic } =
    typeof order === "number" ? { horizontal: order, periphonic: order } : order;
  checkOrder(format, horizontal, ["order"]);
  if (periphonic > horizontal) {
    throw new RigProblem(
      ["order", "periphonic"],
      `It is ${periphonic}. Make it at most horizontal, ${horizontal}.`,
    );
  }
  const all = Array.from({ length: (horizontal + 1) ** 2 }, (_, i) =>
    format === "fuma" ? FUMA_CHANNEL_ORDER[i] : i,
  );
  const acns = all.filter((acn) => orderOf(acn) <= periphonic || Math.abs(degreeOf(acn)) === orderOf(acn));
  // A FuMa file closes the gaps that missing components leave; an ACN is its channel's number.
  return acns.map((acn, i) => ({
    name: componentName(format, acn),
    acn,
    output: 1 + (format === "fuma" ? i : acn),
    group: 1,
  }));
}
