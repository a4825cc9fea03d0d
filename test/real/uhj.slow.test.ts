import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { measure } from "../../src/index.js";
import { packagePath } from "../../src/package.js";
import { times } from "../support/measurements.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";
import { encodedRig } from "../support/uhj.js";

const FILTERS = "/usr/share/jconvolver/config-files/ambisonic";
const AZIMUTHS = [45, 135, -135, -45];
const FRAMES = 16_384;
const RAW = ["-t", "f32", "-r", "48000"];
const RAD = Math.PI / 180;

/** One of Debian's filters into Csound's decoder for a square. It takes the two files' paths. */
function chain(folder, filter) {
  const script = join(folder, "chain.sh");
  writeFileSync(
    script,
    `fconvolver ${FILTERS}/${filter}.conf "$1" "$2.b.wav" &&\n` +
      `csound -W -f -i "$2.b.wav" -o "$2" "${packagePath("rigs/csound.csd")}"\n`,
  );
  return ["sh", script];
}

/** [input][speaker]: the response to one sample, with no part of ambirig in the way. */
function impulses(folder, [program, script]) {
  return [0, 1].map((input) => {
    const [raw, sent, heard] = ["one.raw", "one.wav", "heard.wav"].map((name) => join(folder, name));
    const samples = new Float32Array(2 * FRAMES);
    samples[input] = 0.5;
    writeFileSync(raw, samples);
    execFileSync("sox", [...RAW, "-c", "2", raw, sent]);
    execFileSync(program, [script, sent, heard], { stdio: "ignore" });
    execFileSync("sox", ["-V1", heard, ...RAW, raw]);
    const frames = new Float32Array(new Uint8Array(readFileSync(raw)).buffer);
    return AZIMUTHS.map((_, s) => frames.filter((_, i) => i % 4 === s));
  });
}

const spectrumAt = (samples, hz) =>
  [Math.cos, Math.sin].map((part) =>
    samples.reduce((total, x, n) => total + x * part((-2 * Math.PI * hz * n) / 48000), 0),
  );
const added = (terms) => [0, 1].map((part) => terms.reduce((total, z) => total + z[part], 0));

function uhj({ azimuthDeg }) {
  const [x, y] = [Math.cos, Math.sin].map((part) => Math.SQRT2 * part(azimuthDeg * RAD));
  const [sum, difference] = [0.9396926 + 0.185574 * x, [0.6554516 * y, -0.3420201 + 0.5098604 * x]];
  return [1, -1].map((side) => added([[sum, 0], times(side, difference)]));
}
const panned = ({ pan }) => [Math.cos, Math.sin].map((part) => part(((pan + 1) * Math.PI) / 4));

function lengths(feeds) {
  const along = (values) =>
    [Math.cos, Math.sin].map((part) =>
      values.reduce((total, v, s) => total + v * part(AZIMUTHS[s] * RAD), 0),
    );
  const [re, im] = added(feeds);
  const powers = feeds.map((z) => z[0] ** 2 + z[1] ** 2);
  return {
    rV: Math.hypot(...along(feeds.map((z) => (z[0] * re + z[1] * im) / (re * re + im * im)))),
    rE: Math.hypot(...along(powers)) / powers.reduce((a, b) => a + b),
  };
}

describe.skipIf(missing({ fconvolver: "jconvolver jconvolver-config-files", csound: "csound", sox: "sox" }))(
  "Debian's filters into Csound's bformdec2",
  () => {
    it.each([
      // Csound's shelves are B-format's.
      ["uhjdec", "sweep", "uhj", uhj, ["wrong-shelves"], { uhjSet: "two-channel" }],
      ["uhjdec", "mls", "uhj", uhj, ["wrong-shelves"], { uhjSet: "two-channel" }],
      // The file's jD over S, against Gerzon's at a width of 1.
      [
        "super-stereo",
        "sweep",
        "stereo",
        panned,
        [],
        { width: expect.closeTo(0.404 / 0.529 / (0.7626955 / 0.8624776), 2) },
      ],
    ])(
      "%s by %s agrees with impulses taken directly",
      async (filter, type, format, gainsOf, codes, stage) => {
        const folder = scratchFolder();
        const command = chain(folder, filter);
        const rig = encodedRig({
          format,
          speakers: AZIMUTHS,
          distance: 2,
          excitation: { type },
          interface: { backend: "command", command: [...command, "{in}", "{out}"] },
        });
        const { result } = await measure(rig, { outDir: join(folder, "run") });
        const direct = impulses(folder, command);
        const worst = result.polars.map(({ frequencyHz, points }) => {
          const paths = direct.map((row) => row.map((samples) => spectrumAt(samples, frequencyHz)));
          const errors = points.flatMap((point) => {
            const gains = gainsOf(point);
            const { rV, rE } = lengths(
              AZIMUTHS.map((_, s) => added(gains.map((gain, c) => times(gain, paths[c][s])))),
            );
            return [Math.abs(point.rV - rV), Math.abs(point.rE - rE)];
          });
          return Math.max(...errors);
        });
        expect(Math.max(...worst), `${worst}`).toBeLessThan(0.003);
        expect(result.findings.filter(({ severity }) => severity !== "info").map(({ code }) => code)).toEqual(
          codes,
        );
        expect(result.inputStage).toMatchObject({ mode: format, ...stage });
        expect(result.nfc.distanceM).toBeCloseTo(2, 1);
      },
    );
  },
);
