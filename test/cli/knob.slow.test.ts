import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, it, onTestFinished } from "vitest";
import { packagePath } from "../../src/package.js";
import { startCli } from "../support/cli.js";
import { writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { lcusEmulator } from "../support/serial.js";
import { missing } from "../support/tools.js";

const unit = {
  backend: "simulated",
  tolerancePercent: 0,
  perfectInterface: true,
  realTime: false,
  aspect: 1,
};

describe.skipIf(missing({ socat: "socat" }))("with a terminal or a serial port", () => {
  it("the arrow keys turn the simulated knob, and Enter ends", async () => {
    const cwd = scratchFolder();
    writeRig(cwd, { interface: { ...unit, realTime: true, aspect: 1.68 } });
    const env = {
      ...process.env,
      TERM: "xterm",
      NODE: process.execPath,
      MAIN: packagePath("dist/cli/main.js"),
    };
    const command = String.raw`SYSTEM:exec \"$NODE\" \"$MAIN\" knob rig.yaml --tolerance 0.5,pty,setsid,ctty`;
    const terminal = spawn("socat", ["-", command], { cwd, env, stdio: ["pipe", "pipe", "ignore"] });
    onTestFinished(() => terminal.kill());
    let screen = "";
    terminal.stdout.setEncoding("utf8").on("data", (text) => (screen += text));
    const shows = (text) => expect.poll(() => screen, { timeout: 200_000 }).toContain(text);
    await shows("Go narrower by 1.5");
    terminal.stdin.write("\x1b[C\x1b[C");
    await shows("Within tolerance.");
    terminal.stdin.write("\r");
    await once(terminal, "close");
    expect(screen).toContain("The decoder is set for 1.73:1");
  });

  it("Ctrl-C in a scan leaves the relays safe", async () => {
    const cwd = scratchFolder();
    const relays = await lcusEmulator({ onChange: (on) => on.has(2) && cli.child.kill("SIGINT") });
    const rig = writeRig(cwd, {
      controllers: [{ name: "r", type: "lcus", port: relays.path, relayCount: 2 }],
      settings: [{ name: "A", actions: [{ controller: "r", on: [2], waitSeconds: 600 }] }],
    });
    const cli = startCli(["scan", rig], { cwd });
    expect((await cli.done).status).toBe(130);
    await expect.poll(() => relays.history, { timeout: 60_000 }).toEqual([[2], []]);
  });
});
