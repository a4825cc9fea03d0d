import type { Cable } from "../../rig/rig.js";
import type { Grouping } from "../../rig/wiring.js";

/** Everything at the bench besides audio, done by serial controllers, the simulation or the operator. */
export interface Bench {
  /** Cables a group. `instruction` is what an operator is told. Rejects when nobody can do it. */
  selectGrouping(grouping: Grouping, instruction: string): Promise<void>;
  /**
   * Replaces the decoder with cables for a calibration pass, counted from 0. Relays switch the rig's own
   * patch for that pass, whatever `cables` asks for. Resolves to false when nobody can make this patch.
   */
  patch(pass: number, cables: readonly Cable[], instruction: string): Promise<boolean>;
  /** Puts the decoder back after calibration. */
  unpatch(): Promise<void>;
  /** Every serial command and reply so far, one line each. */
  log(): string[];
  /** Leaves relays in their safe state and closes the ports. Safe to call after any failure. */
  close(): Promise<void>;
}
