import { symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { openRecording } from "../../src/formats/wav/recording.js";
import { writeWav } from "../../src/formats/wav/write.js";
import { refusal } from "../support/refusal.js";
import { scratchFolder } from "../support/scratch.js";

const folder = scratchFolder();

function track(name, value = 0, { sampleRate = 48000, channelCount = 1, frames = 10 } = {}) {
  const channels = Array.from({ length: channelCount }, (_, c) => new Float32Array(frames).fill(value + c));
  writeWav(join(folder, name), { sampleRate, channels });
  return join(folder, name);
}

it("opens one multichannel file", () => {
  const recording = openRecording([track("all.wav", 1, { channelCount: 3 })]);
  expect(recording).toMatchObject({ channelCount: 3, frameCount: 10, sampleRate: 48000 });
  expect(recording.read([2], 0, 1)[0][0]).toBe(3);
  recording.close();
});

it.each([
  ["Z01_Tr1 Z01_Tr10 Z01_Tr2", "Z01_Tr1 Z01_Tr2 Z01_Tr10"],
  ["10-take3 9-take3", "9-take3 10-take3"],
  ["Audio-1_01 Audio-10_01 audio-02_01", "Audio-1_01 audio-02_01 Audio-10_01"],
  ["RF LF loop", "RF LF loop"],
  ["R2 L1 loop3", "R2 L1 loop3"],
  ["b2_1 b1_2", "b2_1 b1_2"],
])("takes %s in the order %s", (given, used) => {
  const order = used.split(" ");
  const recording = openRecording(given.split(" ").map((name) => track(`${name}.wav`, order.indexOf(name))));
  expect(recording.paths.map((path) => basename(path, ".wav"))).toEqual(order);
  expect(recording.read([...order.keys()], 5, 1).map(([value]) => value)).toEqual([...order.keys()]);
  recording.close();
});

it("ends with its shortest track", () => {
  const recording = openRecording([track("long.wav"), track("short.wav", 0, { frames: 7 })]);
  expect(recording.frameCount).toBe(7);
  recording.close();
});

it("refuses files that are no one recording", () => {
  const mono = track("mono.wav");
  symlinkSync(mono, join(folder, "link.wav"));
  const messageFor = (...paths) => refusal(() => openRecording(paths)).message;
  expect(messageFor()).toMatch(/one mono file per input/);
  expect(messageFor(mono, join(folder, "link.wav"))).toMatch(/are the same file/);
  expect(messageFor(mono, track("cd.wav", 0, { sampleRate: 44100 }))).toMatch(
    /cd\.wav is at 44100 Hz.*48000 Hz/,
  );
  expect(messageFor(mono, track("mix.wav", 0, { channelCount: 2 }))).toMatch(/mix\.wav has 2 channels/);
  expect(messageFor(mono, join(folder, "absent.wav"))).toMatch(/absent\.wav: there is no such file/);
});
