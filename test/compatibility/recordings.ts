// Recordings of version-1 stimuli, through units that share no code with ambirig.
import { join } from "node:path";
import { readAll } from "../../src/dsp/audio.js";
import { writeWav } from "../../src/formats/wav/write.js";
import { renderStimulus } from "../../src/measure/stimulus/render.js";
import { readStimulusPlan } from "../../src/store/stimulus-file.js";
import { writeRig } from "../support/rigs.js";

const LATENCY_FRAMES = 1234;
const ROOM = [1, 2].map((output) => ({ name: `S${output}`, output, input: 1, distance: 2 }));

/** Rig keys. Those without an `excitation` rest on the defaults of the release. */
export const RIGS = {
  sweep: {},
  mls: { excitation: { type: "mls" } },
  impulse: { excitation: { type: "impulse" } },
  "no loopback": { loopback: undefined },
  "MLS without a loopback": { loopback: undefined, excitation: { type: "mls", seconds: 0.3 } },
  "directions in N3D, averaged": {
    format: "n3d",
    sampleRate: 44100,
    excitation: { seconds: 0.25, directions: 4, averages: 2, levelDbfs: -30 },
  },
  chain: { kind: "chain" },
  acoustic: { kind: "chain", speakers: ROOM },
};

/** Writes stimulus.wav with this plan and one frame, and returns what the plan in it renders to today. */
export function storedStimulus(cwd, plan) {
  const path = join(cwd, "stimulus.wav");
  const channels = Array.from({ length: plan.channelCount }, () => new Float32Array(1));
  writeWav(path, { sampleRate: plan.sampleRate, channels }, { comment: JSON.stringify(plan) });
  return readAll(renderStimulus(readStimulusPlan(path)));
}

/** As [output, input, gain, delay in frames, high-pass corner in Hz]. */
function linksOf({ kind, speakers }) {
  if (speakers)
    return [1, 2].flatMap((n) => [0, 400].map((echo) => [n, 1, echo ? 0.1 : 0.5, 275 + 5 * n + echo, 60]));
  if (kind === "chain") return [1, 0.9, -1, 1].map((gain, k) => [k + 1, k + 1, gain, k === 3 ? 1 : 0, 2]);
  // Benjamin et al., Table 1, with NFC for 2 m.
  return [1, 2, 3, 4].flatMap((input) => [
    [1, input, 0.3536, 0, 0],
    [2, input, input < 3 ? 0.2887 : -0.2887, 0, 27.3],
    [3, input, input % 3 === 1 ? 0.5 : -0.5, 0, 27.3],
  ]);
}

/** Writes rig.yaml, and capture.wav for this stimulus. */
export function writeRecording(cwd, name, { sampleRate, channels }) {
  writeRig(cwd, RIGS[name]);
  let seed = 1;
  const noise = () => 1e-6 * ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32 - 0.5);
  const heard = [1, 2, 3, 4, 5].map(() => new Float32Array(channels[0].length + sampleRate).map(noise));
  const loopback = "loopback" in RIGS[name] ? [] : [[channels.length, 5, 1, 0, 0]];
  for (const [output, input, gain, delay, cornerHz] of [...linksOf(RIGS[name]), ...loopback]) {
    const k = Math.tan((Math.PI * cornerHz) / sampleRate);
    const [from, to] = [channels[output - 1], heard[input - 1]];
    for (let n = 0, y = 0; n < from.length; n++) {
      y = (from[n] - (n > 0 ? from[n - 1] : 0) + (1 - k) * y) / (1 + k);
      to[n + LATENCY_FRAMES + delay] += gain * y;
    }
  }
  writeWav(join(cwd, "capture.wav"), { sampleRate, channels: heard });
}

const pick = (object, keys) => Object.fromEntries(keys.split(" ").map((key) => [key, object[key]]));

/** The figures that a user would have quoted. */
export function figuresOf(result) {
  const errors = result.findings.filter(({ severity }) => severity === "error");
  const shared = {
    verdict: result.verdict,
    errors: errors.map(({ code, channels }) => [code, ...channels].join(" ")).sort(),
    ...pick(result.timing, "latencySamples driftPpm stimulusSeconds"),
  };
  if (result.kind === "chain") {
    return {
      ...shared,
      channels: result.channels.map((channel) => pick(channel, "gainDb delayUs polarity")),
    };
  }
  const polarAt = (hz) => result.polars.find(({ frequencyHz }) => frequencyHz === hz).points;
  return {
    ...shared,
    ...pick(result.nfc, "cornerHz distanceM"),
    ...pick(result.shelf, "kLow kHigh"),
    ...pick(result.layout, "frontAngleDeg"),
    points: [150, 3000].map((hz) => pick(polarAt(hz)[1], "azimuthDeg rV rVAzimuthDeg rE rEAzimuthDeg")),
  };
}

/**
 * Per channel, its sums under two fixed sequences of random signs. Unlike a hash, they move in proportion: by
 * a whole sample's error when one sample is wrong, and by under 1e-5 when every sample is rounded otherwise.
 */
export function fingerprintOf({ channels }) {
  return channels.map((samples) =>
    [1, 2].map((seed) => {
      let sum = 0;
      for (const sample of samples)
        sum += (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) < 0 ? -sample : sample;
      return sum;
    }),
  );
}
