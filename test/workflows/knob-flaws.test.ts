import { describe, expect, it } from "vitest";
import { gaugeSignal } from "../../src/measure/gauge/signal.js";
import { knob } from "../../src/workflows/knob.js";
import { decoder, modelBench } from "../support/flaws/bench.js";
import { rigFrom } from "../support/rigs.js";

const setFor = (deg) => decoder({ builtFor: [deg / 2, -deg / 2, deg / 2 - 180, 180 - deg / 2] });
const { clusters, period } = gaugeSignal(rigFrom());
const toneHz = (cluster, place) => (clusters[cluster][place].bin * 48000) / period.channels[0].length;

/** A unit set for 70°. Its interface is not live unless `flaws` says so. */
function start(flaws, options = {}) {
  const bench = modelBench({ unit: setFor(70), ...flaws });
  const result = knob(rigFrom(bench.rigKeys), { audio: bench.audio, seconds: 1.2, ...options });
  return { bench, result: result.then((run) => run.result) };
}

async function expectRight(flaws, options = {}) {
  const result = await start(flaws, options).result;
  expect(result.setting).not.toBeNull();
  for (const { frontAngleDeg } of result.readings.filter(({ status }) => status === "ok"))
    expect(Math.abs(frontAngleDeg - 70)).toBeLessThan(0.05);
  return result;
}

describe("the gauge on a flawed bench", () => {
  it.each([
    { padDb: 40, noiseDbfs: -125 },
    { leak: { db: -40, uneven: true }, padDb: 20 },
    { whine: { hz: toneHz(2, 1), dbfs: -62 } },
    { whine: { hz: toneHz(0, 0) + 1.3, dbfs: -75 } },
    { whine: [toneHz(5, 3), toneHz(7, 2) + 4].map((hz) => ({ hz, dbfs: -40 })) },
    { compressor: { thresholdDbfs: -45, ratio: 10 } },
    { tick: { atSeconds: 1.2, dbfs: -20 } },
    { wake: { seconds: 5, fadeSeconds: 0.5 } },
    { wake: { seconds: 2, output: 2 } },
    { agc: { seconds: 1 } },
    { lateSeconds: 5 },
  ])("is right through a program with %j", (flaws) => expectRight(flaws));

  it.each([
    [{ agc: { seconds: 0.01 } }, "unsteady-gain"],
    [{ leak: { db: -40, from: 2, uneven: true }, padDb: 10 }, "interference"],
    [{ leak: { db: -40 }, wake: { seconds: 99 } }, "no-signal"],
  ])("is refused with %j for %s", async (flaws, code) => {
    await expect(start(flaws).result).rejects.toMatchObject({ code, exitStatus: 3 });
  });

  it("waits in its stream for a unit that fades in, and says so", async () => {
    const result = await expectRight({
      live: true,
      wake: { seconds: 0, fadeSeconds: 3, holdSeconds: 0.1, thresholdDbfs: -50 },
    });
    expect(result.readings[0]).toMatchObject({ status: "noisy", cause: "unsteady-gain", adjust: null });
    expect(result.findings.map(({ code }) => code)).toContain("muted-start");
  });

  it.each([true, false])("outlasts a tick at the very end, with loopback: %s", async (loopback) => {
    const bench = modelBench({ unit: setFor(70), live: true, loopback });
    async function* stream(...args) {
      let count = 0;
      for await (const piece of bench.audio.stream(...args)) {
        if (++count === 17) for (const samples of piece.channels) samples[0] += 0.9;
        yield piece;
      }
    }
    const { result } = await knob(rigFrom(bench.rigKeys), {
      audio: { ...bench.audio, stream },
      seconds: 1.6,
    });
    expect(new Set(result.readings.map(({ status }) => status))).toEqual(new Set(["ok", "dropout"]));
    expect(result.setting.frontAngleDeg).toBeCloseTo(70, 1);
  });

  it("ends on the knob as it was left, not as a late unit last showed it", async () => {
    const { bench, result } = start(
      { live: true, lateSeconds: 0.8 },
      {
        seconds: 2.5,
        onReading: ({ seconds }) => seconds > 1.8 && seconds < 1.9 && bench.replaceUnit(setFor(60)),
      },
    );
    expect(await result).toMatchObject({ withinTolerance: true, setting: { status: "ok" } });
    expect((await result).findings.map(({ code }) => code)).toContain("late-response");
  });

  it("leaves its stream on Ctrl-C and at its end, which lets the back end fade, instead of aborting it", async () => {
    const bench = modelBench({ live: true });
    const [stop, seen] = [new AbortController(), []];
    async function* stream(played, signal) {
      try {
        yield* bench.audio.stream(played, signal);
      } finally {
        seen.push(signal.aborted);
      }
    }
    const options = { audio: { ...bench.audio, stream }, signal: stop.signal, onReading: () => stop.abort() };
    await expect(knob(rigFrom(bench.rigKeys), options)).rejects.toMatchObject({ code: "interrupted" });
    await knob(rigFrom(bench.rigKeys), { audio: options.audio, seconds: 0.1 });
    expect(seen).toEqual([false, false]);
  });
});
