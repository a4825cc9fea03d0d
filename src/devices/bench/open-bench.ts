import { InputError } from "../../errors.js";
import type { Action, Setting } from "../../rig/bench-schema.js";
import type { Cable, Rig } from "../../rig/rig.js";
import { type Grouping, groupingsOf } from "../../rig/wiring.js";
import type { SimulatedControls } from "../audio/audio-interface.js";
import { Controllers } from "../serial/controllers.js";
import type { Operator } from "../serial/operator.js";
import type { Bench } from "./bench.js";

export interface BenchOptions {
  simulated?: SimulatedControls;
  operator?: Operator;
  signal?: AbortSignal;
}

export interface ControlledBench extends Bench {
  /** The knob's travel, when a motor or the simulation can turn it. */
  readonly knobTravel: { min: number; max: number } | undefined;
  turnKnob(position: number): Promise<void>;
  applySetting(setting: Setting): Promise<void>;
  /** Call after a take: rejects if a controller was unplugged or restarted meanwhile. */
  check(): Promise<void>;
}

/** Each job goes to the controllers that the rig gives it, else to the simulation, else to the operator. */
export async function openBench(rig: Rig, options: BenchOptions = {}): Promise<ControlledBench> {
  const controllers = new Controllers(rig.bench, options.signal);
  try {
    await controllers.start();
  } catch (error) {
    await controllers.close().catch(() => {});
    throw error;
  }
  return new OpenBench(rig, controllers, options);
}

const actionsOf = (list: { actions: Action[] }[]): Action[] => list.flatMap(({ actions }) => actions);

class OpenBench implements ControlledBench {
  readonly knobTravel: ControlledBench["knobTravel"];
  private patchedBy: "controllers" | "simulation" | "operator" | undefined;
  private setting: Setting | undefined;

  constructor(
    private readonly rig: Rig,
    private readonly controllers: Controllers,
    private readonly options: BenchOptions,
  ) {
    const { min = 0, max = 1, controller } = rig.bench.knob ?? {};
    this.knobTravel = controller !== undefined || options.simulated ? { min, max } : undefined;
  }

  async selectGrouping(grouping: Grouping, instruction: string): Promise<void> {
    const { groups } = this.rig.bench;
    const sides = ["outputGroup", "inputGroup"] as const;
    const matching = groups.filter((entry) =>
      sides.every((side) => !entry[side] || entry[side] === grouping[side]),
    );
    await this.check();
    for (const { position } of matching) {
      if (position === undefined) continue;
      await this.moveMicrophones(position);
      // So that a motor can be tried without a sound.
      this.options.simulated?.setGrouping(grouping);
    }
    await this.controllers.run(actionsOf(matching), actionsOf(groups));

    const all = groupingsOf(this.rig);
    const cabled = (side: keyof Grouping): boolean =>
      all.every((other) => other[side] === grouping[side]) ||
      matching.some((entry) => this.rig.kind === "chain" || entry[side]);
    if (matching.length > 0 && sides.every(cabled)) return;
    if (this.options.simulated) this.options.simulated.setGrouping(grouping);
    else if (all.length > 1) {
      const byMotor = this.rig.kind === "field" ? "a motor under knob, or " : "";
      await this.ask(instruction, `add ${byMotor}relays for it under groups`);
    }
  }

  /** The rig's one motor carries them, and turns no knob. */
  private moveMicrophones(position: number): Promise<void> {
    const knob = this.rig.bench.knob!;
    const { operator } = this.options;
    const home = `Move the microphones by hand to the end of their travel at ${knob.min}.`;
    return this.controllers.turnKnob(
      knob,
      knob.controller!,
      position,
      operator && { ask: () => operator.ask(home) },
    );
  }

  async patch(pass: number, cables: readonly Cable[], instruction: string): Promise<boolean> {
    const { patches } = this.rig.bench;
    const { simulated, operator } = this.options;
    await this.check();
    if (patches.length > 0) {
      if (pass >= patches.length) return false;
      this.patchedBy = "controllers";
      await this.controllers.run(patches[pass].actions, actionsOf(patches));
    } else if (simulated) {
      this.patchedBy = "simulation";
      simulated.setPatch(cables);
    } else if (operator) {
      this.patchedBy = "operator";
      await operator.ask(instruction);
    }
    return this.patchedBy !== undefined;
  }

  async unpatch(): Promise<void> {
    const { patches, unpatch } = this.rig.bench;
    const by = this.patchedBy;
    this.patchedBy = undefined;
    if (by === "controllers") await this.controllers.run(unpatch, actionsOf(patches));
    if (by === "simulation") this.options.simulated?.setPatch(undefined);
    if (by === "operator")
      await this.options.operator?.ask("Take the patch cables out and connect the decoder.");
  }

  async turnKnob(position: number): Promise<void> {
    if (!this.knobTravel) return this.ask(`Turn the knob to ${position}.`, "give the knob a controller");
    const { min, max } = this.knobTravel;
    if (!(position >= min && position <= max)) {
      throw new InputError(
        "beyond-travel",
        `Position ${position} is beyond the knob's travel. Use ${min} to ${max}, or set knob.min and knob.max.`,
      );
    }
    const { knob } = this.rig.bench;
    if (knob?.controller === undefined) this.options.simulated?.setKnob((position - min) / (max - min));
    else await this.controllers.turnKnob(knob, knob.controller, position, this.options.operator);
  }

  async applySetting(setting: Setting): Promise<void> {
    const { name, position, nfc, instruction, actions } = setting;
    const byHand: string[] = [];
    await this.controllers.run(actions, actionsOf(this.rig.bench.settings));
    if (position !== undefined) {
      if (this.knobTravel) await this.turnKnob(position);
      else if (position !== this.setting?.position) byHand.push(`Turn the knob to ${position}.`);
    }
    if (nfc !== undefined && actions.length === 0) {
      if (this.options.simulated) this.options.simulated.setNfc(nfc);
      else if (nfc !== this.setting?.nfc) byHand.push(`Switch NFC ${nfc ? "on" : "off"}.`);
    }
    if (instruction) byHand.push(instruction);
    const named = position !== undefined || nfc !== undefined || instruction || actions.length > 0;
    if (!named) byHand.push("Set the decoder to it.");
    if (byHand.length > 0) await this.ask(`Setting "${name}": ${byHand.join(" ")}`, "let a controller do it");
    this.setting = setting;
  }

  check(): Promise<void> {
    return this.controllers.check();
  }

  log(): string[] {
    return [...this.controllers.log];
  }

  close(): Promise<void> {
    return this.controllers.close();
  }

  private async ask(instruction: string, otherwise: string): Promise<void> {
    if (this.options.operator) return this.options.operator.ask(instruction);
    throw new InputError(
      "needs-operator",
      `Nobody is at a terminal to do this. ${instruction} Run the command on a terminal, or ${otherwise}.`,
    );
  }
}
