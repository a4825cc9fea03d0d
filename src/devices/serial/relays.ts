import { DeviceError } from "../../errors.js";
import type { RelayBoardConfig } from "../../rig/bench-schema.js";
import { type Bytes, endOfMatch, showBytes } from "./bytes.js";
import { type Link, pause } from "./link.js";

/** Boards drop a frame that comes within 100 ms of the last. */
const LCUS_GAP_SECONDS = 0.12;
const LCUS_QUERY = "\xff";

/** An LCUS or Numato board. Relays count from 1. Nothing here is interrupted half-way. */
export class RelayBoard {
  /** A relay is absent while its state is unknown. */
  private readonly states = new Map<number, boolean>();
  /** A Numato board can be read back, and so can some LCUS boards. */
  private answers = false;

  constructor(
    private readonly link: Link,
    private readonly config: RelayBoardConfig,
  ) {}

  async start(): Promise<void> {
    if (this.config.type === "numato") {
      // Ends whatever half-typed line an earlier program left behind.
      await this.askNumato("");
      this.answers = true;
      return this.makeSafe();
    }
    // The frames that follow give a board the time to answer, so a mute one costs no wait.
    await this.sendLcus(LCUS_QUERY);
    await this.makeSafe();
    if (this.link.take() === "") return;
    const found = await this.readLcus().catch((error: DeviceError) => {
      if (error.code !== "serial-timeout") throw error;
    });
    if (!found) return;
    this.answers = true;
    found.slice(0, this.config.relayCount).forEach((on, i) => this.states.set(i + 1, on));
    await this.makeSafe();
  }

  safeState(relay: number): boolean {
    return this.config.safeOn.includes(relay);
  }

  /** Off before on. One stuck relay does not keep the others from their safe state; a dead board does. */
  async makeSafe(): Promise<void> {
    const relays = Array.from({ length: this.config.relayCount }, (_, i) => i + 1);
    let stuck: DeviceError | undefined;
    for (const relay of relays.sort((a, b) => Number(this.safeState(a)) - Number(this.safeState(b)))) {
      await this.set(relay, this.safeState(relay)).catch((error: unknown) => {
        if (!(error instanceof DeviceError) || error.code !== "serial-error") throw error;
        stuck ??= error;
      });
    }
    if (stuck) throw stuck;
  }

  async set(relay: number, on: boolean): Promise<void> {
    if (this.states.get(relay) === on) return;
    this.states.delete(relay);
    if (this.config.type === "lcus") {
      const frame = [0xa0, relay, Number(on)];
      await this.sendLcus(String.fromCharCode(...frame, (frame[0] + frame[1] + frame[2]) % 256));
    } else await this.askNumato(`relay ${word(on)} ${numatoDigit(relay)}`);
    if (this.answers && (await this.read([relay]))[0] !== on) {
      throw this.link.fault(
        "serial-error",
        `left relay ${relay} ${word(!on)} when told to switch it ${word(on)}. Check its relayCount and power.`,
      );
    }
    this.states.set(relay, on);
  }

  /** Rejects if the board has gone or, where it can tell, has let go of its relays. */
  async check(): Promise<void> {
    await this.link.check();
    const held = [...this.states].flatMap(([relay, on]) => (on ? [relay] : []));
    if (!this.answers || held.length === 0) return;
    const released = (await this.read(held)).indexOf(false);
    if (released < 0) return;
    this.states.clear();
    throw this.link.fault(
      "serial-reset",
      `has let go of relay ${held[released]}, so it must have restarted. Check its power supply and USB cable.`,
    );
  }

  private async read(relays: number[]): Promise<boolean[]> {
    if (this.config.type === "lcus")
      return this.readLcus().then((all) => relays.map((relay) => all[relay - 1]));
    const states: boolean[] = [];
    for (const relay of relays) states.push(await this.readNumato(relay));
    return states;
  }

  private async sendLcus(bytes: Bytes): Promise<void> {
    await this.link.send(bytes);
    await pause(LCUS_GAP_SECONDS);
  }

  private async readLcus(): Promise<boolean[]> {
    this.link.take();
    await this.sendLcus(LCUS_QUERY);
    const isWhole = (reply: Bytes): boolean => lcusStates(reply).length >= this.config.relayCount;
    const what = `give the states of ${this.config.relayCount} relays`;
    return lcusStates(await this.link.receive((reply) => (isWhole(reply) ? reply.length : 0), { what }));
  }

  private async readNumato(relay: number): Promise<boolean> {
    const command = `relay read ${numatoDigit(relay)}`;
    const reply = await this.askNumato(command);
    const state = /\b(on|off)\s*>$/.exec(reply)?.[1];
    if (state) return state === "on";
    throw this.link.fault(
      "serial-error",
      `answered ${showBytes(reply)} to "${command}", not on or off. Check its type and relayCount.`,
    );
  }

  /** The board echoes the command, answers, and prompts. A prompt before the echo is an old one. */
  private async askNumato(command: string): Promise<string> {
    this.link.take();
    await this.link.send(`${command}\r`);
    const reply = new RegExp(`${command}[^>]*>`);
    const what = command ? `answer "${command}"` : "show its prompt";
    return this.link.receive((text) => endOfMatch(reply, text), { what });
  }
}

/** From relay 1 on. By other people's drivers, some boards send a line "CH1: ON" each, and some a byte. */
function lcusStates(reply: Bytes): boolean[] {
  if ([...reply].every((byte) => byte <= "\x01")) return [...reply].map((byte) => byte === "\x01");
  const lines = new Map(
    [...reply.matchAll(/CH(\d+): ?(ON|OFF)/g)].map(([, relay, state]) => [Number(relay), state]),
  );
  const states: boolean[] = [];
  while (lines.has(states.length + 1)) states.push(lines.get(states.length + 1) === "ON");
  return states;
}

const word = (on: boolean): string => (on ? "on" : "off");

/** One character: 0 to 9, then capital letters. `relay on 12` would switch relay 1. */
const numatoDigit = (relay: number): string => (relay - 1).toString(36).toUpperCase();
