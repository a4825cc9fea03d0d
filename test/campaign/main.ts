// npm run campaign -- --seeds 1-1000 [--log FILE] [--verbose]
// Seeds that the log already holds are not run again, so runs can resume, and can share one log side by side.
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { inspect, parseArgs } from "node:util";
import { draw } from "./draw.js";
import { OUTCOMES } from "./score.js";
import { trial } from "./trial.js";

const { values } = parseArgs({
  options: {
    seeds: { type: "string", default: "1-100" },
    log: { type: "string" },
    verbose: { type: "boolean" },
  },
});

function seedsOf(text) {
  if (!/^\d+(-\d+)?(,\d+(-\d+)?)*$/.test(text)) {
    console.error(`--seeds is "${text}". Give ranges or single seeds, as in 1-100 or 7,20-29.`);
    process.exit(2);
  }
  return text.split(",").flatMap((range) => {
    const [from, to = from] = range.split("-").map(Number);
    return Array.from({ length: to - from + 1 }, (_, i) => from + i);
  });
}

function logged() {
  const lines = values.log && existsSync(values.log) ? readFileSync(values.log, "utf8").split("\n") : [];
  return new Map(
    lines
      .filter(Boolean)
      .map(JSON.parse)
      .map((entry) => [entry.seed, entry]),
  );
}

async function run(seed) {
  const { outcome, notes, playedSeconds, result, error } = await trial(draw(seed));
  if (values.verbose) console.log(result?.findings ?? error);
  const entry = { seed, outcome, notes, playedSeconds };
  if (values.log) appendFileSync(values.log, `${JSON.stringify(entry)}\n`);
  return entry;
}

const oneLine = (value) => inspect(value, { depth: null, breakLength: Infinity, compact: true });
const counts = Object.fromEntries(Object.keys(OUTCOMES).map((outcome) => [outcome, 0]));
const seeds = seedsOf(values.seeds);
for (const seed of seeds) {
  const { outcome, notes } = logged().get(seed) ?? (await run(seed));
  counts[outcome]++;
  if (outcome === "right" && !values.verbose) continue;
  const { kind, keys, flaws } = draw(seed);
  console.log(`${seed} ${outcome}: ${notes.join("; ")} | ${oneLine(flaws)} | ${kind}(${oneLine(keys)})`);
}

console.log(`\n${seeds.length} benches, seeds ${values.seeds}:`);
for (const [outcome, words] of Object.entries(OUTCOMES))
  console.log(`${String(counts[outcome]).padStart(6)} ${words}`);
process.exitCode = counts.silent > 0 ? 1 : 0;
