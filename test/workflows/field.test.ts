import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { analyseField } from "../../src/analysis/field/analyse.js";
import { InterruptedError } from "../../src/errors.js";
import { analyze, design, excite, measure } from "../../src/index.js";
import { assembleField, condenseField } from "../../src/measure/assemble/field.js";
import { joinTakes } from "../../src/measure/assemble/join.js";
import { cablingInstruction } from "../../src/workflows/run/groups.js";
import { fieldRig, worstErrors } from "../support/field.js";
import { refusal } from "../support/refusal.js";
import { scratchFolder } from "../support/scratch.js";
import { stimulusOf, takeOf } from "../support/takes.js";
import { LINE, lineBench, MOVED, SPEAKERS } from "./field-bench.js";

it("designs for a field rig's layout, and asks for one that has none", () => {
  expect(design(fieldRig(1, LINE, { layout: "hexagon" })).result.speakers).toHaveLength(6);
  expect(refusal(() => design(fieldRig(1, LINE))).message).toMatch(/Add layout or speakers/);
});

describe("a line of microphones that is moved by hand", () => {
  it("resumes where it was interrupted, gives the closed form, and the same from its recordings", async () => {
    const [rig, folder, bench, asked] = [fieldRig(1, LINE, MOVED), scratchFolder(), lineBench(), []];
    const operator = {
      async ask(instruction) {
        if (asked.push(instruction) === 3) throw new InterruptedError();
        bench.xM = Number(/input 1 at x = (\S+),/.exec(instruction)[1]);
      },
    };
    const run = (name, resume) =>
      measure(rig, { audio: bench.audio, operator, outDir: join(folder, name), resume });
    await expect(run("first")).rejects.toThrow("--resume");
    const { result } = await run("second", join(folder, "first"));

    expect(bench.plays).toBe(3);
    expect(asked[1]).toBe(
      "Move the microphones 0.100 m back, which puts input 1 at x = 0, y = -0.1 m. Leave the loopback in.",
    );
    // After a break, nobody knows where they stand.
    expect(asked[3]).toMatch(/^Place .*input 1 at x = -0.1, y = -0.1 m; input 2 .*; input 3/);
    expect(result.findings.map(({ code }) => code).filter((code) => code !== "uncalibrated")).toEqual([
      "reflections",
    ]);
    expect(result.soundField.points).toHaveLength(18);
    const worst = worstErrors(result.soundField.points, SPEAKERS);
    expect(worst.db).toBeLessThan(0.2);
    expect(worst.deg).toBeLessThan(1.3);

    const captures = ["capture.wav", "capture-2.wav", "capture-3.wav"].map((name) =>
      join(folder, "second", name),
    );
    const { paths } = excite(rig, join(folder, "stimulus.wav"));
    expect(paths).toHaveLength(1);
    // As a shell lists them: capture.wav comes last.
    const offline = await analyze(rig, captures.toSorted(), {
      outDir: join(folder, "offline"),
      stimulus: paths[0],
    });
    expect(offline.result.soundField).toEqual(result.soundField);
  });

  it("is asked for only the side that changes, when the outputs are in groups too", () => {
    const rig = fieldRig(1, LINE, { ...MOVED, outputs: { W: 1, X: { output: 1, group: 2 } } });
    const [first, second] = [1, 2].map((outputGroup) => ({ outputGroup, inputGroup: 1 }));
    expect(cablingInstruction(rig, second, first)).toBe(
      "Connect X to output 1. The microphones stay. Leave the loopback in.",
    );
  });
});

it("a grid too large for whole impulse responses keeps what its window needs", async () => {
  const [rig, bench] = [
    fieldRig(1, LINE, { ...MOVED, traverse: undefined }),
    Object.assign(lineBench(), { xM: 0 }),
  ];
  const whole = takeOf(rig, await bench.audio.playAndCapture(stimulusOf(rig)));
  const take = condenseField({ ...rig, receivers: Array(100_000) }, whole);
  expect(take.paths[0][0].impulse.samples).toHaveLength(1440);
  const measurement = assembleField(rig, joinTakes(rig, [take], { retries: 0, findings: [] }));
  const { soundField } = analyseField(measurement, rig, {});
  expect(soundField.firstReflectionMs).toBeCloseTo((1000 * (Math.hypot(2, 4.4) - 2)) / 343, 1);
  expect(worstErrors(soundField.points, SPEAKERS).db).toBeLessThan(0.2);
});

const MOTOR = {
  controllers: [{ name: "rail", type: "grbl", port: "none" }],
  knob: { controller: "rail", min: 0, max: 500 },
};

it.each([
  ["traverse.to: It is 2.5 steps", LINE, { traverse: { from: 0, to: 0.25, step: 0.1 } }],
  ["limit is 256", LINE, { traverse: { from: 0, to: 1, step: 0.001 } }],
  ["traverse makes a group", [{ ...LINE[0], group: 2 }], MOVED],
  ["reaches -100 mm", LINE, { ...MOVED, ...MOTOR }],
  ["No motor can go there", LINE, { groups: [{ inputGroup: 1, position: 5, actions: [] }] }],
  ["groups need it", LINE, { ...MOVED, loopback: undefined }],
  ["both use input 1", [LINE[0], { ...LINE[1], input: 1 }], MOVED],
  ["Give every microphone a sensitivity", [LINE[0], { ...LINE[1], sensitivityDb: -30 }], {}],
  ["calibration: bad.cal", [{ ...LINE[0], calibration: "bad.cal" }], {}],
  [
    "very place of the source",
    [{ x: 1, y: 0, input: 1 }],
    { design: { soundField: { azimuthDeg: 0, distanceM: 1 } } },
  ],
  ["Add layout or speakers", LINE, { reference: "decoder.csv" }],
])("a field's rig is refused with %j", (words, microphones, keys) => {
  const options = { attachments: { "bad.cal": "1000 0" } };
  expect(refusal(() => fieldRig(1, microphones, keys, options)).message).toContain(words);
});
