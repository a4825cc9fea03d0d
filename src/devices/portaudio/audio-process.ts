import { type ChildProcess, fork } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { DeviceError, InterruptedError } from "../../errors.js";
import { withFileErrors } from "../../io/file-error.js";
import { packagePath } from "../../package.js";
import type { Reply, Request } from "./protocol.js";

/** Listing probes every device, and some take seconds to answer. */
const OPEN_PATIENCE_SECONDS = 30;
const STREAM_PATIENCE_SECONDS = 8;
const FINISH_PATIENCE_MS = 2000;
/** A process that is stuck inside the kernel outlives even SIGKILL. */
const KILL_PATIENCE_MS = 5000;
const TICKS_PER_SECOND = 4;

const RECONNECT = "Reconnect the interface, close other programs that use it, and try again.";

/** The child process that holds one PortAudio stream. Its first failure ends it and is kept. */
export class AudioProcess {
  /** Underflows and overflows that the driver has admitted to. */
  reportedDropouts = 0;
  private readonly child: ChildProcess;
  private readonly closed: Promise<unknown>;
  private finished: Promise<unknown> | undefined;
  private listener: (reply: Reply) => void = () => undefined;
  private failure: Error | undefined;
  private wake: () => void = () => undefined;

  constructor() {
    // naudiodon writes crash.log into the working folder.
    const cwd = withFileErrors(`make a folder in ${tmpdir()}`, () =>
      mkdtempSync(resolve(tmpdir(), "ambirig-")),
    );
    this.child = fork(packagePath("dist", "devices", "portaudio", "child.js"), [`${process.pid}`, cwd], {
      cwd,
      execArgv: [],
      serialization: "advanced",
      stdio: ["ignore", "pipe", "ignore", "ipc"],
    });
    this.closed = new Promise((done) => this.child.once("close", done)).then(() =>
      rm(cwd, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined),
    );
    this.child.on("message", (reply: Reply) => {
      if (reply.type === "failed") return this.fail(new DeviceError(reply.code, reply.message));
      if (reply.type === "dropout") this.reportedDropouts++;
      else if (!this.failure) this.listener(reply);
      this.wake();
    });
    this.child.on("error", ({ message }) => this.fail(crashError(message)));
    this.child.on("exit", (status, signal) => {
      // Ctrl-C reaches every process of the terminal, and this one may hear of it last.
      this.fail(signal === "SIGINT" ? new InterruptedError() : crashError(signal ?? `exit status ${status}`));
    });
    if (!this.child.stdout) return;
    // naudiodon only prints them.
    createInterface(this.child.stdout).on("line", (line) => {
      if (/status.*(under|over)flow/.test(line)) this.reportedDropouts++;
    });
    // An idle stream must not keep a program alive that never closes it. Each wait has a timer that does.
    for (const handle of [this.child, this.child.channel, this.child.stdout as Socket]) handle?.unref();
  }

  get hasEnded(): boolean {
    return this.failure !== undefined || this.finished !== undefined;
  }

  /** A request fails only when the process has ended, which is reported as that. */
  send(request: Request): void {
    this.child.send(request, () => undefined);
  }

  /** Replies go to `listener` as they come, whether or not anything waits for them. */
  listen(listener: (reply: Reply) => void): void {
    this.listener = listener;
  }

  /** For the requests that have one reply. */
  async ask<T extends Reply["type"]>(
    request: Request,
    type: T,
    signal?: AbortSignal,
  ): Promise<Reply & { type: T }> {
    let answer: Reply | undefined;
    this.listen((reply) => (answer = reply));
    this.send(request);
    const release = this.stopOn(signal);
    await this.until(() => answer?.type === type, OPEN_PATIENCE_SECONDS).finally(release);
    return answer as Reply & { type: T };
  }

  /** Waits for a condition that replies fulfil. Rejects with the failure of the process, or when it hangs. */
  async until(condition: () => boolean, patienceSeconds = STREAM_PATIENCE_SECONDS): Promise<void> {
    // Ticks rather than the clock: a pause of this process is no fault of the other.
    let ticks = 0;
    const watchdog = setInterval(() => {
      if (++ticks < patienceSeconds * TICKS_PER_SECOND) return;
      const message = `The audio driver did not respond for ${patienceSeconds} s, and was stopped. ${RECONNECT}`;
      this.fail(new DeviceError("audio-hung", message));
    }, 1000 / TICKS_PER_SECOND);
    try {
      while (!this.failure && !condition()) await new Promise<void>((woken) => (this.wake = woken));
    } finally {
      clearInterval(watchdog);
    }
    if (this.failure) throw this.failure;
  }

  /** Silences the outputs the moment `signal` aborts, until the returned function is called. */
  stopOn(signal: AbortSignal | undefined): () => void {
    const interrupt = (): void => this.fail(new InterruptedError());
    if (signal?.aborted) interrupt();
    signal?.addEventListener("abort", interrupt);
    return () => signal?.removeEventListener("abort", interrupt);
  }

  /**
   * Lets the last of the output play and closes the stream properly, while the caller goes on.
   * A sound server can stall when a client just vanishes.
   */
  finish(): void {
    if (this.hasEnded) return;
    this.send({ type: "finish" });
    this.finished = this.closedWithin(FINISH_PATIENCE_MS).then(() => this.child.kill("SIGKILL"));
  }

  /** Silences the outputs at once, unless they are finishing, and resolves when the device is free again. */
  async stop(): Promise<void> {
    if (this.finished) await this.finished;
    this.fail(new InterruptedError("The audio interface was closed."));
    await this.closedWithin(KILL_PATIENCE_MS);
  }

  private closedWithin(patienceMs: number): Promise<unknown> {
    let timer: NodeJS.Timeout;
    const late = new Promise((resolve) => (timer = setTimeout(resolve, patienceMs)));
    return Promise.race([this.closed, late]).finally(() => clearTimeout(timer));
  }

  private fail(failure: Error): void {
    this.failure ??= failure;
    this.child.kill("SIGKILL");
    this.wake();
  }
}

function crashError(how: string): DeviceError {
  return new DeviceError(
    "audio-crashed",
    `The audio process crashed (${how}). The outputs are silent. ${RECONNECT}`,
  );
}
