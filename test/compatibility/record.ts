// Wrote the JSON files of test/fixtures/release-0.1.0:
//   npx vite-node -c vitest.config.js test/compatibility/record.ts FOLDER
// where FOLDER is a built checkout of that release. Run it only to add a case.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { openWav, readWav } from "../../src/formats/wav/read.js";
import { writeRig } from "../support/rigs.js";
import { figuresOf, fingerprintOf, RIGS, writeRecording } from "./recordings.js";
import { releasePath } from "./release.js";
import { flagsOf, outcomeOf, SESSION, writeRigs } from "./session.js";

const dist = resolve(process.argv[2], "dist");
const cwd = mkdtempSync(join(tmpdir(), "ambirig-record-"));

function run(args) {
  const options = { cwd, encoding: "utf8", maxBuffer: 2 ** 28 };
  const { status, stdout } = spawnSync(process.execPath, [join(dist, "cli/main.js"), ...args], options);
  return { status, stdout, json: () => JSON.parse(stdout) };
}

/** One line per entry. */
function save(name, record) {
  const lines = Object.entries(record).map((entry) => entry.map((part) => JSON.stringify(part)).join(": "));
  writeFileSync(releasePath(`${name}.json`), `{\n${lines.join(",\n")}\n}\n`);
}

const commands = run(["--help"]).stdout.match(/(?<=^ {2})(?!help|ambirig)[a-z]+/gm);
save("flags", Object.fromEntries(commands.map((name) => [name, flagsOf(run([name, "--help"]).stdout)])));

writeRigs(cwd);
const [outcomes, keys] = [{}, {}];
for (const line of SESSION) {
  const { keys: found, ...outcome } = await outcomeOf(line, cwd, run);
  const keysAsIn = Object.keys(keys).find((other) => keys[other].join() === found.join()) ?? line;
  keys[keysAsIn] = found;
  outcomes[line] = { ...outcome, keysAsIn };
}
save("session", { outcomes, keys });

const stimuli = {};
for (const name of Object.keys(RIGS)) {
  const path = join(cwd, `${name}.wav`);
  run(["excite", writeRig(cwd, RIGS[name]), "--out", path]);
  const audio = readWav(path);
  writeRecording(cwd, name, audio);
  const figures = figuresOf(run(["analyze", "rig.yaml", "capture.wav", "--json"]).json());
  stimuli[name] = { plan: JSON.parse(openWav(path).comment), fingerprint: fingerprintOf(audio), figures };
}

// No command writes a calibration's stimulus.
const [{ loadRig }, { planCalibration }, { renderStimulus }, { readAll }] = await Promise.all(
  ["index", "measure/planner", "measure/stimulus", "dsp/audio"].map(
    (name) => import(join(dist, `${name}.js`)),
  ),
);
const plan = planCalibration(loadRig(writeRig(cwd)), [1, 2, 3]);
save("stimuli", {
  ...stimuli,
  calibration: { plan, fingerprint: fingerprintOf(readAll(renderStimulus(plan))) },
});
rmSync(cwd, { recursive: true });
