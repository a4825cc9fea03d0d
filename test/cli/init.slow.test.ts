import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { loadRig } from "../../src/index.js";
import { packagePath } from "../../src/package.js";
import { fakeAudio } from "../devices/portaudio/fake-audio.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

const [ENTER, DOWN, CTRL_C] = ["\r", "\x1b[B", "\x03"];

/** Runs `ambirig init` on a pseudo-terminal, and types each answer once its question shows. */
async function converse(answers) {
  const cwd = scratchFolder();
  const { env } = fakeAudio({ devices: [["UMC404: USB Audio (hw:1,0)", "ALSA", 4, 4]] });
  const child = spawn("script", ["-qec", 'stty cols 120 rows 40; "$NODE" "$MAIN" init', "/dev/null"], {
    cwd,
    env: { ...process.env, ...env, NODE: process.execPath, MAIN: packagePath("dist/cli/main.js") },
  });
  onTestFinished(() => void child.kill());
  const closed = once(child, "close");
  let screen = "";
  child.stdout.setEncoding("utf8").on("data", (text) => (screen += text));
  for (const [question, keys] of answers) {
    await vi.waitFor(() => expect(screen).toContain(question), 60_000);
    child.stdin.write(keys);
  }
  const [status] = await closed;
  return { status, screen, path: join(cwd, "rig.yaml") };
}

describe.skipIf(missing({ script: "bsdutils" }))("ambirig init on a terminal", () => {
  it("offers the interface that it finds, fits the wiring, and says which cable goes where", async () => {
    const { status, screen, path } = await converse([
      ["What is to be measured", ENTER],
      ["UMC404: USB Audio (ALSA; 4 out, 4 in)", ENTER],
      ["outputs can you", ENTER],
      ["inputs can you", ENTER],
      ["decoder expect", DOWN + ENTER],
      ["which order", ENTER],
      ["speakers stand", ENTER],
      ["front and back", `400${ENTER}`],
      ["0.1 to 100 metres", `\x7f\x7f${ENTER}`],
      ["left and right", `3,0 m${ENTER}`],
    ]);
    expect(status).toBe(0);
    expect(screen).toMatch(
      /output 1 +→ decoder in acn0.*decoder out LB +→ input 4.*ambirig calibrate rig.yaml/s,
    );
    const rig = loadRig(path);
    expect(rig).toMatchObject({ format: "ambix", interface: { inputDevice: "UMC404: USB Audio" } });
    expect([rig.loopback, rig.speakers[0].distanceM]).toEqual([undefined, 2.5]);
  });

  it("writes nothing after Ctrl-C", async () => {
    const { status, path } = await converse([["What is to be measured", CTRL_C]]);
    expect([status, existsSync(path)]).toEqual([130, false]);
  });
});
