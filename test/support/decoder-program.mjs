// A file-to-file stand-in for an interface with a decoder, or with patch cables, behind it.
// Usage: node decoder-program.mjs in.wav out.wav. It reads bench.json in its working folder:
// `patch` is a list of [output, input], and `dropouts` the number of runs that lose a frame.
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import wavefile from "wavefile";

const [from, to] = process.argv.slice(2);
const { patch, dropouts = 0 } = existsSync("bench.json")
  ? JSON.parse(readFileSync("bench.json", "utf8"))
  : {};
appendFileSync("runs.log", "x");
const runs = readFileSync("runs.log").length;

const OUTPUT_GAINS = [1.05, 0.95, 1, 1];
const INPUT_GAINS = [1, 1.08, 0.93, 1.02, 1];
const INPUT_SKEWS = [0, 1, 0, 2, 0];
// Benjamin et al., Table 1, for the √3:1 rectangle.
const DECODER = [
  [1, 1],
  [1, -1],
  [-1, -1],
  [-1, 1],
].map(([x, y]) => [0.3536, 0.2887 * x, 0.5 * y, 0]);
const cabled = (input) =>
  [1, 2, 3, 4].map((output) => Number(patch.some(([o, i]) => o === output && i === input)));
const matrix = [...(patch ? [1, 2, 3, 4].map(cabled) : DECODER), [0, 0, 0, 1]];

const bytes = readFileSync(from);
const start = bytes.indexOf("data") + 8;
const played = new Float32Array(
  new Uint8Array(bytes.subarray(start, start + bytes.readUInt32LE(start - 4))).buffer,
);
const frames = played.length / 4;
const heard = new Float32Array(5 * frames);
matrix.forEach((row, i) => {
  for (let n = 0; n < frames; n++) {
    const lost = runs <= dropouts && n > frames / 3 ? 1 : 0;
    const at = 4 * (n + lost - 300 * runs - INPUT_SKEWS[i]);
    if (at < 0 || at >= played.length) continue;
    let total = 0;
    for (let o = 0; o < 4; o++) total += row[o] * OUTPUT_GAINS[o] * played[at + o];
    heard[5 * n + i] = INPUT_GAINS[i] * total;
  }
});
const header = new wavefile.WaveFile();
header.fromScratch(1, 48000, "32f", []);
Object.assign(header.fmt, { numChannels: 5, blockAlign: 20, byteRate: 20 * 48000 });
header.data.samples = new Uint8Array(heard.buffer);
writeFileSync(to, header.toBuffer());
