import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseAmbdec } from "../../src/formats/ambdec/read.js";
import { packagePath } from "../../src/package.js";
import { design } from "../../src/workflows/design.js";
import { runCli } from "../support/cli.js";
import { expectNear } from "../support/matrices.js";
import { sphere } from "../support/measurements.js";
import { rigFrom, writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

const onLayout = (preset, order, keys = {}) =>
  rigFrom({ layout: { preset, distance: 2 }, format: "ambix", order, loopback: undefined, ...keys });
const onSphere = (count, order) =>
  rigFrom({
    format: "ambix",
    order,
    loopback: undefined,
    speakers: sphere(count).map(({ name, azimuthDeg, elevationDeg }, s) => ({
      name,
      azimuth: azimuthDeg,
      elevation: elevationDeg,
      distance: 2,
      input: s + 1,
    })),
  });
const codesOf = ({ result }) => result.findings.map(({ severity, code }) => `${severity} ${code}`);

it("gives the singular values of Heller et al., A.1.1, and leaves Z out of a flat layout", () => {
  const run = design(rigFrom({ order: 1, loopback: undefined }));
  expectNear(run.result.singularValues, [1.7321, 1.4142, 1, 0], 5e-5);
  expect([codesOf(run), run.result.findings[0].channels, run.files]).toEqual([
    ["info component-not-reproducible"],
    ["Z"],
    [],
  ]);
});

it.each([
  ["octagon", { horizontal: 3 }, []],
  ["cube", 1, []],
  ["bi-rectangle", 1, []],
  ["dodecahedron", 2, []],
  ["square", { horizontal: 2 }, ["warning component-not-reproducible"]],
  ["5.0", { horizontal: 2 }, ["info irregular-layout"]],
])("on the %s at order %j, finds %j", (preset, order, codes) => {
  expect(codesOf(design(onLayout(preset, order)))).toEqual(codes);
});

it.each([
  [1, ["warning irregular-layout"]],
  [2, ["warning ill-conditioned", "warning irregular-layout"]],
])("warns of the pseudo-inverse on 5.0 at order %d", (horizontal, codes) => {
  const rig = onLayout("5.0", { horizontal });
  expect(codesOf(design({ ...rig, design: { ...rig.design, method: "pseudo-inverse" } }))).toEqual(codes);
});

it("has no NFC without distances, and says so", () => {
  const run = design(rigFrom({ layout: "square" }));
  expect([codesOf(run), run.result.speakers[0].nfcCornerHz]).toEqual([["warning no-distances"], null]);
});

describe("files", () => {
  it("still hold all that design.json of version 1 did", () => {
    const outDir = join(scratchFolder(), "design");
    design(rigFrom(), { outDir });
    const read = (path) =>
      JSON.parse(readFileSync(path, "utf8"), (_, value) =>
        typeof value === "number" ? Number(value.toFixed(8)) + 0 : value,
      );
    expect(read(join(outDir, "design.json"))).toMatchObject(
      read(packagePath("test/fixtures/design-v1.json")),
    );
  });

  it("give AmbDec the third-order design of a fifth-order rig, and IEM the whole", () => {
    const outDir = join(scratchFolder(), "design");
    const run = design(onSphere(50, 5), { outDir });
    expect(run.result.speakers[0].nfcSections.map((sections) => sections.length)).toEqual([0, 1, 1, 2, 2, 3]);
    expect(run.result.findings.find(({ code }) => code === "ambdec-limit").message).toMatch(
      /design for order 3/,
    );
    const { orderGains } = parseAmbdec(readFileSync(join(outDir, "decoder.ambdec"), "utf8"), "a").bands[1];
    expectNear([orderGains.length, orderGains[1] / orderGains[0]], [4, 0.8611], 5e-5);
    expect(
      JSON.parse(readFileSync(join(outDir, "decoder-iem.json"), "utf8")).Decoder.Matrix[49],
    ).toHaveLength(36);
  });

  it("leave out an .ambdec that AmbDec could not load, unless it was asked for by name", () => {
    const folder = scratchFolder();
    const rig = onSphere(65, 1);
    expect(() => design(rig, { ambdecPath: join(folder, "a.ambdec") })).toThrow(/at most 64 speakers/);
    expect(codesOf(design(rig, { outDir: folder }))).toContain("warning ambdec-limit");
    expect(readdirSync(folder).sort()).toEqual(["decoder-iem.json", "design.json", "report.html"]);
  });

  it("are not written at all when one would replace a user's", () => {
    const folder = scratchFolder();
    const [mine, other] = ["mine.json", "other"].map((name) => join(folder, name));
    writeFileSync(mine, "mine");
    expect(() => design(rigFrom(), { outDir: other, iemPath: mine })).toThrow(/mine.json exists already/);
    expect(() => design(rigFrom(), { outDir: folder, iemPath: other })).toThrow(/not empty/);
    expect(() => design(rigFrom(), { ambdecPath: other, iemPath: other })).toThrow(/two outputs/);
    expect([readdirSync(folder), readFileSync(mine, "utf8")]).toEqual([["mine.json"], "mine"]);
  });
});

describe("the command", () => {
  it("prints the design without starting the rig's program", async () => {
    const cwd = scratchFolder();
    const command = [process.execPath, "-e", "require('fs').writeFileSync('started', '')", "{in}", "{out}"];
    const path = writeRig(cwd, { interface: { backend: "command", command } });
    const text = await runCli(["design", path], { cwd });
    expect(text.stdout).toMatch(/LF +0\.3536 +0\.2887 +0\.5000 +60\.0° +0\.0° +0\.6978/);
    const json = await runCli(["design", path, "--json", "--iem", "iem.json"], { cwd });
    expect([text.status, json.status, json.json().kind, json.json().files.length]).toEqual([
      0,
      0,
      "design",
      1,
    ]);
    expect(existsSync(join(cwd, "started"))).toBe(false);
  });

  it("refuses a chain", async () => {
    const { status, json } = await runCli(["design", writeRig(scratchFolder(), { kind: "chain" }), "--json"]);
    expect([status, json().error.code]).toEqual([2, "wrong-kind"]);
  });
});
