import { describe, expect, it, vi } from "vitest";
import { Player } from "../../../src/devices/portaudio/player.js";
import { isRunning } from "../../support/processes.js";
import { openFake, ramps } from "./fake-audio.js";

it("keeps one stream across plays, and opens another after a dropout or a crash", async () => {
  const { fake, audio } = await openFake();
  const play = (options) => audio.playAndCapture(ramps(4, 1000), { extraSeconds: 0.2, ...options });
  const first = await play();
  for await (const piece of audio.stream(ramps(4, 777))) if (piece.channels[0].some(Boolean)) break;
  expect(await play()).toEqual(first);
  expect(fake.events("start")).toHaveLength(1);

  expect(await play({ afterDropout: true })).toEqual(first);
  const [, { pid }] = fake.events("start");
  process.kill(pid, "SIGKILL");
  await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(), 60_000);
  expect(await play()).toEqual(first);
  expect(fake.events("start").map((start) => isRunning(start.pid))).toEqual([false, false, true]);
});

describe("the player", () => {
  // At 1 kHz a frame is a millisecond. It has three outputs, which come straight back.
  function bench() {
    const replies = [];
    const player = new Player(
      { sampleRate: 1000, inputCount: 1 },
      { outputCount: 3, inputCount: 3 },
      (reply) => replies.push(reply),
    );
    function run(frameCount) {
      const out = new Float32Array(3 * frameCount).fill(9);
      player.render(out);
      player.capture(out);
      return [0, 1, 2].map((output) => [...out.filter((_, i) => i % 3 === output)]);
    }
    const add = (frameCount) => player.add([0, 1].map(() => new Float32Array(frameCount).fill(0.5)));
    run(300);
    return { player, replies, run, add };
  }

  it("starts a take at once, and keeps only the outputs it is told awake, for some seconds", () => {
    const { player, replies, run, add } = bench();
    player.begin({ id: 1, signalFrames: 10, captureFrames: 20, keepAwake: [1] });
    add(10);
    const [first, second, third] = run(6000);
    expect(replies).toEqual([{ type: "captured", id: 1, channels: [Float32Array.from(first.slice(0, 20))] }]);
    expect(first.filter(Boolean)).toEqual(first.slice(0, 10));
    const noise = second.slice(10, 5020);
    expect(10 * Math.log10(noise.reduce((sum, x) => sum + x * x, 0) / noise.length)).toBeCloseTo(-100, 0);
    expect([...second.slice(5020), ...third].some(Boolean)).toBe(false);
  });

  it("fades a repeating signal out, and leaves a pause before the next", () => {
    const { player, run, add } = bench();
    player.begin({ id: 1, signalFrames: 7, keepAwake: [] });
    add(7);
    expect(run(100)[0]).toEqual(Array(100).fill(0.5));
    void player.fade();
    player.begin({ id: 2, signalFrames: 5, captureFrames: 5, keepAwake: [] });
    add(5);
    const [out] = run(400);
    expect([out[0], out[10], out[19]]).toEqual([0.5, 0.25, expect.closeTo(0, 2)]);
    expect(out.slice(20).findIndex(Boolean)).toBe(300);
  });

  it("admits to a dropout when the signal does not come in time", () => {
    const { player, replies, run, add } = bench();
    player.begin({ id: 1, signalFrames: 3000, captureFrames: 3000, keepAwake: [] });
    add(1999);
    expect(run(100)[0].some(Boolean)).toBe(false);
    add(1);
    run(2000);
    expect(replies.map(({ type }) => type)).toEqual(["captured"]);
    run(1);
    expect(replies[1]).toEqual({ type: "dropout" });
  });
});
