import { resolve } from "node:path";
import { DeviceError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import { AudioProcess } from "./audio-process.js";
import { chooseDevices, deviceName, type Wanted } from "./choose-device.js";
import { adviceForMore, hostApiFindings, LIBRARY_VARIABLE, needsLibrary, widthsFor } from "./host-apis.js";
import type { AudioDevice, NumberedDevice, Route, StreamPlan } from "./protocol.js";

export interface StreamRequest extends Wanted {
  sampleRate: number;
  binding?: Route["binding"];
  /** An absolute path. */
  library?: string;
}

/** An audio process whose stream runs. */
export interface Connection {
  child: AudioProcess;
  route: Route;
  device: string;
  duplex: boolean;
  findings: Finding[];
}

const NO_LIVE_AUDIO =
  "Without live audio, play and record with another program: see `ambirig excite` and `ambirig analyze`.";

/** naudiodon comes first, unless the rig wants what only a library has. */
export function routesFor(request: Pick<StreamRequest, "binding" | "library" | "hostApi">): Route[] {
  // The audio process has a working folder of its own.
  const preset = process.env[LIBRARY_VARIABLE];
  const path = request.library ?? (preset ? resolve(preset) : undefined);
  const onlyLibrary = request.library !== undefined || needsLibrary(request.hostApi);
  const binding = request.binding ?? (onlyLibrary ? "library" : undefined);
  const routes: Route[] = [{ binding: "naudiodon" }, { binding: "library", path }];
  return routes.filter((route) => binding === undefined || route.binding === binding);
}

async function release(child: AudioProcess): Promise<void> {
  child.finish();
  await child.stop();
}

/** Adds those that an earlier route has not shown. */
function merge(known: AudioDevice[], found: AudioDevice[]): AudioDevice[] {
  const isNew = ({ name, hostApi }: AudioDevice): boolean =>
    !known.some((other) => other.name === name && other.hostApi === hostApi);
  const added = found.filter(isNew).map(({ name, hostApi, outputCount, inputCount, defaultSampleRate }) => ({
    name,
    hostApi,
    outputCount,
    inputCount,
    defaultSampleRate,
  }));
  return [...known, ...added];
}

const unavailable = (failures: DeviceError[]): DeviceError =>
  new DeviceError(
    failures.find(({ code }) => code !== "audio-unavailable")?.code ?? "audio-unavailable",
    [...failures.map(({ message }) => message), NO_LIVE_AUDIO].join(" "),
  );

/** The devices of every route, and how to get more. One route after the other: probing holds a device. */
export async function surveyAudio(
  signal?: AbortSignal,
): Promise<{ devices: AudioDevice[]; advice: string[] }> {
  const routes = routesFor({});
  const failures = new Map<Route["binding"], DeviceError>();
  let devices: AudioDevice[] = [];
  for (const route of routes) {
    const child = new AudioProcess();
    try {
      devices = merge(devices, (await child.ask({ type: "list", route }, "devices", signal)).devices);
    } catch (error) {
      if (!(error instanceof DeviceError)) throw error;
      failures.set(route.binding, error);
    } finally {
      await release(child);
    }
  }
  if (failures.size === routes.length) throw unavailable([...failures.values()]);
  const noLibrary = failures.get("library");
  return { devices, advice: noLibrary ? [noLibrary.message] : adviceForMore(devices) };
}

function planFor(devices: NumberedDevice[], request: StreamRequest): StreamPlan {
  const { output, input } = chooseDevices(devices, request);
  const { sampleRate, inputCount, outputDevice, inputDevice } = request;
  // The programs of one JACK server share its clock.
  const duplex =
    output === input ||
    outputDevice === inputDevice ||
    [output, input].every(({ hostApi }) => /JACK/.test(hostApi));
  return { output, input, duplex, sampleRate, inputCount, widths: widthsFor(output, input, request) };
}

/** Opens and starts the stream by the first route that has the device. Opening is the only full test of one. */
export async function connect(
  request: StreamRequest,
  routes: Route[],
  signal?: AbortSignal,
): Promise<Connection> {
  const failures: DeviceError[] = [];
  let seen: AudioDevice[] = [];
  for (const route of routes) {
    const child = new AudioProcess();
    try {
      const { devices } = await child.ask({ type: "list", route }, "devices", signal);
      seen = merge(seen, devices);
      const plan = planFor(devices, request);
      const { width } = await child.ask({ type: "open", plan }, "opened", signal);
      child.send({ type: "start" });
      const device = deviceName(plan.output, plan.input);
      return { child, route, device, duplex: plan.duplex, findings: hostApiFindings(plan, width) };
    } catch (error) {
      await release(child);
      const mayBeElsewhere = /^(audio-unavailable|device-not-found|too-few-channels)$/;
      if (!(error instanceof DeviceError) || !mayBeElsewhere.test(error.code)) throw error;
      failures.push(error);
    }
  }
  const refusal = failures.find(({ code }) => code !== "audio-unavailable");
  if (!refusal) throw unavailable(failures);
  // Its message lists what all routes have shown.
  chooseDevices(seen, request);
  throw refusal;
}
