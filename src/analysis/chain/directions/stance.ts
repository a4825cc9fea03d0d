import { angleBetweenDeg, lengthOf } from "../../../ambisonics/geometry.js";
import { round } from "../../../dsp/units.js";
import { listOf } from "../../../text/lists.js";
import { either, fixed } from "../../../text/plain.js";
import type { Stance } from "../result/result.js";
import { type Account, UPRIGHT, UPSIDE_DOWN } from "./explain.js";
import { hangs, turnDeg } from "./pose.js";

export function stanceOf({ setup, pose }: Account): Stance {
  const { mounting, axes } = !setup.tilted ? setup : hangs(pose) ? UPSIDE_DOWN : UPRIGHT;
  return {
    mounting,
    wiring: setup.wiring ?? null,
    turnDeg: round(turnDeg(pose.axes, axes), 1),
    tiltDeg: setup.tilted ? round(angleBetweenDeg(pose.axes[2], axes[2]), 1) : 0,
    offsetM: lengthOf(pose.offsetM) > 0 ? pose.offsetM.map((metres) => round(metres, 3)) : null,
  };
}

/** As in "is upside down and turned 20° to the left"; empty for one that stands as it should. */
export function aimText({ mounting, wiring, turnDeg, tiltDeg }: Stance): string {
  const mounted = {
    upright: [],
    "upside-down": ["upside down"],
    miswired: [`miswired (${wiring})`],
    "other-format": ["in the other format"],
  }[mounting];
  const ways = [
    ...mounted,
    ...(tiltDeg >= 1 ? [`tilted by ${fixed(tiltDeg, 0, "°")}`] : []),
    ...(Math.abs(turnDeg) >= 1 ? [`turned ${either(turnDeg, 0, "°", "to the left", "to the right")}`] : []),
  ];
  return ways.length > 0 ? `is ${listOf(ways)}` : "";
}

const WAYS = [
  ["in front of", "behind"],
  ["left of", "right of"],
  ["above", "below"],
] as const;

/** As in "stands 20 cm left of and 30 cm below the centre"; empty at the centre. */
export function offsetText({ offsetM }: Stance): string {
  const ways = (offsetM ?? []).flatMap((metres, k) =>
    Math.abs(metres) < 0.02 ? [] : either(100 * metres, 0, "cm", WAYS[k][0], WAYS[k][1]),
  );
  return ways.length > 0 ? `stands about ${listOf(ways)} the centre` : "";
}
