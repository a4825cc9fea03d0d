import { round } from "../../dsp/units.js";
import type { KnobConfig } from "../../rig/bench-schema.js";
import { endOfMatch, showBytes } from "./bytes.js";
import { type Link, pause } from "./link.js";

// Protocol: Grbl 1.1's interface description, and its tables of error and alarm codes.
const SOFT_RESET = "\x18";
const STATUS_QUERY = "?";
const FEED_HOLD = "!";
const BANNER = /Grbl\S* \d/;
/** Ends a reply. Status reports and messages in brackets may come before it. */
const LAST_LINE = /(^ok|^error:.*|^ALARM:.*|Grbl\S* \d.*)\r?\n/m;
const BOOT_SECONDS = 2;
const HOMING_SECONDS = 60;
/** How many times its own length a move may take. */
const PATIENCE = 4;
const DEFAULT_BACKLASH_OF_TRAVEL = 0.05;

// Numbers in the reply to `$$`. The last two are X's, and Y's and Z's follow.
const [HOMING_ON, HOMING_DOWNWARDS, HOMING_SPEED, TOP_SPEED, ACCELERATION] = [22, 23, 25, 110, 120];
const AXES = "XYZ";

const ADVICE: Record<string, string> = {
  "error:5": "Homing is off in its settings: send it $22=1, or set knob.homing to operator.",
  "error:9": "It is locked until it is homed: set knob.homing to switch or operator, or send it $22=0.",
  "ALARM:1": "It hit a limit switch. Keep knob.min and knob.max inside the switches.",
  "ALARM:2": "The move is beyond its soft limits. Narrow knob.min and knob.max, or raise its $130 to $132.",
  "ALARM:3":
    "It was reset in motion, so the position is lost. Run again with knob.homing switch or operator.",
  "ALARM:8": "It could not leave the limit switch. Check the switch's wiring, or raise its $27.",
  "ALARM:9":
    "It did not find the limit switch. Check the switch's wiring, and that its $130 to $132 cover the travel.",
};

/** A stepper on the knob. Positions are G-code units; the knob always arrives from below. */
export class GrblKnob {
  private position: number;
  /** Whether the last move went up, so that the play is already taken up. */
  private rising = false;
  private readonly settings = new Map<number, number>();

  constructor(
    private readonly link: Link,
    private readonly knob: KnobConfig,
    private readonly signal?: AbortSignal,
  ) {
    this.position = knob.min;
  }

  /**
   * Resets the board, which stops any move, and finds out where the knob stands: at a limit switch, or at
   * `min`, where `placeByHand` has a person put it.
   */
  async start(placeByHand: () => Promise<void> | undefined): Promise<void> {
    // Opening the port resets most boards, and their boot loader swallows this; the others need it.
    await this.link.send(SOFT_RESET);
    const wait = { what: "greet with GRBL's banner", extraSeconds: BOOT_SECONDS, signal: this.signal };
    const greeting = await this.link.receive((text) => (BANNER.test(text) ? text.length : 0), wait);
    // A board that resets twice greets twice.
    await pause(0.25, this.signal);
    const locked = (greeting + this.link.take()).includes("to unlock");
    const { homing, axis, min } = this.knob;
    // It is answered at once, and so before the settings.
    if (homing === "none") await this.link.send(STATUS_QUERY);
    const reply = await this.command("$$");
    for (const [, key, value] of reply.matchAll(/^\$(\d+)=([\d.]+)/gm))
      this.settings.set(Number(key), Number(value));

    if (homing === "operator") {
      await placeByHand();
      if (locked) await this.command("$X");
    } else if (homing !== "none") await this.home(homing === "switch-at-max");
    else if (locked && this.settings.get(HOMING_ON) !== 1) {
      throw this.link.fault(
        "serial-error",
        `is locked by an alarm, as after a reset in motion (ALARM:3), so the knob may not stand at ${min}. ` +
          `Run once with knob.homing: operator, or turn the knob to ${min} and send it $X.`,
      );
    }
    // A board that was not restarted by the opening of its port still knows how far an earlier run has turned it.
    const turned = Number(/MPos:([-\d.,]+)/.exec(reply)?.[1].split(",")[AXES.indexOf(axis)] ?? 0);
    if (homing === "none" && turned !== 0) {
      throw this.link.fault(
        "serial-error",
        `has turned ${turned} since it was switched on, so the knob may not stand at ${min}. ` +
          `Set knob.homing to operator, or turn the knob to ${min} and restart the board.`,
      );
    }
    await this.command("G21 G90 G94");
    await this.command(`G92 ${axis}${round(this.position, 4)}`);
  }

  /** Resolves when the motor has stopped. The caller keeps `position` within the travel. */
  async moveTo(position: number): Promise<void> {
    const { min, max, backlash = DEFAULT_BACKLASH_OF_TRAVEL * (max - min) } = this.knob;
    const runUp = Math.max(min, position - backlash);
    const playTakenUp = this.rising && position >= this.position;
    if (!playTakenUp && runUp < this.position) await this.travel(runUp);
    if (position !== this.position) await this.travel(position);
  }

  /** Rejects if the board has gone, restarted or raised an alarm since the last move. */
  async check(): Promise<void> {
    await this.command("G4 P0.01");
  }

  /** Homing drives on until it meets the switch, so the board and the rig must agree on where that is. */
  private async home(atMax: boolean): Promise<void> {
    const { min, max, axis } = this.knob;
    const refuse = (sentence: string): Error =>
      this.link.fault("serial-error", `${sentence} Nothing was moved.`);
    if (this.settings.get(HOMING_ON) === 0) throw refuse(`cannot home. ${ADVICE["error:5"]}`);
    const mask = this.settings.get(HOMING_DOWNWARDS);
    if (mask === undefined)
      throw refuse("does not say which way it homes ($23). Set knob.homing to operator.");
    const bit = 1 << AXES.indexOf(axis);
    if (((mask & bit) === 0) !== atMax) {
      const [wanted, found, other] = atMax ? ["max", "min", "switch"] : ["min", "max", "switch-at-max"];
      throw refuse(
        `would home towards the knob's ${found} ($23=${mask}), but the rig has the switch at ${wanted}. ` +
          `If it is at ${wanted}, send it $23=${mask ^ bit}; if it is at ${found}, set knob.homing to ${other}.`,
      );
    }
    const seekSeconds = (60 * (max - min)) / (this.settings.get(HOMING_SPEED) || Infinity);
    await this.move("$H", HOMING_SECONDS + 2 * seekSeconds);
    this.position = atMax ? max : min;
  }

  private async travel(to: number): Promise<void> {
    const { axis, feedPerMinute } = this.knob;
    const ofAxis = (first: number): number => this.settings.get(first + AXES.indexOf(axis)) || Infinity;
    const feed = Math.min(feedPerMinute, ofAxis(TOP_SPEED));
    const distance = Math.abs(to - this.position);
    const rampSeconds = Math.min(
      feed / 60 / ofAxis(ACCELERATION),
      2 * Math.sqrt(distance / ofAxis(ACCELERATION)),
    );
    await this.move(`G1 ${axis}${round(to, 4)} F${feed}`, PATIENCE * ((60 * distance) / feed + rampSeconds));
    this.rising = to > this.position;
    this.position = to;
  }

  private async move(line: string, seconds: number): Promise<void> {
    try {
      await this.command(line, seconds);
      // A move's `ok` only means that it is queued. A dwell is answered once the queue is empty.
      await this.command("G4 P0.01", seconds);
    } catch (error) {
      // Homing ignores a feed hold.
      const stop = line === "$H" ? SOFT_RESET : FEED_HOLD;
      await this.link.send(stop).catch(() => {});
      throw error;
    }
  }

  /** Resolves to all that the board has said since the last command. */
  private async command(line: string, extraSeconds = 0): Promise<string> {
    // A board that has restarted would run the command from a wrong zero, so look before sending.
    const unasked = this.link.takeLines();
    this.refuseFaults(unasked, "while it should have been idle");
    // LF alone: CR LF would earn two `ok`s.
    await this.link.send(`${line}\n`);
    const wait = { what: `answer ${showBytes(line)}`, extraSeconds, signal: this.signal };
    const reply = await this.link.receive((text) => endOfMatch(LAST_LINE, text), wait);
    this.refuseFaults(reply, `after ${showBytes(line)}`);
    return unasked + reply;
  }

  private refuseFaults(reply: string, when: string): void {
    if (BANNER.test(reply)) {
      throw this.link.fault(
        "serial-reset",
        `restarted ${when}, so the knob's position is lost. Check its power supply and USB cable.`,
      );
    }
    const [code] = /^(error|ALARM):[ -~]*/m.exec(reply) ?? [];
    if (code === undefined) return;
    const advice = ADVICE[code] ?? "Look the code up in GRBL's manual.";
    throw this.link.fault("serial-error", `reported ${showBytes(code)} ${when}. ${advice}`);
  }
}
