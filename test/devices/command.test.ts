import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { openAudio } from "../../src/devices/backends.js";
import { silence } from "../../src/dsp/audio.js";
import { InterruptedError } from "../../src/errors.js";
import { writeWav } from "../../src/formats/wav/write.js";
import { startCli } from "../support/cli.js";
import { isRunning } from "../support/processes.js";
import { rigFrom, writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

let folder;
let temporary;
beforeEach(() => {
  vi.unstubAllEnvs();
  folder = scratchFolder();
  temporary = join(folder, "a b $& {out} 'tmp'");
  mkdirSync(temporary);
  vi.stubEnv("TMPDIR", temporary);
});
afterEach(() => {
  vi.unstubAllEnvs();
  expect(readdirSync(temporary)).toEqual([]);
});

const shell = (script) => ["sh", "-c", script, "sh", "{in}", "{out}"];

async function play(command, { signal, ...keys } = {}) {
  const audio = await openAudio(rigFrom({ interface: { backend: "command", command, ...keys } }, { folder }));
  return audio.playAndCapture(silence(48000, 4, 100), { extraSeconds: 0.01, signal });
}

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

/** Starts a second process in the background, and notes both. */
const LINGERING = shell("sleep 1000 & echo $$ $! > pids.tmp; mv pids.tmp pids; wait");
const lingering = () => readFileSync(join(folder, "pids"), "utf8").trim().split(" ").filter(isRunning);

describe("the command back end", () => {
  it("runs in the rig's folder, fills in paths inside arguments, and passes the rest as typed", async () => {
    writeWav(join(folder, "ready.wav"), silence(44100, 7, 50));
    const script = 'test -s "${1#-i=}" && cp ready.wav "${2#-o=}" && pwd -P > seen && echo "$3" >> seen';
    writeFileSync(join(folder, "decode"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const capture = await play(["./decode", "-i={in}", "-o={out}", "$(touch x); * {other}"]);
    expect(readFileSync(join(folder, "seen"), "utf8")).toBe(
      `${realpathSync(folder)}\n$(touch x); * {other}\n`,
    );
    expect(capture).toEqual({ ...silence(44100, 5, 50), reportedDropouts: 0 });
  });

  it("keeps calibrations under the rig's device name, and starts nothing on opening", async () => {
    const command = shell("touch started");
    const audio = await openAudio(
      rigFrom({ interface: { backend: "command", command, device: "My ADC" } }, { folder }),
    );
    expect(audio.device).toBe("My ADC");
    expect(existsSync(join(folder, "started"))).toBe(false);
  });

  it.each([
    [
      "a missing program",
      ["no-such-decoder", "{in}", "{out}"],
      "command-not-found",
      /"no-such-decoder" was not found/,
    ],
    ["a file that is no program", ["/dev/null", "{in}", "{out}"], "command-not-found", /may not be run/],
    [
      "a failure",
      shell("seq 500; printf '\\033[31mno licence\\n'; exit 7"),
      "command-failed",
      /status 7.*\| 500\n {2}\| no licence$/s,
    ],
    ["a crash", shell("kill -SEGV $$"), "command-failed", /ended by SIGSEGV/],
    ["no output", shell("echo usage >&2"), "command-output", /wrote no file at \{out\}.*\| usage/s],
    ["text for output", shell('seq 100 > "$2"'), "command-output", /\{out\} is not a WAV file/],
    ["truncated output", shell('head -c 300 "$1" > "$2"'), "command-output", /cannot be used/],
    ["too few channels", shell('cp "$1" "$2"'), "too-few-channels", /wrote 4 channel.*reads input 5/],
  ])("names %s", async (_, command, code, message) => {
    expect(await failureOf(play(command))).toMatchObject({
      code,
      exitStatus: 3,
      message: expect.stringMatching(message),
    });
  });

  it("stops a program that overruns its time", async () => {
    const error = await failureOf(play(shell("exec sleep 1000"), { timeoutSeconds: 0.2 }));
    expect(error).toMatchObject({ code: "command-timeout", exitStatus: 3 });
    expect(error.message).toMatch(/after 0.2 s.*raise timeoutSeconds/);
  });

  it("ends the whole process group when interrupted", async () => {
    const controller = new AbortController();
    const failure = failureOf(play(LINGERING, { signal: controller.signal }));
    await vi.waitFor(() => expect(lingering()).toHaveLength(2), 60_000);
    controller.abort();
    expect(await failure).toBeInstanceOf(InterruptedError);
    await vi.waitFor(() => expect(lingering()).toEqual([]), 60_000);
  });

  it("keeps the program's output off stdout", async () => {
    const rig = writeRig(folder, {
      interface: { backend: "command", command: shell("echo chatter; exit 1") },
    });
    const { status, json } = await startCli(["measure", rig, "--json"], { cwd: folder }).done;
    expect([status, json().error.code]).toEqual([3, "command-failed"]);
  });
});
