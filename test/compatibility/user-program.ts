// A program written for version 0.1.0. It must keep compiling, strictly, and running, so never adapt it.
import { join } from "node:path";
import {
  AmbirigError,
  calibrate,
  knob,
  measure,
  parseRig,
  reopenRun,
  verify,
  type Audio,
  type AudioInterface,
  type Cable,
  type Capture,
  type Operator,
  type PlayOptions,
  type Rig,
} from "../../src/index.js";

const LATENCY_FRAMES = 480;

/** Benjamin et al., Table 1, for the √3:1 rectangle: LF, RF, RB, LB by W, X, Y. */
const DECODER = [
  [0.3536, 0.2887, 0.5],
  [0.3536, 0.2887, -0.5],
  [0.3536, -0.2887, -0.5],
  [0.3536, -0.2887, 0.5],
];

/** Four outputs and five inputs, with output 4 looped to input 5, and `matrix` between the others. */
class OwnInterface implements AudioInterface {
  readonly device = "My own";
  readonly live = true;
  matrix = DECODER;
  closed = false;

  patch(cables: Cable[]): void {
    this.matrix = [1, 2, 3, 4].map((i) =>
      [1, 2, 3].map((o) => Number(cables.some(({ output, input }) => output === o && input === i))),
    );
  }

  private mix({ sampleRate, channels }: Audio, delay: number, extra: number): Audio {
    const heard = [...this.matrix, [0, 0, 0, 1]].map((gains) => {
      const samples = new Float32Array(channels[0].length + extra);
      gains.forEach((gain, o) => channels[o]?.forEach((x, n) => (samples[n + delay] += gain * x)));
      return samples;
    });
    return { sampleRate, channels: heard };
  }

  async playAndCapture(stimulus: Audio, { extraSeconds, onProgress }: PlayOptions): Promise<Capture> {
    onProgress?.(1);
    const extra = Math.round(extraSeconds * stimulus.sampleRate);
    return { ...this.mix(stimulus, LATENCY_FRAMES, extra), reportedDropouts: 0 };
  }

  async *stream(period: Audio, signal?: AbortSignal): AsyncIterable<Audio> {
    while (!signal?.aborted) yield this.mix(period, 0, 0);
  }

  async close(): Promise<void> {
    this.closed = true;
  }
}

const SHARED = `
interface: { backend: portaudio, device: My own }
loopback: { output: 4, input: 5 }
excitation: { seconds: 0.3 }
`;
const DECODER_RIG = `${SHARED}
format: fuma
outputs: { W: 1, X: 2, Y: 3 }
layout: { preset: rectangle, aspect: 1.732, distance: 2 }
calibration: own.json
`;
const CHAIN_RIG = `${SHARED}
kind: chain
speakers: [{ name: A, output: 1, input: 1 }, { name: B, output: 2, input: 2 }]
`;

export async function userProgram(folder: string) {
  const rigOf = (text: string): Rig => parseRig({ folder, text, attachments: {} }, "rig.yaml");
  const rig = rigOf(DECODER_RIG);
  if (rig.kind !== "decoder") throw new Error("Expected a decoder.");
  const audio = new OwnInterface();

  let patch: Cable[] = [1, 2, 3].map((n) => ({ output: n, input: n }));
  while (patch.length > 0) {
    audio.patch(patch);
    patch = (await calibrate(rig, { audio })).nextPatch;
  }

  // A rig changed in code, with only the keys that the release had.
  const speakers = [30, -30, -150, 150].map((azimuthDeg, s) => ({
    name: `Mine ${s + 1}`,
    azimuthDeg,
    elevationDeg: 0,
    distanceM: 2,
    input: s + 1,
    group: 1,
  }));
  const mine: Rig = {
    ...rig,
    speakers,
    excitation: { type: "sweep", levelDbfs: -24, averages: 1, seconds: 0.3 },
  };
  const operator: Operator = { ask: async () => {} };
  audio.matrix = DECODER;
  const { result, measurement } = await measure(mine, { audio, operator, outDir: join(folder, "run") });
  const gauge = await knob(rig, { audio, seconds: 1 });

  audio.patch([1, 2].map((n) => ({ output: n, input: 3 - n })));
  const chain = await verify(rigOf(CHAIN_RIG), { audio, outDir: join(folder, "chain") });
  const refusal = await measure(rig, { audio, outDir: join(folder, "run") }).catch((error: unknown) => error);

  return {
    verdict: result.verdict,
    frontAnglesDeg: [result.layout.frontAngleDeg, gauge.result.setting?.frontAngleDeg],
    latencySamples: result.timing.latencySamples,
    device: result.provenance.calibration?.device,
    gainOfY: measurement.paths[0][2].response.re[measurement.frequenciesHz.indexOf(1000)],
    names: measurement.speakers.map(({ name }) => name),
    chainErrors: chain.result.findings.filter(({ severity }) => severity === "error").map(({ code }) => code),
    reopened: reopenRun(chain.folder).measurement.kind,
    refusal: refusal instanceof AmbirigError && [refusal.name, refusal.code, refusal.exitStatus],
    closed: audio.closed,
  };
}
