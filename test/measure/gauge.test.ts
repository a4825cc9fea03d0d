import { describe, expect, it } from "vitest";
import { knobReading } from "../../src/analysis/knob/knob-reading.js";
import { seededRandom } from "../../src/dsp/random.js";
import { peak } from "../../src/dsp/statistics.js";
import { gaugeSignal } from "../../src/measure/gauge/signal.js";
import { Gauge } from "../../src/measure/gauge/gauge.js";
import { rigFrom } from "../support/rigs.js";

const rig = rigFrom();
const goal = { frontAngleDeg: 60, toleranceDeg: 0.1 };
const radians = (degrees) => (degrees * Math.PI) / 180;

/**
 * A capture of the gauge's tones, summed in closed form: a rectangle decoder (Benjamin et al., Eq. 5 and 6)
 * set for `angleAt(seconds)`, whose velocity passes a 27 Hz NFC and a 3 dB shelf.
 */
function capture({ of = rig, periods = 3, angleAt = () => 60, ppm = 0, noiseDbfs = -200, ...more } = {}) {
  const { mainsHz = 0, delaysMs = [0, 0, 0, 0], seed = 1 } = more;
  const { period, clusters, loopbackBin } = gaugeSignal(of);
  const size = period.channels[0].length;
  const length = periods * size;
  const omega = (bin) => (2 * Math.PI * bin) / size / (1 + ppm / 1e6);
  const sums = new Map();
  const sumOf = (component, delayFrames) => {
    const key = `${component} ${delayFrames}`;
    if (sums.has(key)) return sums.get(key);
    const samples = new Float64Array(length);
    for (const { bin, amplitude } of clusters.flat().filter((tone) => tone.component === component)) {
      const hz = (bin * of.sampleRate) / size;
      const velocity = Math.sqrt((1 + (hz / 400) ** 2 / 2) / (1 + (hz / 400) ** 2) / (1 + (27 / hz) ** 2));
      const [gain, lead] = component === "w" ? [1, 0] : [velocity, Math.atan(27 / hz)];
      const step = omega(bin);
      for (let n = 0; n < length; n++)
        samples[n] += gain * amplitude * Math.sin(step * (n - delayFrames) + lead);
    }
    return sums.set(key, samples).get(key);
  };
  const random = seededRandom(seed);
  const noise = (n) =>
    10 ** (noiseDbfs / 20) * random.gaussian() +
    (mainsHz &&
      4e-4 * [1, 2, 3, 5].reduce((t, k) => t + Math.sin((2 * Math.PI * k * mainsHz * n) / of.sampleRate), 0));
  const channels = of.speakers.map(({ azimuthDeg }, s) => {
    const [w, x, y] = ["w", "x", "y"].map((key) => sumOf(key, 1234.5 + (delaysMs[s] * of.sampleRate) / 1000));
    const [front, left] = [Math.cos, Math.sin].map((part) => Math.sign(part(radians(azimuthDeg))));
    return Float32Array.from(w, (_, n) => {
      const half = radians(angleAt(n / of.sampleRate) / 2);
      return (
        (Math.SQRT2 * w[n] + (front * x[n]) / Math.cos(half) + (left * y[n]) / Math.sin(half)) / 4 + noise(n)
      );
    });
  });
  channels.push(Float32Array.from(channels[0], (_, n) => 0.07 * Math.sin(omega(loopbackBin) * n) + noise(n)));
  return { sampleRate: of.sampleRate, channels };
}

async function readings({ sampleRate, channels }, of = rig) {
  async function* pieces() {
    for (let at = 0; at < channels[0].length; at += 7001) {
      yield { sampleRate, channels: channels.map((samples) => samples.subarray(at, at + 7001)) };
    }
  }
  const all = [];
  for await (const { seconds, frame } of new Gauge(of).frames(pieces())) {
    all.push({ seconds, ...knobReading(of.speakers, frame, goal) });
  }
  return all;
}

describe("the gauge", () => {
  it.each([
    [53.13, "wider"],
    [59.85, "wider"],
    [60.05, "none"],
    [126.87, "narrower"],
  ])("reads %s° to 0.01° and says %s", async (angle, adjust) => {
    const [reading] = await readings(capture({ angleAt: () => angle }));
    expect(reading).toMatchObject({ status: "ok", adjust });
    expect(Math.abs(reading.frontAngleDeg - angle)).toBeLessThan(0.01);
  });

  it.each([
    { ppm: 200 },
    { ppm: -200 },
    { noiseDbfs: -85 },
    { mainsHz: 50, noiseDbfs: -85 },
    { mainsHz: 60, noiseDbfs: -85 },
    { delaysMs: [0, 1.5, 4, 7] },
  ])("stays within 0.03° with %j", async (trouble) => {
    for (const reading of await readings(capture({ ...trouble, periods: 6, angleAt: () => 90 }))) {
      expect(reading.status).toBe("ok");
      expect(Math.abs(reading.frontAngleDeg - 90)).toBeLessThan(0.03);
    }
  });

  it.each([44_100, 96_000, 176_400])("gives over two readings a second at %s Hz", async (sampleRate) => {
    const of = rigFrom({ sampleRate });
    const [first, second] = await readings(capture({ of, periods: 4 }), of);
    expect(second.seconds - first.seconds).toBeLessThan(0.5);
    expect(Math.abs(second.frontAngleDeg - 60)).toBeLessThan(0.01);
  });

  it("states an interval that covers the truth about 95 times in 100", async () => {
    const all = await readings(capture({ periods: 102, noiseDbfs: -70 }));
    const covered = all.filter((r) => Math.abs(r.frontAngleDeg - 60) <= r.uncertaintyDeg).length;
    expect(covered).toBeGreaterThanOrEqual(88);
    expect(covered).toBeLessThan(100);
    expect(all.filter(({ status }) => status === "ok")).toHaveLength(100);
  });

  it.each([0.5, 5, 60])("trusts no reading while the knob turns at %s° a second", async (speed) => {
    const angleAt = (seconds) => 60 + speed * Math.min(1, Math.max(0, seconds - 1.1));
    const all = await readings(capture({ periods: 8, angleAt, noiseDbfs: -85 }));
    expect(all.filter(({ seconds }) => seconds > 1.4 && seconds < 2.1).map((r) => r.status)).toEqual([
      "moving",
      "moving",
    ]);
    expect(all.at(-1).status).toBe("ok");
    for (const { seconds, frontAngleDeg } of all.filter(({ status }) => status === "ok")) {
      expect(Math.abs(frontAngleDeg - angleAt(seconds - 0.17))).toBeLessThan(0.1);
    }
  });

  const at = 40_010;
  it.each([
    ["dropout", "a lost frame", (channels) => channels.forEach((c) => c.copyWithin(at, at + 1))],
    ["dropout", "a repeated frame", (channels) => channels.forEach((c) => c.copyWithin(at + 1, at))],
    ["dropout", "a zeroed frame", (channels) => channels.forEach((c) => (c[at] = 0))],
    ["clipping", "a full-scale sample", (channels) => (channels[2][at] = -1)],
    ["no-signal", "a dead speaker", (channels) => channels[2].fill(0)],
    ["no-match", "swapped speakers", (channels) => channels.splice(0, 2, channels[1], channels[0])],
  ])("gives no number but %s for %s", async (status, _, spoil) => {
    const audio = capture({ noiseDbfs: -100 });
    spoil(audio.channels);
    expect(await readings(audio)).toMatchObject([{ status, frontAngleDeg: null, adjust: null }]);
  });

  it("gives no advice that the noise could overturn", async () => {
    expect(await readings(capture({ noiseDbfs: -45 }))).toMatchObject([{ status: "noisy", adjust: null }]);
  });

  it("plays below the rig's level, from and to silence", () => {
    for (const samples of new Gauge(rig).take().channels) {
      expect(peak(samples)).toBeCloseTo(0.1 * Math.SQRT1_2, 6);
      expect(Math.max(peak(samples.subarray(0, 10)), peak(samples.subarray(-10)))).toBeLessThan(1e-5);
    }
  });

  it("refuses a rig that lacks X", () => {
    expect(() => new Gauge(rigFrom({ outputs: { W: 1, Y: 2 } }))).toThrow(/\bX\b/);
  });
});
