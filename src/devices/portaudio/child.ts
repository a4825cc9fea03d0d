// The audio process. It serves one stream, and is always ended by SIGKILL: a clean exit can hang.
import { rmSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { AmbirigError, DeviceError, messageOf } from "../../errors.js";
import type { Binding, OpenStream } from "./binding.js";
import { deviceName } from "./choose-device.js";
import { Player } from "./player.js";
import type { Reply, Request, Route, StreamPlan } from "./protocol.js";

const [parentPid, scratchFolder] = process.argv.slice(2);

// A driver may block this thread for good, so another one watches for the parent's death as well.
const WATCH_PARENT = `setInterval(() => process.ppid === ${Number(parentPid)} || process.kill(process.pid, "SIGKILL"), 250)`;
new Worker(WATCH_PARENT, { eval: true, env: {} });

function die(): void {
  try {
    rmSync(scratchFolder, { recursive: true, force: true });
  } finally {
    process.kill(process.pid, "SIGKILL");
  }
}

// A reply fails only when the parent is gone.
const reply = (message: Reply): void => void process.send?.(message, () => undefined);

function fail(error: unknown): void {
  if (error instanceof AmbirigError)
    return reply({ type: "failed", code: error.code, message: error.message });
  const message = `The audio driver failed (${messageOf(error)}). Check that the interface is still connected.`;
  reply({ type: "failed", code: "device-failed", message });
}

let binding: Binding;
let player: Player;
let stream: OpenStream | undefined;

/** Only one of the two is ever loaded: their copies of PortAudio have the same name. */
async function list(route: Route): Promise<void> {
  binding =
    route.binding === "library"
      ? await (await import("./library.js")).libraryBinding(route.path)
      : (await import("./naudiodon.js")).naudiodonBinding();
  reply({ type: "devices", devices: await binding.devices() });
}

async function open(plan: StreamPlan): Promise<void> {
  let reason = "";
  for (const width of plan.widths) {
    player = new Player(plan, width, reply);
    try {
      stream = await binding.open(plan, width, player);
      return reply({ type: "opened", width });
    } catch (error) {
      if (error instanceof AmbirigError) throw error;
      reason = messageOf(error);
    }
  }
  await binding.release?.();
  throw openError(reason, plan);
}

function openError(reason: string, { output, input, sampleRate }: StreamPlan): DeviceError {
  if (!/sample rate/i.test(reason)) {
    const fix = "Close other programs that use it, or try another hostApi.";
    return new DeviceError(
      "device-failed",
      `"${deviceName(output, input)}" cannot be opened (${reason}). ${fix}`,
    );
  }
  const device = [output, input].find((each) => each.defaultSampleRate !== sampleRate) ?? output;
  return new DeviceError(
    "unsupported-rate",
    `"${deviceName(device, device)}" cannot run at ${sampleRate} Hz; its default is ${device.defaultSampleRate} Hz. ` +
      "Change the rig's sampleRate, or the device's own rate.",
  );
}

async function finish(): Promise<void> {
  if (stream) await player.fade();
  await stream?.close();
  await binding.release?.();
}

process.on("disconnect", die);
process.on("uncaughtException", fail);
process.on("message", (request: Request) => {
  switch (request.type) {
    case "list":
      return void list(request.route).catch(fail);
    case "open":
      return void open(request.plan).catch(fail);
    case "start":
      return void stream?.start().catch(fail);
    case "play":
      return player.begin(request.play);
    case "signal":
      return player.add(request.channels);
    case "fade":
      return void player.fade();
    case "finish":
      return void finish().then(die, die);
  }
});
