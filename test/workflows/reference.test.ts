import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { loadRig } from "../../src/kinds/load.js";
import { design } from "../../src/workflows/design.js";
import { initRig } from "../../src/workflows/init/init.js";
import { measure } from "../../src/workflows/measure.js";
import { report } from "../../src/workflows/offline.js";
import { rigFrom, writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

const KEYS = {
  excitation: { seconds: 0.3 },
  loopback: { output: 4, input: 1 },
  speakers: [
    { name: "L", azimuth: 30, distance: 2, input: 3 },
    { name: "R", azimuth: -30, distance: 2, input: 2 },
    { name: "C", azimuth: 0, distance: 1.8, input: 4 },
    { name: "LFE", azimuth: 0, distance: 3, input: 5, role: "subwoofer" },
    { name: "LS", azimuth: 110, distance: 1.9, input: 6 },
    { name: "RS", azimuth: -110, distance: 1.9, input: 7 },
  ],
};

async function measured(flag, name, bench) {
  const folder = scratchFolder();
  design(rigFrom(KEYS), { [flag]: join(folder, name) });
  const keys = {
    ...KEYS,
    reference: name,
    interface: { backend: "simulated", perfectInterface: true, ...bench },
  };
  const text = readFileSync(join(folder, name), "utf8");
  const run = await measure(loadRig(writeRig(folder, keys)), { outDir: join(folder, "run") });
  rmSync(join(folder, name));
  return { ...run, text };
}

it("finds that our 5.1 design matches its .ambdec file, which the run keeps", async () => {
  const { result, folder } = await measured("ambdecPath", "ours.ambdec", {});
  expect(result.reference).toMatchObject({
    file: "ours.ambdec",
    matches: true,
    speakers: ["L", "R", "C", "LS", "RS"],
  });
  expect(result.reference.errorPercent).toBeLessThan(0.3);
  expect(result.quality).toMatchObject({ standing: "good", advice: null, best: { method: "allrad" } });
  expect(result.findings.filter(({ severity }) => severity === "error")).toEqual([]);

  expect((await report(folder)).result.reference).toEqual(result.reference);
  const page = readFileSync(join(folder, "report.html"), "utf8");
  expect(page).toMatch(
    /The decoder matches ours\.ambdec.*comparable to our best design.*Difference by speaker and component/s,
  );
  expect(page).not.toMatch(/ambirig design/);
});

it("routes IEM JSON to the rig's channels, plays it, and names a fault against it", async () => {
  const { result, text } = await measured("iemPath", "ours.json", {
    unit: "reference",
    faults: [{ speaker: "LS", gainDb: -1 }],
  });
  expect(JSON.parse(text).Decoder.Routing).toEqual([3, 2, 4, 6, 7]);
  expect([result.reference.matches, result.quality.standing]).toEqual([false, "faulty"]);
  expect(result.findings.filter(({ severity }) => severity === "error")).toMatchObject([
    { code: "gain-mismatch", channels: ["LS"] },
  ]);
});

it.each([
  ["ambdecPath", "ours.ambdec", "fuma", ["W", "X", "Y"]],
  ["iemPath", "ours.json", "ambix", ["acn0", "acn1", "acn2", "acn3"]],
])("starts a rig from the file of %s", (flag, name, format, components) => {
  const reference = join(scratchFolder(), name);
  design(rigFrom(), { [flag]: reference });
  const rig = loadRig(initRig(join(dirname(reference), "rigs", "room.yaml"), { reference }));
  expect(rig).toMatchObject({ format, reference: { name: `../${name}`, misplaced: [] } });
  expect(rig.components.map((component) => component.name)).toEqual(components);
  expect(rig.speakers.map(({ azimuthDeg }) => azimuthDeg)).toEqual([30, -30, -150, 150]);
});

it("starts a rig from a table only with a format and a layout that fit", () => {
  const folder = scratchFolder();
  const [reference, path] = ["square.csv", "rig.yaml"].map((name) => join(folder, name));
  writeFileSync(reference, "W,X,Y\n.4,.3,.3\n.4,.3,-.3\n.4,-.3,-.3\n.4,-.3,.3");
  expect(() => initRig(path, { reference })).toThrow(/Add --format/);
  expect(() => initRig(path, { reference, format: "fuma" })).toThrow(/Add --layout/);
  expect(() => initRig(path, { reference, format: "fuma", layout: "hexagon" })).toThrow(
    /4 outputs.*6 speakers/,
  );
  expect(loadRig(initRig(path, { reference, format: "fuma", layout: "square" })).reference.rows).toHaveLength(
    4,
  );
});
