import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/package.js";
import { readBaseline } from "../../src/store/baseline-file.js";
import { calibrate } from "../../src/workflows/calibrate.js";
import { verify } from "../../src/workflows/verify.js";
import { chainResult, chainRig, faultsOf, PROGRAM } from "../support/chains.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { SHORT, simulated, newFolder } from "./verify-rigs.js";

describe("verify on the simulated bench", () => {
  it("names hum, and still reads the response under it", async () => {
    const rig = simulated(
      { faults: [{ speaker: "RB", humDbfs: -65 }], mainsHz: 60 },
      { excitation: { seconds: 0.5 } },
    );
    const { result } = await verify(rig, { outDir: newFolder() });
    expect(faultsOf(result)).toEqual(["hum RB"]);
    expect(result.findings[0].message).toContain("60 Hz hum at -65 dBFS");
    expect(result.findings.map(({ code }) => code)).not.toContain("inconclusive");
  });

  it("does not call a noisy take ready, even where its noise is allowed", async () => {
    const rig = simulated({ noiseDbfs: -60 }, { limits: { noiseDbfs: -50 } });
    expect((await verify(rig, { outDir: newFolder() })).result.verdict).toBe("inconclusive");
  });

  it("replaces an earlier JUnit file when the take is refused", async () => {
    const junit = join(scratchFolder(), "junit.xml");
    writeFileSync(junit, '<?xml version="1.0"?>\n<testsuites failures="0"/>');
    const refused = verify(simulated({ loopbackUnplugged: true }), { outDir: newFolder(), junit });
    await expect(refused).rejects.toMatchObject({ code: "no-signal", exitStatus: 3 });
    expect(readFileSync(junit, "utf8")).toContain('<error message="no-signal: ');
  });
});

describe("a calibration of the capture side", () => {
  it("takes out an input's error, and leaves an output's", async () => {
    const folder = scratchFolder();
    const [outputGains, inputGains] = [
      [1, 0.9, 1, 1],
      [1, 1, 1.2, 1],
    ];
    let patch = [1, 2, 3].map((n) => ({ output: n, input: n }));
    const keys = {
      interface: PROGRAM,
      calibration: "inputs.json",
      excitation: SHORT,
    };
    const speakers = patch.map((cable, i) => ({ name: "ABC"[i], ...cable }));
    const rig = rigFrom({ kind: "chain", ...keys, speakers, loopback: { output: 4, input: 4 } }, { folder });
    const plug = (cables) => {
      const links = [...cables, rig.loopback].map(({ output, input }) => ({
        from: output,
        to: input,
        gain: outputGains[output - 1] * inputGains[input - 1],
      }));
      writeFileSync(join(folder, "chain.json"), JSON.stringify({ inputs: 4, links }));
    };
    const run = async () => (plug(speakers), (await verify(rig, { outDir: newFolder() })).result);

    expect(faultsOf(await run())).toEqual(["gain-mismatch B", "gain-mismatch C"]);
    for (let pass = 0; pass < 2; pass++) {
      plug(patch);
      patch = (await calibrate(rig)).nextPatch;
    }
    const result = await run();
    expect(faultsOf(result)).toEqual(["gain-mismatch B"]);
    expect(result.channels.map(({ gainDb }) => gainDb)).toEqual(
      [1, 0.9, 1].map((gain) => expect.closeTo(20 * Math.log10(gain), 2)),
    );
  });
});

describe("what is refused before anything plays", () => {
  const folder = scratchFolder();
  const file = (name, data) => {
    writeFileSync(join(folder, name), typeof data === "string" ? data : JSON.stringify(data));
    return join(folder, name);
  };
  const rig = chainRig(2);
  const good = chainResult(rig);
  mkdirSync(join(folder, "empty"));

  async function refusal(options, on = rig) {
    const outDir = newFolder();
    const steps = [];
    const error = await verify(on, { outDir, onProgress: (step) => steps.push(step), ...options }).catch(
      (e) => e,
    );
    expect([error.exitStatus, steps, existsSync(outDir)]).toEqual([2, [], false]);
    return error.message;
  }

  it.each([
    [join(folder, "nowhere"), /no such file/],
    [join(folder, "empty"), /result\.json: there is no such file/],
    [file("cut.json", JSON.stringify(good).slice(0, 99)), /not valid JSON/],
    [file("decoder.json", { schemaVersion: 1, kind: "decoder" }), /not the result of a chain/],
    [file("newer.json", { ...good, schemaVersion: 2 }), /Upgrade ambirig/],
    [file("short.json", { ...good, frequenciesHz: [1000] }), /damaged .*wrong length/],
    [file("room.json", chainResult(chainRig(2, { acoustic: {} }))), /is acoustic, and the rig is electrical/],
    [file("rate.json", { ...good, provenance: { ...good.provenance, sampleRate: 96000 } }), /at 96000 Hz/],
    [file("other.json", chainResult(chainRig(1, { speaker: () => ({ name: "Z" }) }))), /none of these names/],
  ])("the baseline %#", async (baseline, message) => {
    expect(await refusal({ baseline })).toMatch(message);
  });

  it("a JUnit path that is a folder, below a file, or another file", async () => {
    const precious = file("rig.yaml", "kind: chain");
    expect(await refusal({ junit: folder })).toMatch(/is a folder/);
    expect(await refusal({ junit: join(precious, "deeper", "junit.xml") })).toMatch(
      /is a file, not a folder/,
    );
    expect(await refusal({ junit: precious })).toMatch(/is not JUnit XML/);
    expect(readFileSync(precious, "utf8")).toBe("kind: chain");
  });

  it("a broken microphone file", async () => {
    const speakers = [{ name: "A", output: 1, input: 1 }];
    const room = simulated(
      {},
      { speakers, acoustic: { microphone: "m.cal" } },
      { attachments: { "m.cal": "hello" } },
    );
    expect(await refusal({}, room)).toMatch(/m\.cal/);
  });

  it("a decoder rig", async () => {
    expect(await refusal({}, rigFrom())).toMatch(/ambirig measure/);
  });
});

it("compares with a stored baseline of version 1", () => {
  const rig = chainRig(2);
  const baseline = readBaseline(packagePath("test/fixtures/baseline-v1.json"), rig);
  expect(faultsOf(chainResult(rig, { B: { delayUs: 5 } }, { baseline }))).toEqual(["changed B"]);
});
