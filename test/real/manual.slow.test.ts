// The commands of the manual that need hardware, typed as they stand, live through PortAudio.
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { JACK_TOOLS, jackSession, RECTANGLE_PORTS, writeRectangleAmbdec } from "../support/jack.js";
import { blocksOf, linesOf, PAGES, shell, userFolder } from "../support/manual.js";
import { cables, decoder, startPatchbay } from "../support/patchbay.js";
import { numatoEmulator, relayCables } from "../support/serial.js";
import { missing } from "../support/tools.js";

const commandsOf = (page) => linesOf(blocksOf(page, "console")).map((line) => line.replace(/ +#.*/, ""));
const straight = (count) => Array.from({ length: count }, (_, n) => ({ output: n + 1, input: n + 1 }));
const edit = (path, from, to) => writeFileSync(path, readFileSync(path, "utf8").replace(from, to));

/** A user's terminal, in which every command must succeed. */
function terminal(env) {
  const cwd = userFolder();
  async function type(line) {
    const { status, stdout, stderr } = await shell(line, cwd, env);
    expect(status, `${line}\n${stdout}\n${stderr}`).toBe(0);
    return stdout;
  }
  function result() {
    const [run] = readdirSync(join(cwd, "reports"));
    return JSON.parse(readFileSync(join(cwd, "reports", run, "result.json"), "utf8"));
  }
  return { cwd, type, result };
}

/** Two passes: a straight patch, and then the one that `calibrate` asks for. */
async function calibrateByHand(line, { type }, { patch }, outputCount) {
  patch(cables(straight(outputCount)));
  const first = JSON.parse(await type(`${line} --json`));
  expect(first.complete).toBe(false);
  patch(cables(first.nextPatch));
  await type(line);
}

function expectAmbdec({ verdict, nfc, layout }) {
  expect(verdict).toBe("ambisonic");
  expect(Math.abs(nfc.cornerHz / 27.06 - 1)).toBeLessThan(0.01);
  expect(layout.frontAngleDeg).toBeCloseTo(60, 1);
}

it("covers every page with such commands", () => {
  const pages = PAGES.filter((page) => commandsOf(page).some((line) => line.startsWith("ambirig")));
  expect(pages).toEqual([
    "README.md",
    "docs/audio.md",
    "docs/knob.md",
    "docs/measure.md",
    "docs/serial.md",
    "docs/verify.md",
  ]);
  expect(commandsOf("README.md")).toEqual(commandsOf("docs/measure.md"));
});

describe.skipIf(missing({ ...JACK_TOOLS, socat: "socat" }))("the manual, on a JACK patchbay", () => {
  const INTERFACE = { device: "UMC1820", loopback: { output: 4, input: 5 } };

  it("leads from an empty folder to a calibrated measurement", async () => {
    const bay = await startPatchbay(INTERFACE);
    const user = terminal(bay.env);
    const [devices, init, calibrate, measure, ...rest] = commandsOf("docs/measure.md");
    expect(rest).toEqual([]);
    expect(await user.type(devices)).toContain("UMC1820");
    await user.type(init);
    edit(join(user.cwd, "rig.yaml"), "YOUR INTERFACE", "UMC1820");
    await calibrateByHand(calibrate, user, bay, 3);
    bay.patch(decoder());
    await user.type(measure);
    expectAmbdec(user.result());
    expect(user.result().findings.map(({ code }) => code)).not.toContain("uncalibrated");
  });

  it("calibrates and scans unattended with relays", async () => {
    const bay = await startPatchbay(INTERFACE);
    const user = terminal(bay.env);
    const relays = await numatoEmulator({
      onChange(on) {
        const patch = relayCables(on);
        bay.patch(patch.length > 0 ? cables(patch) : decoder({ nfc: !on.has(7) }));
      },
    });
    // The emulator answers only once it has moved the cables.
    edit(join(user.cwd, "rigs/relay-bench.yaml"), "/dev/ttyACM0", `${relays.path}, timeoutSeconds: 60`);
    for (const line of commandsOf("docs/serial.md")) await user.type(line);
    const [on, off] = user.result().settings;
    expectAmbdec(on);
    expect([off.nfc.present, relays.on.size]).toEqual([false, 0]);
  });

  it("calibrates a chain's inputs, passes the chain, and names a swapped pair", async () => {
    const bay = await startPatchbay({ ...INTERFACE, loopback: { output: 9, input: 9 } });
    const user = terminal(bay.env);
    writeFileSync(join(user.cwd, "room.yaml"), blocksOf("docs/verify.md", "yaml")[0]);
    appendFileSync(join(user.cwd, "room.yaml"), "calibration: inputs.json\n");
    const [calibrate, verify, ...rest] = commandsOf("docs/verify.md");
    expect(rest).toEqual([]);
    await calibrateByHand(calibrate, user, bay, 2);
    bay.patch(cables(straight(2)));
    await user.type(verify);
    expect(user.result().channels).toMatchObject(
      Array(2).fill({ gainDb: expect.closeTo(0, 2), delayUs: expect.closeTo(0, 1), polarity: 1 }),
    );

    bay.patch(cables([1, 2].map((output) => ({ output, input: 3 - output }))));
    const { status, stdout } = await shell(`${verify} --json`, user.cwd, bay.env);
    expect(status).toBe(1);
    expect(JSON.parse(stdout).findings).toMatchObject([{ code: "channels-swapped", channels: ["L", "R"] }]);
  });

  it("sets up JACK and AmbDec without a sound card", async () => {
    const { env, programs, stop } = jackSession();
    onTestFinished(stop);
    const user = terminal(env);
    writeRectangleAmbdec(user.cwd);
    writeFileSync(join(env.HOME, ".asoundrc"), blocksOf("docs/audio.md", "text")[0]);
    const lines = commandsOf("docs/audio.md");
    const ports = ["system:playback_1", `Ambdec:out_${RECTANGLE_PORTS.inputs[3]}`, "loop:output_1"];
    for (const [k, line] of lines.slice(0, -1).entries()) {
      programs.start("sh", ["-c", `cd "$0" && exec env ${line.replace(/ &$/, "")}`, user.cwd]);
      await programs.waitForPorts([ports[k]]);
    }
    await user.type(lines.at(-1));
    expectAmbdec(user.result());
  });
});
