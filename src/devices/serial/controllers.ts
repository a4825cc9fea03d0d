import { DeviceError, InputError, throwIfInterrupted } from "../../errors.js";
import {
  type Action,
  type BenchConfig,
  type ControllerConfig,
  controllerNamed,
  type KnobConfig,
} from "../../rig/bench-schema.js";
import type { Operator } from "./operator.js";
import { GrblKnob } from "./grbl.js";
import { Link, pause } from "./link.js";
import { sendCommand } from "./plain.js";
import { RelayBoard } from "./relays.js";

/** Relay contacts bounce for some milliseconds after the board has answered. */
const CONTACT_SECONDS = 0.05;

/**
 * A rig's serial controllers. Relay boards open at the start, since their state is part of every
 * measurement; the others on first use, since opening a GRBL board makes it forget its position.
 */
export class Controllers {
  readonly log: string[] = [];
  private readonly links = new Map<ControllerConfig, Link>();
  private readonly boards = new Map<ControllerConfig, RelayBoard>();
  private motor: GrblKnob | undefined;

  constructor(
    private readonly config: BenchConfig,
    private readonly signal?: AbortSignal,
  ) {}

  async start(): Promise<void> {
    for (const config of this.config.controllers) {
      if (config.type !== "lcus" && config.type !== "numato") continue;
      throwIfInterrupted(this.signal);
      const board = new RelayBoard(await this.linkTo(config), config);
      await board.start();
      this.boards.set(config, board);
    }
  }

  /**
   * Runs `actions` in order. Relays that only their `alternatives` name go to their safe state first, so
   * that the outcome does not depend on what came before, and two outputs are never joined.
   */
  async run(actions: Action[], alternatives: Action[] = []): Promise<void> {
    const wanted = actions.flatMap((action) => this.switchesOf(action));
    for (const { board, relay } of alternatives.flatMap((action) => this.switchesOf(action))) {
      if (wanted.some((other) => other.board === board && other.relay === relay)) continue;
      throwIfInterrupted(this.signal);
      await board.set(relay, board.safeState(relay));
    }
    for (const action of actions) {
      throwIfInterrupted(this.signal);
      const config = this.named(action.controller);
      if (config.type === "plain") await sendCommand(await this.linkTo(config), config, action, this.signal);
      for (const { board, relay, on } of this.switchesOf(action)) await board.set(relay, on);
      await pause(action.waitSeconds ?? 0, this.signal);
    }
    if (this.boards.size > 0) await pause(CONTACT_SECONDS, this.signal);
  }

  async turnKnob(knob: KnobConfig, controller: string, position: number, operator?: Operator): Promise<void> {
    if (!this.motor) {
      if (knob.homing === "operator" && !operator) {
        throw new InputError(
          "needs-operator",
          `The motor does not know where the knob stands, and nobody is at a terminal to turn it to ${knob.min}. ` +
            "Run this on a terminal, or set knob.homing to switch, or to none if the knob stands there now.",
        );
      }
      const link = await this.linkTo(this.named(controller));
      const motor = new GrblKnob(link, knob, this.signal);
      await motor.start(() => operator?.ask(`Turn the knob by hand to its end at ${knob.min}.`));
      this.motor = motor;
    }
    await this.motor.moveTo(position);
  }

  async check(): Promise<void> {
    for (const link of this.links.values()) await link.check();
    for (const board of this.boards.values()) await board.check();
    await this.motor?.check();
  }

  /** Tries every board whatever the others do, and then rejects if one is not known to be safe. */
  async close(): Promise<void> {
    const failures: DeviceError[] = [];
    for (const [{ name }, board] of this.boards) {
      await board.makeSafe().catch((error: DeviceError) => {
        const message = `${error.message} The relays of "${name}" may not be in their safe state: look at them.`;
        failures.push(new DeviceError(error.code, message));
      });
    }
    await Promise.all([...this.links.values()].map((link) => link.close()));
    this.boards.clear();
    this.links.clear();
    if (failures.length > 0) {
      throw new DeviceError(failures[0].code, failures.map(({ message }) => message).join(" "));
    }
  }

  /** Off before on: break before make. */
  private switchesOf({ controller, on = [], off = [] }: Action) {
    const board = this.boards.get(this.named(controller));
    return board ? [...off, ...on].map((relay) => ({ board, relay, on: on.includes(relay) })) : [];
  }

  private named(name: string): ControllerConfig {
    const config = controllerNamed(this.config, name);
    if (!config) throw new InputError("bad-rig", `No controller is named "${name}". Add it to controllers.`);
    return config;
  }

  private async linkTo(config: ControllerConfig): Promise<Link> {
    const link = this.links.get(config) ?? (await Link.open(config, this.log));
    this.links.set(config, link);
    return link;
  }
}
