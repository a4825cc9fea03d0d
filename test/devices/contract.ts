// One suite for every back end. Each is cabled alike: output 1 to input 2, 2 to 1, and 3 to 4; input 3 is open.
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { openAudio } from "../../src/devices/backends.js";
import { frameCountOf, silence } from "../../src/dsp/audio.js";
import { seededRandom } from "../../src/dsp/random.js";
import { peak } from "../../src/dsp/statistics.js";
import { InputError, InterruptedError } from "../../src/errors.js";
import { startJack } from "../support/jack.js";
import { rigFrom } from "../support/rigs.js";
import { missing } from "../support/tools.js";

export const CABLES = [
  { output: 1, input: 2 },
  { output: 2, input: 1 },
  { output: 3, input: 4 },
];

/** Starts and ends at full size, so that a lost edge shows. */
function noise(frameCount, seed = 1) {
  const random = seededRandom(seed);
  const channels = [0, 1, 2].map(() =>
    Float32Array.from(
      { length: frameCount },
      () => (random.uniform() < 0.5 ? -1 : 1) * (0.1 + 0.1 * random.uniform()),
    ),
  );
  return { sampleRate: 48000, channels };
}

const onsetOf = (samples) => samples.findIndex((value) => Math.abs(value) > 0.05);

function worstError(channels, expectedAt) {
  const latency = onsetOf(channels[3]);
  if (latency < 0) return Infinity;
  const errors = CABLES.map(({ output, input }) =>
    peak(channels[input - 1].map((value, i) => value - (i < latency ? 0 : expectedAt(output, i - latency)))),
  );
  return Math.max(...errors, peak(channels[2]));
}

/** On a busy machine a real driver may drop frames; when it says so, the attempt does not count. */
async function cleanTake(audio, stimulus, options) {
  for (let attempt = 0; attempt < 5; attempt++) {
    const capture = await audio.playAndCapture(stimulus, options);
    if (capture.reportedDropouts === 0) return capture;
  }
  throw new Error("Five takes in a row had dropouts.");
}

export function describeBackEnd({ config, device, live, tools, cabling }) {
  describe.skipIf(missing(tools ?? {}))(`the ${config.backend} back end, as "${device}"`, () => {
    const rig = rigFrom({
      kind: "chain",
      interface: config,
      loopback: CABLES[2],
      speakers: CABLES.slice(0, 2).map((cable) => ({ name: `S${cable.output}`, ...cable })),
    });
    let jack;
    let audio;
    beforeAll(async () => {
      if (!cabling) return;
      jack = await startJack(cabling());
      for (const [name, value] of Object.entries(jack.env)) vi.stubEnv(name, value);
    });
    afterAll(async () => {
      vi.unstubAllEnvs();
      await jack?.stop();
    });
    beforeEach(async () => {
      audio = await openAudio(rig);
      audio.simulated?.setPatch(CABLES);
    });
    afterEach(() => audio.close());

    it("says what it is, and can be closed twice", async () => {
      expect(audio).toMatchObject({ device, live });
      expect(audio.simulated !== undefined).toBe(config.backend === "simulated");
      await audio.close();
    });

    it("returns every sample on its own input, with one latency, take after take", async () => {
      for (const frameCount of [12_345, 7]) {
        const stimulus = noise(frameCount);
        const progress = [];
        const capture = await cleanTake(audio, stimulus, {
          extraSeconds: 0.5,
          onProgress: (f) => progress.push(f),
        });
        expect(capture.sampleRate).toBe(48000);
        expect(capture.channels.map(({ length }) => length)).toEqual(Array(4).fill(frameCount + 24_000));
        expect(
          worstError(capture.channels, (output, i) => stimulus.channels[output - 1][i] ?? 0),
        ).toBeLessThan(1e-6);
        expect(stimulus).toEqual(noise(frameCount));
        expect(progress.at(-1)).toBe(1);
      }
    });

    it("keeps silent the outputs that the stimulus lacks", async () => {
      const stimulus = { sampleRate: 48000, channels: noise(100).channels.slice(0, 1) };
      const { channels } = await cleanTake(audio, stimulus, { extraSeconds: 0.5 });
      expect(channels.map((samples) => peak(samples) > 1e-6)).toEqual([false, true, false, false]);
    });

    it("refuses a stimulus at another rate, too wide, or empty", async () => {
      for (const stimulus of [silence(44100, 3, 10), silence(48000, 4, 10), silence(48000, 3, 0)]) {
        await expect(audio.playAndCapture(stimulus, { extraSeconds: 0 })).rejects.toThrow(InputError);
      }
    });

    it("stops when interrupted, before or during a take, and then plays again", async () => {
      await expect(openAudio(rig, AbortSignal.abort())).rejects.toThrow(InterruptedError);
      const before = audio.playAndCapture(noise(100), { extraSeconds: 0, signal: AbortSignal.abort() });
      await expect(before).rejects.toThrow(InterruptedError);

      const controller = new AbortController();
      const onProgress = () => controller.abort();
      const during = audio.playAndCapture(noise(100), {
        extraSeconds: 30,
        signal: controller.signal,
        onProgress,
      });
      if (!live) controller.abort();
      await expect(during).rejects.toThrow(InterruptedError);
      expect(
        onsetOf((await cleanTake(audio, noise(100), { extraSeconds: 0.5 })).channels[3]),
      ).toBeGreaterThanOrEqual(0);
    });

    it.runIf(live)("streams a period again and again without a seam", { retry: 2 }, async () => {
      const period = noise(1001);
      const channels = [[], [], [], []];
      for await (const piece of audio.stream(period)) {
        expect(frameCountOf(piece)).toBeGreaterThan(0);
        piece.channels.forEach((samples, input) => channels[input].push(...samples));
        if (channels[0].length > 30_000) break;
      }
      expect(worstError(channels, (output, i) => period.channels[output - 1][i % 1001])).toBeLessThan(1e-6);
    });

    it.runIf(live)("ends a stream that is interrupted", async () => {
      const controller = new AbortController();
      const pieces = audio.stream(noise(1001), controller.signal)[Symbol.asyncIterator]();
      await pieces.next();
      controller.abort();
      await expect(pieces.next()).rejects.toThrow(InterruptedError);
    });

    it.runIf(!live)("refuses to stream, and says what to use", () => {
      expect(() => audio.stream(noise(1001))).toThrow(/cannot give live readings.*ambirig scan/);
    });
  });
}
