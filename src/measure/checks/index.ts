import { bookends } from "./bookends.js";
import type { TakeCheck } from "./check.js";
import { clicks } from "./clicks.js";
import { clipping } from "./clipping.js";
import { echoes } from "./echoes.js";
import { monitoring } from "./feedback.js";
import { interference } from "./interference.js";
import { lateInput } from "./late-input.js";
import { leaks } from "./leaks.js";
import { loopbackCable } from "./loopback.js";
import { steadyGain } from "./steady-gain.js";
import { zeroedFrames } from "./zeroed-frames.js";

/** At each stage, causes come before their effects. */
export const CHECKS: TakeCheck[] = [
  monitoring,
  clipping,
  zeroedFrames,
  lateInput,
  echoes,
  steadyGain,
  bookends,
  loopbackCable,
  clicks,
  interference,
  leaks,
];
