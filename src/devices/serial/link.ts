import { setTimeout as sleep } from "node:timers/promises";
import type { SerialPort } from "serialport";
import { DeviceError, InterruptedError, messageOf } from "../../errors.js";
import type { ControllerConfig } from "../../rig/bench-schema.js";
import { type Bytes, showBytes } from "./bytes.js";

/** A device that talks without end must not fill the memory. */
const KEPT_BYTES = 65_536;
/** How often a wait for a reply makes sure that the port is still there. */
const WATCH_MS = 500;
const FRAMING_8N1 = { dataBits: 8, parity: "none", stopBits: 1 } as const;

interface Wait {
  /** Completes "did not …" in the message for a timeout. */
  what: string;
  /** Beyond the controller's `timeoutSeconds`. */
  extraSeconds?: number;
  signal?: AbortSignal;
}

/** A pause that Ctrl-C cuts short. */
export async function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(1000 * seconds, undefined, { signal }).catch(() => {
    throw new InterruptedError();
  });
}

/** One open port: logged writes, and replies that may come late, in pieces or never. */
export class Link {
  private received: Bytes = "";
  private lost: DeviceError | undefined;
  private wake = (): void => {};

  private constructor(
    private readonly config: ControllerConfig,
    private readonly port: SerialPort,
    private readonly log: string[],
  ) {
    port.on("data", (data: Buffer) => {
      this.received = (this.received + data.toString("latin1")).slice(-KEPT_BYTES);
      this.wake();
    });
    port.on("error", () => this.lose());
    port.on("close", (error: unknown) => error && this.lose());
  }

  static async open(config: ControllerConfig, log: string[]): Promise<Link> {
    const { dataBits, parity, stopBits } = config.type === "plain" ? config : FRAMING_8N1;
    try {
      const { SerialPort } = await import("serialport");
      const { port: path, baudRate } = config;
      const port = new SerialPort({ path, baudRate, dataBits, parity, stopBits, autoOpen: false });
      await new Promise<void>((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));
      const link = new Link(config, port, log);
      link.note("-", `opened ${path} at ${baudRate} baud`);
      return link;
    } catch (error) {
      throw new DeviceError("serial-open", `${subjectOf(config)} cannot be opened: ${whyNotOpen(error)}`);
    }
  }

  /** A logged error. The sentence goes on from the controller's name. */
  fault(code: string, sentence: string): DeviceError {
    this.note("!", sentence);
    return new DeviceError(code, `${subjectOf(this.config)} ${sentence}`);
  }

  /** Resolves once the bytes have left. */
  async send(bytes: Bytes): Promise<void> {
    if (this.lost) throw this.lost;
    this.note(">", showBytes(bytes));
    this.port.write(Buffer.from(bytes, "latin1"));
    await this.check();
  }

  /** Rejects if the port is gone. A hung-up port may read as empty for ever, but it cannot be drained. */
  async check(): Promise<void> {
    let drained = false;
    // An empty write is called back after all earlier ones.
    this.port.write(Buffer.alloc(0), () =>
      this.port.drain((error) => {
        if (error) this.lose();
        drained = true;
        this.wake();
      }),
    );
    await this.until(() => drained, { what: "take any data" });
  }

  /** Takes the input up to the length that `endOf` gives, as soon as that is more than 0. */
  async receive(endOf: (received: Bytes) => number, wait: Wait): Promise<Bytes> {
    const watch = setInterval(() => this.port.drain((error) => error && this.lose()), WATCH_MS);
    await this.until(() => endOf(this.received) > 0, wait).finally(() => clearInterval(watch));
    return this.take(endOf(this.received));
  }

  takeLines(): Bytes {
    return this.take(this.received.lastIndexOf("\n") + 1);
  }

  /** Takes what has come unasked, so that it is never mistaken for the next reply. */
  take(length = this.received.length): Bytes {
    const taken = this.received.slice(0, length);
    this.received = this.received.slice(length);
    if (taken) this.note("<", showBytes(taken));
    return taken;
  }

  async close(): Promise<void> {
    this.take();
    if (this.port.isOpen) await new Promise((resolve) => this.port.close(resolve));
  }

  private async until(done: () => boolean, { what, extraSeconds = 0, signal }: Wait): Promise<void> {
    const seconds = this.config.timeoutSeconds + extraSeconds;
    let late = false;
    const wake = (): void => this.wake();
    const timer = setTimeout(() => {
      late = true;
      wake();
    }, 1000 * seconds);
    signal?.addEventListener("abort", wake);
    try {
      for (;;) {
        if (signal?.aborted) throw new InterruptedError();
        if (this.lost) throw this.lost;
        if (done()) return;
        if (late) throw this.timeout(what, seconds);
        await new Promise<void>((resolve) => (this.wake = resolve));
      }
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
    }
  }

  private timeout(what: string, seconds: number): DeviceError {
    const heard = this.take();
    return this.fault(
      "serial-timeout",
      `did not ${what} within ${Number(seconds.toFixed(1))} s; it sent ${heard ? showBytes(heard) : "nothing"}. ` +
        `Check its power, its port and its baudRate (${this.config.baudRate}), or raise its timeoutSeconds.`,
    );
  }

  private lose(): void {
    this.lost ??= this.fault("serial-unplugged", "was unplugged or lost its power. Connect it again.");
    this.wake();
  }

  private note(mark: string, text: string): void {
    this.log.push(`${new Date().toISOString()} ${JSON.stringify(this.config.name)} ${mark} ${text}`);
  }
}

const subjectOf = ({ name, port }: ControllerConfig): string => `Controller "${name}" on ${port}`;

function whyNotOpen(error: unknown): string {
  const message = messageOf(error).split("\n")[0];
  if (/no such file|not found/i.test(message))
    return "there is no such port. Plug it in, or pick a port from `ambirig devices`.";
  if (/lock|busy|access denied/i.test(message)) return "another program is using it. Close that program.";
  if (/permission/i.test(message))
    return "permission denied. On Linux, join the dialout group and log in again.";
  return `${message.replace(/^Error:? /, "")}. Pick a port from \`ambirig devices\`.`;
}
