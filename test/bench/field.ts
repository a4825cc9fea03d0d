// The size of Murillo et al.: fifth order on 40 speakers at 1.8 m, and 29 microphones at 40 positions.
import { appendFileSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { designDecoder } from "../../src/ambisonics/design/design.js";
import { unitVector } from "../../src/ambisonics/geometry.js";
import { realFft } from "../../src/dsp/fft.js";
import { loadRig } from "../../src/kinds/load.js";
import { heardAt } from "../support/field.js";
import { addTo, noise } from "../support/flaws/signal.js";
import { writeRig } from "../support/rigs.js";
import { stimulusOf } from "../support/takes.js";
import { CLI, cost, cwd, once, ratio } from "./timing.js";

const [TAPS, SIZE] = [512, 16_384];

const keysFor = (positions) => ({
  kind: "field",
  format: "ambix",
  order: 5,
  loopback: { output: 37, input: 30 },
  speakers: Array.from({ length: 40 }, (_, k) => ({
    name: `S${k + 1}`,
    azimuth: (k * 137.507764) % 360,
    elevation: (Math.asin(1 - (2 * k + 1) / 40) * 180) / Math.PI,
    distance: 1.8,
  })),
  microphones: Array.from({ length: 29 }, (_, k) => ({ x: 0, y: (k - 14) / 20, input: k + 1 })),
  traverse: { from: -(positions >> 1) / 20, to: (positions - 1 - (positions >> 1)) / 20, step: 0.05 },
  design: { method: "pseudo-inverse", hfWeights: "basic", nfc: false, soundField: { distanceM: 1.8 } },
  // Short, as an anechoic chamber allows, which leaves the analysis less time. Without the keep-awake tone most
  // outputs are silent most of the time, which spares the synthesis.
  excitation: { seconds: 0.3, tailSeconds: 0.1, keepAwakeDbfs: -200 },
});

/** As 32-bit float. The library's writer does not load under vite-node. */
function writeWav(path, { sampleRate, channels }) {
  const count = channels.length;
  const header = Buffer.alloc(44);
  header.write("RIFF....WAVEfmt ");
  header.write("data", 36);
  const bytes = count * channels[0].byteLength;
  const words = {
    4: 36 + bytes,
    16: 16,
    20: 3 + (count << 16),
    24: sampleRate,
    28: 4 * count * sampleRate,
    32: 4 * count + (32 << 16),
    40: bytes,
  };
  for (const [at, word] of Object.entries(words)) header.writeUInt32LE(word, Number(at));
  appendFileSync(path, header);
  for (let from = 0; from < channels[0].length; from += 2048) {
    const frames = Math.min(2048, channels[0].length - from);
    const block = new Float32Array(frames * count);
    channels.forEach((samples, c) => {
      for (let n = 0; n < frames; n++) block[n * count + c] = samples[from + n];
    });
    appendFileSync(path, block);
  }
}

/** Writes a capture for each position, in free field. */
function record(rig) {
  const { sampleRate, channels } = stimulusOf(rig);
  const { matrix } = designDecoder(rig).low;
  const speakers = rig.speakers.map((one) => ({ at: unitVector(one).map((part) => part * one.distanceM) }));
  const pulse = new Float64Array(TAPS).with(0, 1);
  const blocks = rig.components.map((_, c) =>
    Array.from({ length: Math.ceil(channels[c].length / (SIZE - TAPS)) }, (_, k) => k * (SIZE - TAPS))
      .map((start) => ({ start, samples: channels[c].subarray(start, start + SIZE - TAPS) }))
      .filter(({ samples }) => samples.some(Boolean)),
  );
  const [transform, hiss] = [realFft(SIZE), noise(1e-5, 1)];
  const capture = Array.from({ length: 30 }, () => new Float32Array(channels[0].length + SIZE));
  capture[29].set(channels[36]);
  return [...new Set(rig.receivers.map(({ group }) => group))].map((take) => {
    for (const { xM, yM, input } of rig.receivers.filter(({ group }) => group === take)) {
      const heard = hiss(capture[input - 1].fill(0));
      const rays = speakers.map((speaker) => heardAt({ x: xM, y: yM }, [speaker], [pulse]));
      blocks.forEach((played, c) => {
        const path = rays.reduce((sum, ray, s) => addTo(sum, ray, matrix[s][c]), new Float64Array(TAPS));
        const through = transform.filter(transform.binsOf(path).slice());
        for (const { start, samples } of played) addTo(heard.subarray(start, start + SIZE), through(samples));
      });
    }
    writeWav(join(cwd, "field", `take-${take}.wav`), { sampleRate, channels: capture });
    return `field/take-${take}.wav`;
  });
}

/** At all 40 positions the recordings take 6 GB of disk, and the run folder as much again. */
export function fieldRow(positions = 40) {
  mkdirSync(join(cwd, "field"));
  try {
    const takes = record(loadRig(writeRig(cwd, keysFor(positions), "field.yaml")));
    const run = once([...CLI, "analyze", "field.yaml", ...takes, "--out", "out"]);
    const { verdict, soundField, prediction, timing } = JSON.parse(
      readFileSync(join(cwd, "out/result.json"), "utf8"),
    );
    // In a null, a decibel is no measure.
    const gapsDb = soundField.points.flatMap(({ amplitudeErrorDb }, i) =>
      amplitudeErrorDb > -20 ? Math.abs(amplitudeErrorDb - prediction.points[i].amplitudeErrorDb) : [],
    );
    const met = verdict === "measured" && run.seconds < timing.stimulusSeconds && run.mb < 2000;
    return (
      `analyze of a fifth-order field, 29 microphones at ${positions} positions: ${cost(run)}; its stimulus: ${timing.stimulusSeconds} s; ` +
      `${ratio(run.seconds, timing.stimulusSeconds)}; wanted 1× in 2 GB: ${met ? "met" : "NOT MET"}\n` +
      `  within ${Math.max(...gapsDb).toFixed(3)} dB of the sum of point sources\n${run.stdout.replace(/^/gm, "  ")}`
    );
  } finally {
    for (const folder of ["field", "out"]) rmSync(join(cwd, folder), { recursive: true, force: true });
  }
}
