import { describe, expect, it, onTestFinished, vi } from "vitest";
import { JACK_TOOLS, RECTANGLE_PORTS, startJack, writeRectangleAmbdec } from "../../support/jack.js";
import { scratchFolder } from "../../support/scratch.js";
import { missing } from "../../support/tools.js";
import { dbOf, runLevel } from "./clippers.js";

describe.skipIf(missing(JACK_TOOLS))("level through PortAudio", () => {
  it("finds no clipping in a running AmbDec, and its gain from W to one speaker", { retry: 1 }, async () => {
    const ambdec = writeRectangleAmbdec(scratchFolder(), { nfc: false });
    const jack = await startJack({ ambdec, ...RECTANGLE_PORTS });
    onTestFinished(() => (vi.unstubAllEnvs(), jack.stop()));
    for (const [name, value] of Object.entries(jack.env)) vi.stubEnv(name, value);
    const { named, result } = await runLevel({
      kind: "chain",
      interface: { backend: "portaudio", device: "rig" },
      loopback: { output: 4, input: 5 },
      speakers: [{ name: "LF", output: 1, input: 1 }],
    });
    // Heller et al., A.1, and the two bands of their Eq. 25 and 26 with a crossover at 380 Hz.
    const high = (1000 / 380) ** 2;
    expect(named.LF.gainDb).toBeCloseTo(dbOf((0.3536 * (1 + 1.224745 * high)) / (1 + high)), 1);
    expect(named.LF).toMatchObject({ clipDbfs: null, cleanToDbfs: -20 });
    expect(result.loopback.gainDb).toBe(0);
  });
});
