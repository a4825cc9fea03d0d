// `npm run bench [-- ROW...]`: each job beside its yardstick in the same run. docs/speed.md has the method.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, statSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../src/package.js";
import { RECTANGLE_PORTS, startJack, writeRectangleAmbdec } from "../support/jack.js";
import { rigFrom, writeRig } from "../support/rigs.js";
import { fieldRow } from "./field.js";
import { CLI, cost, cwd, once, race, ratio } from "./timing.js";

const PAPER = {
  interface: { backend: "simulated", perfectInterface: true },
  excitation: { type: "impulse", directions: 72 },
};

const wanted = (met, bound) => `wanted ${bound}: ${met ? "met" : "NOT MET"}`;

const recordings = new Map();

/** Measures a simulated rig, once. Gives what was played, and the command that analyses its capture again. */
function recorded(name, keys) {
  if (recordings.has(name)) return recordings.get(name);
  writeRig(cwd, keys, `${name}.yaml`);
  once([...CLI, keys.kind === "chain" ? "verify" : "measure", `${name}.yaml`, "--out", name]);
  const recording = {
    analyze: [...CLI, "analyze", `${name}.yaml`, `${name}/capture.wav`, "--out", "out"],
    seconds: playedSeconds(name),
    bytes: statSync(join(cwd, name, "capture.wav")).size,
  };
  return recordings.set(name, recording).get(name);
}

function playedSeconds(folder) {
  const { plans } = JSON.parse(readFileSync(join(cwd, folder, "run.json"), "utf8"));
  return Number(plans.reduce((total, plan) => total + plan.frameCount / plan.sampleRate, 0).toFixed(2));
}

/** Evenly over the sphere, on a golden-angle spiral. */
const sphere = (count) =>
  Array.from({ length: count }, (_, k) => ({
    name: `S${k + 1}`,
    azimuth: (k * 137.507764) % 360,
    elevation: (Math.asin(1 - (2 * k + 1) / count) * 180) / Math.PI,
    distance: 2,
    input: k + 1,
  }));

const chainOf = (count) => ({
  kind: "chain",
  speakers: Array.from({ length: count }, (_, k) => ({ name: `S${k + 1}`, output: k + 1, input: k + 1 })),
  loopback: { output: count + 1, input: count + 1 },
});

function chainRow(count, mostSeconds) {
  const { seconds } = recorded(`chain${count}`, chainOf(count));
  const inPairs = (count / 2) * recorded("chain2", chainOf(2)).seconds;
  return `verify stimulus, ${count} channels: ${seconds} s; two at a time: ${inPairs.toFixed(1)} s; ${ratio(seconds, inPairs)}; ${wanted(seconds <= mostSeconds, `${mostSeconds} s`)}`;
}

const ROWS = {
  stimulus() {
    const [{ seconds }, paper] = [recorded("usual", {}), recorded("paper", PAPER)];
    return `Stimulus for W, X and Y: ${seconds} s; the 72 impulses: ${paper.seconds} s; ${ratio(seconds, paper.seconds)}; ${wanted(seconds <= 6, "6 s")}`;
  },

  async live() {
    const outputs = [...RECTANGLE_PORTS.outputs.slice(0, 3), null, "loop"];
    const jack = await startJack({ ambdec: writeRectangleAmbdec(cwd), ...RECTANGLE_PORTS, outputs });
    try {
      const keys = { outputs: { W: 1, X: 2, Y: 3, Z: 4 }, loopback: { output: 5, input: 5 } };
      writeRig(cwd, { interface: { backend: "portaudio", device: jack.device }, ...keys }, "live.yaml");
      const run = once([...CLI, "measure", "live.yaml", "--out", "out", "--json"], jack.env);
      const [seconds, { timing }] = [playedSeconds("out"), JSON.parse(run.stdout)];
      return `Live AmbDec with Z, command to report: ${cost(run)}, ${timing.retries} retries; its stimulus: ${seconds} s; ${ratio(run.seconds, seconds)}; ${wanted(run.seconds <= 11, "11 s")}`;
    } finally {
      await jack.stop();
    }
  },

  chain8: () => chainRow(8, 8),
  chain40: () => chainRow(40, 25),

  async knob() {
    const { knob } = await import("../../src/workflows/knob.js");
    const marks = [];
    const onReading = () => marks.push({ ms: performance.now(), cpu: process.cpuUsage() });
    const rig = rigFrom({
      interface: {
        backend: "simulated",
        unit: "minim",
        knob: 0,
        tolerancePercent: 0,
        perfectInterface: true,
      },
    });
    const { readings } = (await knob(rig, { seconds: 6, onReading })).result;
    const [first, last] = [marks[0], marks.at(-1)];
    const perSecond = (1000 * (marks.length - 1)) / (last.ms - first.ms);
    const load =
      (last.cpu.user + last.cpu.system - first.cpu.user - first.cpu.system) / (last.ms - first.ms) / 10;
    // The knob's end stop is 1:2.
    const errorDeg = Math.max(
      ...readings.map((one) => Math.abs(one.frontAngleDeg - (360 * Math.atan(2)) / Math.PI)),
    );
    return `knob, by the clock: ${perSecond.toFixed(1)} readings a second, within ${errorDeg.toFixed(3)}°, on ${load.toFixed(0)} % of a core with the simulation; ${wanted(perSecond >= 10 && errorDeg <= 0.1, "10, within 0.1°")}`;
  },

  paper() {
    recorded("paper", PAPER);
    execFileSync("sox", ["-V1", "paper/capture.wav", "-b", "24", "paper.wav"], { cwd });
    const [numpy, ours] = race(
      9,
      ["/usr/bin/python3", packagePath("test/bench/paper_pipeline.py"), "paper.wav"],
      [...CLI, "analyze", "paper.yaml", "paper.wav", "--out", "out"],
    );
    const { polars } = JSON.parse(readFileSync(join(cwd, "out/result.json"), "utf8"));
    const front = (hz) => polars.find(({ frequencyHz }) => frequencyHz === hz).points[0];
    return (
      `analyze of the 72 impulses: ${cost(ours)}; NumPy: ${cost(numpy)}; ${ratio(ours.seconds, numpy.seconds)}; ${wanted(ours.seconds <= 0.5 * numpy.seconds, "0.5×")}\n` +
      `  rV at 150 Hz and rE at 3 kHz, in front: ${front(150).rV} ${front(3000).rE}; NumPy: ${numpy.stdout.trim()}`
    );
  },

  fifth() {
    const keys = { format: "ambix", order: 5, speakers: sphere(40), loopback: { output: 37, input: 41 } };
    const { analyze, seconds } = recorded("fifth", keys);
    const [ours] = race(3, analyze);
    return `analyze of fifth order, 40 speakers: ${cost(ours)}; its stimulus: ${seconds} s; ${ratio(ours.seconds, seconds)}; ${wanted(ours.seconds <= 0.15 * seconds && ours.mb <= 470, "0.15× in 470 MB")}`;
  },

  scaling() {
    const ring = sphere(49).map((speaker, k) => ({ ...speaker, azimuth: (360 * k) / 49, elevation: 0 }));
    const jobs = {
      usual: recorded("usual", {}),
      "10× the length": recorded("long", { excitation: { seconds: 8.7 } }),
      "10× the channels": recorded("wide", { speakers: ring, loopback: { output: 4, input: 50 } }),
    };
    const runs = race(3, ...Object.values(jobs).map(({ analyze }) => analyze));
    return Object.entries(jobs)
      .map(([name, { bytes }], k) => {
        const [job, time, memory] = [
          bytes / jobs.usual.bytes,
          runs[k].seconds / runs[0].seconds,
          runs[k].mb / runs[0].mb,
        ];
        const growth = `; capture ${ratio(job, 1)}, time ${ratio(time, 1)}, memory ${ratio(memory, 1)}; ${wanted(Math.max(time, memory) <= job, "no faster growth")}`;
        return `analyze of first order, ${name}: ${cost(runs[k])}${k > 0 ? growth : ""}`;
      })
      .join("\n");
  },

  field: () => fieldRow(),
  help() {
    const [help, bare] = race(11, [...CLI, "--help"], [process.execPath, "-e", "0"]);
    return `--help: ${cost(help)}; node -e 0: ${cost(bare)}; ${ratio(help.seconds, bare.seconds)}`;
  },
};

/** The field needs 12 GB of disk, so it runs only by name. */
const USUAL = Object.keys(ROWS).filter((name) => name !== "field");

console.log(
  `${cpus().length} × ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}, Node ${process.version}`,
);
try {
  const chosen = process.argv.slice(2);
  const unknown = chosen.find((name) => !Object.hasOwn(ROWS, name));
  if (unknown) throw new Error(`There is no row "${unknown}". The rows are ${Object.keys(ROWS).join(", ")}.`);
  for (const name of chosen.length ? chosen : USUAL) console.log(await ROWS[name]());
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
