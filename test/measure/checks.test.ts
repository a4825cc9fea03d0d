import { beforeAll, describe, expect, it } from "vitest";
import { paperDecoder, throughBench, withNoise, worstErrors } from "../support/paper-bench.js";
import { rigFrom } from "../support/rigs.js";
import { measurementOf, planOf, stimulusOf } from "../support/takes.js";

const truth = paperDecoder();
const each = (audio, change) => ({ ...audio, channels: audio.channels.map(change) });
const spliced = (samples, at, remove, insert = []) => {
  const result = new Float32Array(samples.length - remove + insert.length);
  result.set(samples.subarray(0, at));
  result.set(insert, at);
  result.set(samples.subarray(at + remove), at + insert.length);
  return result;
};
const DAMAGE = {
  lost: (audio, at, count = 1) => each(audio, (samples) => spliced(samples, at, count)),
  repeated: (audio, at, count = 1) =>
    each(audio, (samples) => spliced(samples, at, 0, samples.slice(at - count, at))),
  zeroed: (audio, at, count = 1) => each(audio, (samples) => samples.slice().fill(0, at, at + count)),
};

/** The code of the refusal, or `accepted`. */
function outcome(rig, capture) {
  try {
    measurementOf(rig, capture);
    return { code: "accepted" };
  } catch (error) {
    if (!error.code) throw error;
    return error;
  }
}

/** Benjamin et al., Table 1, sample by sample, with `shape` on each feed and the loopback passed through. */
function matrixDecoder({ sampleRate, channels: [w, x, y, loop] }, shape = (feed) => feed) {
  const feeds = [
    [1, 1],
    [1, -1],
    [-1, -1],
    [-1, 1],
  ].map(([front, left]) => w.map((_, n) => shape(0.3536 * w[n] + 0.2887 * front * x[n] + 0.5 * left * y[n])));
  return { sampleRate, channels: loop ? [...feeds, loop] : feeds };
}

describe.each([
  ["sweep", true],
  ["mls", true],
  ["sweep", false],
  ["mls", false],
])("a take by %s, with a loopback: %s", (type, looped) => {
  const rig = rigFrom({ excitation: { type, seconds: 0.3 }, ...(!looped && { loopback: undefined }) });
  const plan = planOf(rig);
  const [first, last] = [plan.segments[0].startFrame + 1777, plan.markerFrames.at(-1) + 1700];
  const places = Array.from({ length: 7 }, (_, k) => Math.round(first + ((last - first) * (k + 0.37)) / 7));
  let clean, capture;
  beforeAll(() => {
    clean = throughBench(stimulusOf(rig), truth);
    capture = withNoise(clean);
  });

  it("is accepted when nothing is wrong, from digital silence to loud noise", () => {
    for (const noiseDbfs of [-300, -100, -70, -45]) {
      expect(outcome(rig, withNoise(clean, { noiseDbfs, seed: -noiseDbfs }))).toEqual({ code: "accepted" });
    }
    expect(
      outcome(
        rig,
        each(clean, (samples) => samples.map((x) => Math.round(x * 32768) / 32768)),
      ),
    ).toEqual({ code: "accepted" });
  });

  it.each(Object.keys(DAMAGE))("is refused for one %s frame anywhere, and for a buffer of them", (kind) => {
    const codes = places.map((at) => outcome(rig, DAMAGE[kind](capture, at)).code);
    expect(codes).toEqual(places.map(() => "dropout"));
    expect(outcome(rig, DAMAGE[kind](capture, places[3], 1024)).code).toBe("dropout");
  });

  it("is refused for one frame zeroed on the way out, which leaves the noise in place", () => {
    const at = plan.segments[looped ? 4 : 3].startFrame + 11_000;
    const stimulus = stimulusOf(rig);
    const loud = at + stimulus.channels[0].subarray(at).findIndex((x) => Math.abs(x) > 0.03);
    expect(outcome(rig, withNoise(matrixDecoder(DAMAGE.zeroed(stimulus, loud)))).code).toBe("dropout");
  });

  it("is refused for a lost frame that is made up for before the next marker", () => {
    const at = plan.segments[1].startFrame + 1777 + 10_000;
    expect(outcome(rig, DAMAGE.repeated(DAMAGE.lost(capture, at), at + 2500)).code).toBe("dropout");
  });

  it("is refused for a stretch of one input that is muted in the bass", () => {
    const at = plan.segments[looped ? 1 : 0].startFrame + 1777 + (type === "sweep" ? 3000 : 11_000);
    const muted = each(capture, (samples, c) => (c === 1 ? samples.slice().fill(0, at, at + 64) : samples));
    expect(outcome(rig, muted)).toMatchObject({ code: "dropout", findings: [{ channels: ["RF"] }] });
  });

  if (looped) {
    it("is refused for a frame that one input loses in a silence, and the loopback does not", () => {
      const at = plan.markerFrames[2] + 1777;
      const slipped = each(capture, (samples, c) =>
        c === 2 ? spliced(spliced(samples, at, 1), samples.length - 1, 0, [0]) : samples,
      );
      expect(outcome(rig, slipped)).toMatchObject({
        code: "dropout",
        message: expect.stringMatching(/RB.*1\.0 frames earlier/),
      });
    });
  }

  it("is refused as clipping when a converter saturates just below full scale", () => {
    const saturated = (samples) => samples.map((x) => Math.max(-0.98, Math.min(0.98, 25 * x)));
    expect(
      outcome(
        rig,
        each(capture, (samples, c) => (c < 4 ? saturated(samples) : samples)),
      ).code,
    ).toBe("clipping");
  });

  it("is read rightly when the first input is 50 ms later than the rest", () => {
    const late = each(capture, (samples, c) =>
      c === 0 ? spliced(samples, 0, 0, samples.slice(0, 2400)).subarray(0, samples.length) : samples,
    );
    const { paths, findings } = measurementOf(rig, late);
    expect(findings).toEqual([]);
    expect(paths[0][0].arrivalSeconds - paths[1][0].arrivalSeconds).toBeCloseTo(0.05, 3);
  });

  it("names the input that clipped, and what was playing", () => {
    const hot = each(capture, (samples, c) =>
      c === 2 ? samples.map((x) => Math.max(-1, Math.min(1, 60 * x))) : samples,
    );
    expect(outcome(rig, hot)).toMatchObject({
      code: "clipping",
      exitStatus: 3,
      message: expect.stringMatching(/^Input 3 \(RB\) clipped .*Lower levelDbfs/),
      findings: [{ code: "clipping", severity: "error", channels: ["RB"] }],
    });
  });

  it("is refused when the inputs are silent, but not for one dead input", () => {
    const muted = (which) =>
      withNoise(each(clean, (samples, c) => (which(c) ? samples.map(() => 0) : samples)));
    expect(
      outcome(
        rig,
        muted((c) => c < 4),
      ).code,
    ).toBe("no-signal");
    expect(
      outcome(
        rig,
        muted((c) => c === 0),
      ).code,
    ).toBe("accepted");
    expect(
      outcome(
        rig,
        muted((c) => c === 4),
      ).code,
    ).toBe(looped ? "no-signal" : "accepted");
  });

  it("is refused when it starts late or ends early", () => {
    expect(
      outcome(
        rig,
        each(capture, (samples) => samples.subarray(0, places[5])),
      ).code,
    ).toBe("truncated");
    expect(
      outcome(
        rig,
        each(capture, (samples) => samples.subarray(plan.markerFrames[0])),
      ).code,
    ).toBe("truncated");
  });

  it("warns of noise that leaves less than 40 dB", () => {
    const { findings } = measurementOf(rig, withNoise(clean, { noiseDbfs: -45 }));
    expect(findings.map(({ code }) => code)).toEqual(["low-snr"]);
  });
});

describe("errors that silence does not show", () => {
  /** The largest error of any response, in units of its own stated RMS error. */
  const worstSigmas = ({ paths, frequenciesHz }) =>
    Math.max(
      ...paths.flatMap((row, s) =>
        row.flatMap(({ response: { re, im, sigma } }, c) =>
          Array.from(
            frequenciesHz,
            (hz, i) => Math.hypot(re[i] - truth(s, c, hz)[0], im[i] - truth(s, c, hz)[1]) / sigma[i],
          ),
        ),
      ),
    );

  it("allows for loud hum whose frequency wanders", () => {
    const rig = rigFrom();
    const capture = withNoise(throughBench(stimulusOf(rig), truth, { ideal: true }), { noiseDbfs: -85 });
    // 50 Hz ± 0.04 Hz over 7 s, at -50 dBFS.
    const hum = (seconds) => {
      const angle = 2 * Math.PI * 50 * seconds + 0.28 * Math.sin((2 * Math.PI * seconds) / 7);
      return 0.004 * (Math.sin(angle) + 0.5 * Math.sin(3 * angle) + 0.2 * Math.sin(5 * angle));
    };
    const measurement = measurementOf(
      rig,
      each(capture, (samples) => samples.map((x, n) => x + hum(n / 48000))),
    );
    expect(measurement.linearity.linear).toBe(true);
    expect(worstSigmas(measurement)).toBeLessThan(4);
  });

  it("allows for 16 bits without dither, which cut an impulse's tail off", () => {
    const rig = rigFrom({ excitation: { type: "impulse" } });
    const capture = throughBench(stimulusOf(rig), truth, { ideal: true });
    const measurement = measurementOf(
      rig,
      each(capture, (samples) => samples.map((x) => Math.round(x * 32768) / 32768)),
    );
    expect(measurement.linearity.linear).toBe(true);
    expect(worstSigmas(measurement)).toBeLessThan(4);
  });
});

describe("direct monitoring", () => {
  const rig = rigFrom({ excitation: { seconds: 0.3 } });

  /** Input `from` reaches output `to` again after `delay` frames. */
  function monitored({ from, to, gain, delay }) {
    const { sampleRate, channels: outputs } = stimulusOf(rig);
    const inputs = Array.from({ length: 5 }, () => new Float32Array(outputs[0].length));
    for (let n = 0; n < inputs[0].length; n++) {
      if (n >= delay) outputs[to - 1][n] += gain * inputs[from - 1][n - delay];
      const now = matrixDecoder({ sampleRate, channels: outputs.map((samples) => [samples[n]]) }).channels;
      now.forEach(([sample], c) => (inputs[c][n] = Math.max(-1, Math.min(1, sample))));
    }
    return withNoise({ sampleRate, channels: inputs });
  }

  it.each([
    ["a speaker feed back into W", { from: 1, to: 1, gain: 0.5, delay: 48 }],
    ["the same through a DAW", { from: 1, to: 1, gain: 1, delay: 2048 }],
    ["the same, 30 dB down", { from: 2, to: 2, gain: 0.03, delay: 300 }],
    ["the loopback into itself", { from: 5, to: 4, gain: 0.5, delay: 256 }],
    ["the loopback into W, without delay", { from: 5, to: 1, gain: 0.3, delay: 1 }],
    ["a speaker feed into the loopback", { from: 1, to: 4, gain: 0.3, delay: 1 }],
    ["a howl", { from: 1, to: 1, gain: -4, delay: 100 }],
  ])("is refused as feedback: %s", (_, route) => {
    expect(outcome(rig, monitored(route))).toMatchObject({
      code: "feedback",
      message: expect.stringContaining("direct monitoring"),
    });
  });
});

describe("a decoder that is not linear", () => {
  const rig = rigFrom();
  let stimulus;
  beforeAll(() => void (stimulus = stimulusOf(rig)));

  it("has its harmonics measured, and kept out of the response", () => {
    // Chebyshev polynomials turn a sine of amplitude A into exactly one harmonic each.
    const peak = 0.1 * 0.5;
    const percents = [0.3, 0.2, 0.05, 0.1];
    const shape = (feed) => {
      const angle = Math.acos(Math.max(-1, Math.min(1, feed / peak)));
      return (
        feed +
        percents.reduce(
          (total, p, k) =>
            total + (p / 100) * peak * (Math.cos((k + 2) * angle) - Math.cos(((k + 2) * Math.PI) / 2)),
          0,
        )
      );
    };
    const { speakers, paths, frequenciesHz } = measurementOf(
      rig,
      withNoise(matrixDecoder(stimulus, shape), { noiseDbfs: -120 }),
    );
    const { driven, frequenciesHz: fundamentals, harmonicsPercent, thdPercent } = speakers[0].distortion;
    expect(driven).toBe("Y");
    for (const hz of [250, 1000, 4000]) {
      const i = fundamentals.indexOf(hz);
      percents.forEach((percent, k) =>
        expect(Math.abs(harmonicsPercent[k][i] / percent - 1), `harmonic ${k + 2} of ${hz} Hz`).toBeLessThan(
          0.05,
        ),
      );
      expect(Math.abs(thdPercent[i] / Math.hypot(...percents) - 1)).toBeLessThan(0.02);
    }
    expect(harmonicsPercent[3][fundamentals.indexOf(8000)]).toBeNull();
    // Above 4 kHz this sample-by-sample distortion aliases onto the sweep, as no analog unit's would.
    const linear = worstErrors(
      { paths: [[paths[0][2]]], frequenciesHz: frequenciesHz.filter((hz) => hz < 4000) },
      () => [0.5, 0],
    );
    expect(linear.db).toBeLessThan(0.01);
    expect(linear.deg).toBeLessThan(0.05);
  });

  it.each(["sweep", "mls"])("is named when it is overdriven, by %s, loopback or not", (type) => {
    for (const keys of [{}, { loopback: undefined }]) {
      const own = rigFrom({ excitation: { type }, ...keys });
      const overdriven = matrixDecoder(stimulusOf(own), (feed) => Math.max(-0.055, Math.min(0.055, feed)));
      const { linearity, findings } = measurementOf(own, withNoise(overdriven));
      expect(linearity.linear).toBe(false);
      expect(findings.filter(({ code }) => code !== "clicks")).toMatchObject([
        { code: "not-linear", message: expect.stringContaining("directions") },
      ]);
    }
  });
});
