// A live audio path without a sound card: naudiodon → PortAudio → ALSA → JACK → AmbDec, and back.
import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

/** For `describe.skipIf(missing(JACK_TOOLS))`. */
export const JACK_TOOLS = {
  jackd: "jackd2 libasound2-plugins libportaudio2",
  ambdec_cli: "ambdec libasound2-plugins",
};

/** The ports of rigs/ambdec-jack.yaml: W X Y and the loopback out; LF RF RB LB and the loopback in. */
export const RECTANGLE_PORTS = { outputs: [0, 3, 1, "loop"], inputs: ["LF", "RF", "RB", "LB", "loop"] };

/** Writes the dual-band decoder for speakers at ±30° and ±150°, 2 m away (Heller et al., A.1). */
export function writeRectangleAmbdec(folder, { nfc = true } = {}) {
  const speakers = Object.entries({ LF: 30, RF: -30, RB: -150, LB: 150 });
  const rows = speakers.map(
    ([, azimuth]) =>
      `add_row 0.353553 ${Math.sign(azimuth) * 0.5} ${Math.sign(90 - Math.abs(azimuth)) * 0.288675}`,
  );
  const path = join(folder, nfc ? "rectangle.ambdec" : "rectangle-no-nfc.ambdec");
  const lines = [
    ["/description rectangle", "/version 3"],
    ["/dec/chan_mask b", "/dec/freq_bands 2", "/dec/speakers 4", "/dec/coeff_scale fuma"],
    ["/opt/input_scale fuma", `/opt/nfeff_comp ${nfc ? "input" : "none"}`],
    ["/opt/delay_comp off", "/opt/level_comp off", "/opt/xover_freq 380", "/opt/xover_ratio 0.0"],
    ["/speakers/{", ...speakers.map(([name, azimuth]) => `add_spkr ${name} 2.0 ${azimuth} 0.0`), "/}"],
    ["/lfmatrix/{", "order_gain 1.0 1.0 1.0 1.0", ...rows, "/}"],
    ["/hfmatrix/{", "order_gain 1.224745 0.866025 1.0 1.0", ...rows, "/}"],
    ["/end", ""],
  ];
  writeFileSync(path, lines.flat().join("\n"));
  return path;
}

/** Makes AmbDec one JACK program with plain cables inside, from its four inputs to its outputs in1 to in4. */
export function writeCablesAmbdec(folder, cables) {
  const ports = [1, 2, 3, 4];
  const joins = (from, to) => Number(cables.some(({ output, input }) => output === from && input === to));
  const path = join(folder, "cables.ambdec");
  const lines = [
    ["/description cables", "/version 3"],
    ["/dec/chan_mask f", "/dec/freq_bands 1", "/dec/speakers 4", "/dec/coeff_scale n3d"],
    ["/opt/input_scale n3d", "/opt/nfeff_comp none", "/opt/delay_comp off", "/opt/level_comp off"],
    ["/opt/xover_freq 380", "/opt/xover_ratio 0.0"],
    ["/speakers/{", ...ports.map((input) => `add_spkr in${input} 2.0 ${90 * input} 0.0`), "/}"],
    ["/matrix/{", "order_gain 1.0 1.0 1.0 1.0"],
    ports.map((input) => `add_row ${ports.map((output) => joins(output, input)).join(" ")}`),
    ["/}", "/end", ""],
  ];
  writeFileSync(path, lines.flat().join("\n"));
  return path;
}

/**
 * Starts a private JACK server, whose ports appear to PortAudio as the device "rig".
 *
 * - `ambdec`: the path of an .ambdec file to run; leave it out for cables alone.
 * - `outputs`: what each interface output feeds, in order: an ACN (AmbDec's input), or a cable's name.
 * - `inputs`: what each interface input hears, in order: a speaker's name in the file, or a cable's name.
 * - `halves`: also offer the outputs as the device "player", and the inputs as "recorder".
 *
 * Any name among `outputs` is a plain cable, so `{ outputs: ["a", "b"], inputs: ["b", "a"] }` is a crossed
 * patch. `null` leaves a channel unconnected. Resolves to `{ env, device, stop() }`: give `env` to the
 * measuring process (in this one, with `vi.stubEnv`). For cables that move, see patchbay.ts.
 */
export async function startJack({ ambdec, outputs, inputs, sampleRate = 48000, halves = false }) {
  const { env, programs, startServer, stop } = jackSession();
  const cables = new Set([...outputs.filter((port) => typeof port === "string"), SPARE]);
  // A cable's second input leads to its second output, which nobody hears.
  const playback = outputs.map((port) =>
    port === null ? `${SPARE}:input_2` : cables.has(port) ? `${port}:input_1` : `Ambdec:in.${port}`,
  );
  const capture = inputs.map((port) =>
    port === null ? `${SPARE}:output_1` : cables.has(port) ? `${port}:output_1` : `Ambdec:out_${port}`,
  );
  try {
    await startServer(sampleRate);
    if (ambdec) programs.start("ambdec_cli", [ambdec]);
    for (const cable of cables) {
      programs.start("jack_thru", [cable]);
      await programs.waitForPorts([`${cable}:output_1`]);
    }
    await programs.waitForPorts([...playback, ...capture]);
    writeFileSync(join(env.HOME, ".asoundrc"), asoundrc(playback, capture, { halves }));
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, device: "rig", stop };
}

/** A home folder and a server name of their own, and the programs that run under them. */
export function jackSession() {
  const home = mkdtempSync(join(tmpdir(), "ambirig-jack-"));
  const server = `ambirig${randomBytes(5).toString("hex")}`;
  const env = {
    HOME: home,
    JACK_DEFAULT_SERVER: server,
    JACK_NO_AUDIO_RESERVATION: "1",
    JACK_NO_START_SERVER: "1",
  };
  const programs = programGroup({ ...process.env, ...env });

  async function startServer(sampleRate = 48000) {
    // In synchronous mode the server waits for a late client, so a busy machine loses no frames. It
    // waits ten times -t, which is also how long a killed client stalls it.
    const driver = ["-d", "dummy", "-r", `${sampleRate}`, "-p", "1024"];
    programs.start("jackd", ["-n", server, "-r", "-S", "-t", "200", ...driver]);
    await programs.waitForPorts(["system:playback_1"]);
  }

  async function stop() {
    await programs.stop();
    rmSync(home, { recursive: true, force: true });
    // Clients that were killed leave their semaphores behind.
    for (const name of readdirSync("/dev/shm").filter((entry) => entry.includes(server))) {
      rmSync(join("/dev/shm", name), { force: true });
    }
  }

  return { env, programs, startServer, stop };
}

const SPARE = "unconnected";

export function asoundrc(playback, capture, { name = "rig", halves = false } = {}) {
  const list = (key, ports) => `${key} { ${ports.map((port, index) => `${index} "${port}"`).join(" ")} }`;
  const [outs, ins] = [list("playback_ports", playback), list("capture_ports", capture)];
  const devices = { [name]: `${outs} ${ins}`, ...(halves && { player: outs, recorder: ins }) };
  return Object.entries(devices)
    .map(([pcm, ports]) => `pcm.${pcm} { type jack ${ports} hint { show on description "test rig" } }\n`)
    .join("");
}

function programGroup(env) {
  const children = [];
  let log = "";
  const hasEnded = (child) => child.exitCode !== null || child.signalCode !== null;
  const endAll = () => children.forEach((child) => child.kill());
  process.once("exit", endAll);
  return {
    start(program, args) {
      const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe"] });
      for (const stream of [child.stdout, child.stderr])
        stream.on("data", (text) => (log = (log + text).slice(-2000)));
      children.push(child);
    },
    async waitForPorts(wanted) {
      for (const deadline = Date.now() + 90_000; ; await sleep(100)) {
        const { stdout } = await promisify(execFile)("jack_lsp", { env, timeout: 20_000 }).catch(() => ({
          stdout: "",
        }));
        const absent = wanted.filter((port) => !stdout.split("\n").includes(port));
        if (absent.length === 0) return;
        if (Date.now() > deadline || children.some(hasEnded)) {
          throw new Error(`JACK has no port ${absent.join(", ")}.\nPorts:\n${stdout}\nOutput:\n${log}`);
        }
      }
    },
    async stop() {
      process.off("exit", endAll);
      // The server goes last, and by SIGTERM: a killed one keeps one of the machine's eight server slots.
      for (const child of children.toReversed()) {
        if (hasEnded(child)) continue;
        const force = setTimeout(() => child.kill("SIGKILL"), 20_000);
        child.kill();
        await once(child, "exit");
        clearTimeout(force);
      }
    },
  };
}
