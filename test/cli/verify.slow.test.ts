import { describe, expect, it } from "vitest";
import { faultsOf } from "../support/chains.js";
import { writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";
import { SHORT, speakers, verify } from "./verify-rigs.js";

describe.skipIf(missing({ sox: "sox" }))("sox as the chain", () => {
  it("reads its gains, delays and routing without a loopback", async () => {
    const folder = scratchFolder();
    const effects = ["remix", "2v0.97", "1", "3v-1", "delay", "0s", "0s", "1s", "pad", "0.1"];
    writeRig(folder, {
      kind: "chain",
      interface: { backend: "command", command: ["sox", "{in}", "{out}", ...effects] },
      loopback: undefined,
      speakers: speakers(3),
      excitation: SHORT,
    });
    const result = (await verify(folder, "--json")).json();
    expect(faultsOf(result)).toEqual(["channels-swapped A B", "delay-mismatch C", "polarity-inverted C"]);
    expect(result.channels[1].gainDb).toBeCloseTo(20 * Math.log10(0.97), 2);
    expect(result.channels[2].delayUs).toBeCloseTo(1e6 / 48000, 1);
  });
});
