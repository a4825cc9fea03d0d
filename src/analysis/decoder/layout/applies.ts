import { orderOf } from "../../../ambisonics/harmonics.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { type Room, roomOf } from "./room.js";

export const UNBALANCED = "the speakers form neither a rectangle nor another evenly balanced layout";

/** `obstacle` says why no layout setting can be read. `room` is null when the speakers need none. */
type LayoutTarget = { room: Room; obstacle: null } | { room: Room | null; obstacle: string };

/** Whether a rig has a layout setting at all: one rule for `measure`, `scan` and `knob`. */
export function layoutTarget({
  speakers,
  components,
  encoding,
}: Pick<DecoderRig, "speakers" | "encoding"> & {
  components: readonly { acn: number }[];
}): LayoutTarget {
  const room = roomOf(speakers);
  const acns = components.map(({ acn }) => acn);
  if (!room) return { room, obstacle: UNBALANCED };
  if (encoding === "stereo")
    return {
      room: null,
      obstacle:
        "makers' Super Stereo matrices differ too much for it. Read it through the UHJ or B-format input",
    };
  if (encoding) return { room, obstacle: null };
  if (![0, 1, 3].every((acn) => acns.includes(acn)))
    return { room, obstacle: "the rig does not drive all of W, X and Y" };
  if (room.kind === "equivalent" && acns.some((acn) => orderOf(acn) > 1))
    return { room: null, obstacle: "the rig is above first order, and its speakers do not form a rectangle" };
  return { room, obstacle: null };
}
