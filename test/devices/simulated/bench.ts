import { expect } from "vitest";
import { openAudio } from "../../../src/devices/backends.js";
import { rigFrom } from "../../support/rigs.js";
import { phasor, ratio, toneAudio } from "../../support/tones.js";

export const QUIET = { perfectInterface: true, noiseDbfs: -200 };
export const IDEAL = { ...QUIET, tolerancePercent: 0, couplingHz: 0, thdPercent: 0 };

export async function benchWith(settings, keys = {}) {
  const rig = rigFrom({ interface: { backend: "simulated", ...settings }, ...keys });
  const audio = await openAudio(rig);
  const play = (stimulus) => audio.playAndCapture(stimulus, { extraSeconds: 0.1 });

  /** From one output to an input, over the loopback, as `(input, hz) => { re, im, db, deg }`. */
  async function responseTo(output, frequenciesHz) {
    const tones = { [output]: frequenciesHz, [rig.loopback.output]: frequenciesHz };
    const capture = await play(
      toneAudio(tones, { sampleRate: rig.sampleRate, amplitude: 0.1 / frequenciesHz.length }),
    );
    return (input, hz) => ratio(phasor(capture, input, hz), phasor(capture, rig.loopback.input, hz));
  }
  return { rig, audio, play, responseTo };
}

export function expectNear(found, expected, { db = 0.001, deg = 0.005 } = {}) {
  const error = ratio(found, expected);
  expect(Math.abs(error.db)).toBeLessThan(db);
  expect(Math.abs(error.deg)).toBeLessThan(deg);
}

export const polar = (size, radians = 0) => ({ re: size * Math.cos(radians), im: size * Math.sin(radians) });
