import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { knob, measure } from "../../src/index.js";
import { asoundrc, JACK_TOOLS, jackSession, RECTANGLE_PORTS, writeRectangleAmbdec } from "../support/jack.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";
import { encodedRig } from "../support/uhj.js";

const TOOLS = { ...JACK_TOOLS, jconvolver: "jconvolver jconvolver-config-files" };
const CABLES = Object.entries({ W: 0, X: 3, Y: 1 }).map(([name, acn]) => [
  `uhj:Out.${name}`,
  `Ambdec:in.${acn}`,
]);

describe.skipIf(missing(TOOLS))("UHJ through PortAudio", () => {
  it("measures a running jconvolver and AmbDec, and reads their layout live", { retry: 1 }, async () => {
    const { env, programs, startServer, stop } = jackSession();
    onTestFinished(() => (vi.unstubAllEnvs(), stop()));
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    await startServer();
    programs.start("jconvolver", ["-N", "uhj", "/usr/share/jconvolver/config-files/ambisonic/uhjdec.conf"]);
    await programs.waitForPorts(["uhj:Out.Y"]);
    programs.start("ambdec_cli", [writeRectangleAmbdec(env.HOME)]);
    const feeds = RECTANGLE_PORTS.inputs.slice(0, 4).map((name) => `Ambdec:out_${name}`);
    await programs.waitForPorts(feeds);
    for (const ports of CABLES) execFileSync("jack_connect", ports);
    writeFileSync(join(env.HOME, ".asoundrc"), asoundrc(["uhj:In.L", "uhj:In.R"], feeds));

    const rig = encodedRig({
      speakers: [30, -30, -150, 150],
      distance: 2,
      interface: { backend: "portaudio", device: "rig" },
    });
    const { result } = await measure(rig, { outDir: join(scratchFolder(), "run") });
    expect(result.inputStage).toMatchObject({ mode: "uhj", uhjSet: "two-channel" });
    // This AmbDec file has B-format's shelves.
    const errors = result.findings.filter(({ severity }) => severity === "error");
    expect(errors.map(({ code }) => code)).toEqual(["wrong-shelves"]);
    expect(result.nfc.cornerHz).toBeCloseTo(27.06, 1);
    const { setting } = (await knob(rig, { seconds: 1 })).result;
    for (const { frontAngleDeg } of [result.layout, setting]) expect(frontAngleDeg).toBeCloseTo(60, 0);
  });
});
