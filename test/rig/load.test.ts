import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/package.js";
import { loadRig, parseRig } from "../../src/kinds/load.js";
import { DEFAULT_CRITERIA } from "../../src/rig/rig.js";
import { refusal } from "../support/refusal.js";
import { rigFrom, writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

it("reads version 1 of the format", () => {
  expect(loadRig(packagePath("test/fixtures/rig-v1.yaml"))).toMatchObject({
    kind: "decoder",
    name: "Analog decoder, 1.73:1 rectangle",
    sampleRate: 96000,
    speedOfSoundMps: 340,
    interface: { backend: "portaudio", outputDevice: "UMC1820", inputDevice: "UMC1820", hostApi: "ALSA" },
    format: "fuma",
    components: [
      { name: "W", acn: 0, output: 1, group: 1 },
      { name: "X", acn: 3, output: 2, group: 1 },
      { name: "Y", acn: 1, output: 3, group: 1 },
    ],
    loopback: { output: 4, input: 5 },
    speakers: [
      { name: "LF", azimuthDeg: 30, elevationDeg: 0, distanceM: 2.5, input: 1, group: 1 },
      { name: "RF", azimuthDeg: -30, elevationDeg: 0, distanceM: 2.5, input: 2, group: 1 },
      { name: "RB", azimuthDeg: -150, elevationDeg: 5, distanceM: 2.25, input: 1, group: 2 },
      { name: "Arrière gauche", azimuthDeg: 150, elevationDeg: 5, distanceM: 2.25, input: 2, group: 2 },
    ],
    excitation: { type: "mls", levelDbfs: -18, averages: 2, seconds: 1.5, tailSeconds: 0.5 },
    calibrationPath: packagePath("test/calibration/umc1820.json"),
    criteria: { ...DEFAULT_CRITERIA, directionDeg: 3 },
  });
});

it("fills in the defaults", () => {
  const rig = rigFrom({ version: undefined, name: undefined, sampleRate: undefined, loopback: undefined });
  expect(rig).toMatchObject({ sampleRate: 48000, speedOfSoundMps: 343, criteria: DEFAULT_CRITERIA });
  expect(rig.excitation).toEqual({ type: "sweep", levelDbfs: -20, averages: 1 });
  expect(rig).not.toHaveProperty("loopback");
  expect(rig.bench.controllers).toEqual([]);
});

it("takes separate devices for playback and capture", () => {
  const config = { backend: "portaudio", outputDevice: "DAC8", inputDevice: "Zoom F8" };
  expect(rigFrom({ interface: config }).interface).toEqual(config);
});

it("resolves Windows and home-folder paths", () => {
  const pathOf = (calibration) => rigFrom({ calibration }, { folder: "/a/rigs" }).calibrationPath;
  expect(pathOf("..\\cal\\x.json")).toBe("/a/cal/x.json");
  expect(pathOf("~/x.json")).toBe(join(homedir(), "x.json"));
});

describe("order", () => {
  const wiring = (format, order) =>
    rigFrom({ format, order, loopback: undefined })
      .components.map(({ name, output }) => `${name}:${output}`)
      .join(" ");

  it.each([
    [1, "WXYZ"],
    [{ horizontal: 1 }, "WXY"],
    [{ horizontal: 2 }, "WXYUV"],
    [{ horizontal: 2, periphonic: 1 }, "WXYZUV"],
    [{ horizontal: 3, periphonic: 2 }, "WXYZRSTUVPQ"],
    [3, "WXYZRSTUVKLMNOPQ"],
  ])("%j in FuMa has the channels of an .amb file, %s", (order, letters) => {
    expect(wiring("fuma", order)).toBe([...letters].map((letter, i) => `${letter}:${i + 1}`).join(" "));
  });

  it("keeps each ACN on its own channel", () => {
    expect(wiring("ambix", { horizontal: 2 })).toBe("acn0:1 acn1:2 acn3:4 acn4:5 acn8:9");
    expect(wiring("n3d", 7).split(" ")).toHaveLength(64);
  });
});

describe("layout", () => {
  it("sizes a rectangle from the room", () => {
    const { speakers } = rigFrom({ layout: { preset: "rectangle", length: 4, width: 3 } });
    expect(speakers.map(({ input }) => input)).toEqual([1, 2, 3, 4]);
    expect(speakers[0].azimuthDeg).toBeCloseTo(36.8699, 4);
    expect(speakers[0].distanceM).toBeCloseTo(2.5, 12);
  });

  it("takes inputs as a list, or a list per group", () => {
    const wiring = (inputs) =>
      rigFrom({ layout: "square", inputs }).speakers.map((s) => `${s.group}/${s.input}`);
    expect(wiring([7, 8, 2, 1])).toEqual(["1/7", "1/8", "1/2", "1/1"]);
    expect(wiring([[1, 2, 3], [1]])).toEqual(["1/1", "1/2", "1/3", "2/1"]);
  });

  it("keeps a layout file with the rig, so that the rig outlives it", () => {
    const folder = scratchFolder();
    const Loudspeakers = [30, 330, 180].map((Azimuth, i) => ({
      Azimuth,
      Elevation: 0,
      Radius: 2,
      IsImaginary: false,
      Channel: [1, 2, 4][i],
    }));
    mkdirSync(join(folder, "rooms"));
    writeFileSync(join(folder, "rooms/a.json"), JSON.stringify({ LoudspeakerLayout: { Loudspeakers } }));
    const rig = loadRig(writeRig(folder, { layout: "rooms/a.json" }));
    expect(rig.speakers.map(({ azimuthDeg, input }) => `${azimuthDeg}@${input}`)).toEqual([
      "30@1",
      "-30@2",
      "180@4",
    ]);
    rmSync(folder, { recursive: true });
    expect(parseRig(JSON.parse(JSON.stringify(rig.source)), "stored rig")).toEqual(rig);
    expect(refusal(() => parseRig({ ...rig.source, attachments: {} }, "stored rig")).message).toMatch(
      /not kept/,
    );
  });

  it("names the line of a layout file that is not there", () => {
    const path = writeRig(scratchFolder(), { layout: "room.ambdec" });
    expect(refusal(() => loadRig(path)).message).toMatch(
      /rig\.yaml, line \d+, layout: .*room\.ambdec.*no such file/,
    );
  });
});

describe("a chain", () => {
  const onOneInput = (groupOf) =>
    [1, 2, 3].map((n) => ({ name: `S${n}`, output: n, input: 1, group: groupOf(n) }));

  it("needs no positions", () => {
    const rig = rigFrom({
      kind: "chain",
      speakers: [{ name: "A", output: 2, input: 3 }],
      limits: { gainDb: 1 },
    });
    expect(rig.speakers).toStrictEqual([{ name: "A", output: 2, input: 3, group: 1 }]);
    expect(rig.limits).toEqual({ gainDb: 1 });
  });

  it("is acoustic when its speakers share an input, unless they take turns on it", () => {
    expect(rigFrom({ kind: "chain", speakers: onOneInput(() => 1) }).acoustic).toBeDefined();
    expect(rigFrom({ kind: "chain", layout: "square", inputs: 2 }).acoustic).toBeDefined();
    expect(rigFrom({ kind: "chain", speakers: onOneInput((n) => n) }).acoustic).toBeUndefined();
  });

  it("keeps its microphone file", () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "umik.txt"), "20 0.5\r\n20000 -1\r\n");
    const keys = { kind: "chain", speakers: onOneInput(() => 1), acoustic: { microphone: "umik.txt" } };
    expect(loadRig(writeRig(folder, keys)).source.attachments).toEqual({ "umik.txt": "20 0.5\n20000 -1\n" });
  });

  it("may have 256 channels", () => {
    const speakers = Array.from({ length: 256 }, (_, i) => ({ name: `S${i}`, output: i + 1, input: i + 1 }));
    const path = writeRig(scratchFolder(), {
      kind: "chain",
      speakers,
      loopback: { output: 257, input: 257 },
    });
    expect(loadRig(path).speakers).toHaveLength(256);
  });
});

const speaker = (name, input, more) => ({ name, azimuth: 0, input, ...more });
const command = (words) => ({ interface: { backend: "command", command: words } });
const grouped = { W: 1, X: { output: 1, group: 2 } };

it.each([
  [{ version: 2, hologram: true }, /version: It is 2.*Update ambirig/],
  [{ format: undefined }, /format: It is missing\. Use fuma, ambix, n3d, uhj or stereo/],
  [{ interface: undefined }, /interface: It is missing.*backend: portaudio/],
  [{ interface: "UMC1820" }, /interface: It is "UMC1820".*backend: portaudio/],
  [{ interface: { device: "x" } }, /interface\.backend: It is missing\. Use portaudio, command or simulated/],
  [{ interface: { backend: "portaudio" } }, /interface\.device: It is missing.*ambirig devices/],
  [{ interface: { backend: "portaudio", outputDevice: "a" } }, /interface\.inputDevice: It is missing/],
  [{ interface: { backend: "portaudio", device: "a", inputDevice: "b" } }, /either device, or outputDevice/],
  [{ interface: { backend: "simulated", hostApi: "a" } }, /belongs to backend: portaudio/],
  [command("sox {in} {out}"), /interface\.command: .*no shell.*\[program, "\{in\}", "\{out\}"\]/],
  [command(["sox {in} {out}"]), /one item per argument/],
  [command(["sox", "{in}", "out.wav"]), /have no \{out\}/],
  [{ sampleRate: 22050 }, /sampleRate: It is 22050\. Make it at least 44100/],
  [{ sampleRate: 44.1 }, /sampleRate: It is 44\.1\. Give a whole number/],
  [{ outputs: undefined }, /outputs: It is missing.*kind: chain/],
  [{ outputs: { X: 1, Y: 2 } }, /has no W/],
  [{ outputs: { W: 0 } }, /outputs\.W: Channels count from 1/],
  [{ outputs: { W: 1.5 } }, /outputs\.W: It is 1\.5\. Give a whole number/],
  [{ outputs: { W: { group: 1 } } }, /outputs\.W\.output: It is missing/],
  [{ outputs: { W: 1, A: 2 } }, /outputs\.A: It is no component/],
  [{ outputs: { W: 1, X: 2, acn3: 3 } }, /outputs\.acn3: It is the same component as X/],
  [{ outputs: { W: 1, X: 1 } }, /outputs\.X: W and X both use output 1/],
  [{ outputs: { W: 1, acn16: 2 } }, /FuMa ends at 3/],
  [{ format: "ambix", outputs: { W: 1, acn64: 2 } }, /order 8, and the limit is 7/],
  [{ format: "ambix", order: 8 }, /order: It is 8\. Make it at most 7/],
  [{ order: 4 }, /FuMa ends at 3/],
  [{ order: 1, outputs: { W: 1 } }, /Keep one/],
  [{ order: { horizontal: 1, periphonic: 2 } }, /at most horizontal/],
  [{ order: 1 }, /loopback\.output: Z uses output 4 too/],
  [{ loopback: { output: 4, input: 2 } }, /loopback\.input: RF uses input 2 too/],
  [{ outputs: grouped, loopback: undefined }, /loopback: It is missing, and groups need it/],
  [{ outputs: grouped, excitation: { directions: 8 } }, /excitation\.directions: .*several groups/],
  [{ speakers: [] }, /speakers: It is empty/],
  [{ speakers: undefined }, /speakers: It is missing/],
  [{ speakers: [speaker("A", 1), speaker("a", 2)] }, /Two speakers are named "a"/],
  [{ speakers: [speaker("A", 1), speaker("B", 1)] }, /speakers\[B\]\.input: A and B both use input 1/],
  [{ speakers: [speaker("A", 1, { distance: 2 }), speaker("B", 2)] }, /\[B\]\.distance: .*every speaker/],
  [{ speakers: [speaker("A", 1, { distance: 200 })] }, /distance: It is 200\. Make it at most 100/],
  [{ speakers: [speaker("A", 1, { elevation: 91 })] }, /at most 90/],
  [{ speakers: [{ input: 1, azimuth: 0 }] }, /speakers\[item 1\]\.name: It is missing/],
  [
    { speakers: Array.from({ length: 257 }, (_, i) => speaker(`S${i}`, i + 6)) },
    /257 items\. Give at most 256/,
  ],
  [{ speakers: [speaker("A", 513)] }, /at most 512/],
  [{ layout: "sqare" }, /Did you mean square\?/],
  [{ layout: "square", speakers: [speaker("A", 1)] }, /Keep one/],
  [{ layout: { preset: "cube", aspect: 2 } }, /shape a rectangle, not a cube/],
  [{ layout: { preset: "rectangle", length: 4 } }, /by length and width, or by aspect/],
  [{ layout: "square", inputs: [1, 2] }, /2 inputs, but the layout has 4/],
  [{ layout: "square", inputs: [1, [2, 3, 4]] }, /mixes numbers and lists/],
  [{ layout: "square", inputs: 1 }, /inputs: LF and RF both use input 1/],
  [{ inputs: [1, 2, 3, 4] }, /goes with layout/],
  [{ excitation: { levelDbfs: 20 } }, /minus sign/],
  [{ excitation: { levelDbfs: -81 } }, /at least -80/],
  [{ excitation: { seconds: 0.1 } }, /at least 0\.25/],
  [{ excitation: { averages: 65 } }, /at most 64/],
  [{ excitation: { directions: 2 } }, /at least 3/],
  [{ criteria: { lfVelocityMin: 1.2 } }, /less than lfVelocityMax/],
  [{ calibration: "C:\temp" }, /control character/],
  [{ limits: {} }, /limits: It belongs to kind: chain/],
  [{ knob: { min: 5, max: 1 } }, /line \d+, knob\.max: /],
  [{ groups: [{ inputGroup: 2, actions: [] }] }, /Nothing is in group 2/],
  [{ kind: "chain", outputs: { W: 1 } }, /outputs: It belongs to kind: decoder/],
  [
    {
      kind: "chain",
      layout: "square",
      inputs: [
        [1, 2],
        [1, 2],
      ],
      loopback: undefined,
    },
    /loopback: It is missing/,
  ],
  [{ kind: "chain", excitation: { directions: 8 } }, /no decoder/],
  [{ kind: "chain", acoustic: {} }, /one microphone/],
  [
    { kind: "chain", speakers: [1, 1, 2].map((input, i) => ({ name: `S${i}`, output: i + 1, input })) },
    /both use input 1/,
  ],
  [{ kind: "chain", speakers: [{ name: "A", output: 1, input: 1, elevation: 3 }] }, /azimuth: It is missing/],
])("refuses %j", (keys, expected) => {
  const { code, message } = refusal(() => rigFrom(keys));
  expect(code).toBe("bad-rig");
  expect(message).toMatch(/^rig\.yaml, line \d+, [^\n]+$/);
  expect(message).toMatch(expected);
});
