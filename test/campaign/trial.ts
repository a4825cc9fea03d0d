import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measure, verify } from "../../src/index.js";
import { modelBench } from "../support/flaws/bench.js";
import { rigFrom } from "../support/rigs.js";
import { unitOf } from "./draw.js";
import { score } from "./score.js";

/** The verdict is to turn on the faults that were drawn, and not on the noise of the bench. */
const CHAIN_LIMITS = { noiseDbfs: -10, humDbfs: -10 };

/** Measures a drawn bench as a user of the library would. `rigKeys` replace the rig's own. */
export async function trial(drawn, rigKeys = {}) {
  const { flaws, kind } = drawn;
  const bench = modelBench({ ...flaws, unit: unitOf(drawn), ...(flaws.unplugged && { padDb: 300 }) });
  const rig = rigFrom({ ...bench.rigKeys, ...(kind !== "decoder" && { limits: CHAIN_LIMITS }), ...rigKeys });
  const folder = mkdtempSync(join(tmpdir(), "ambirig-campaign-"));
  const answer = await (kind === "decoder" ? measure : verify)(rig, {
    audio: bench.audio,
    outDir: join(folder, "run"),
  }).then(
    ({ result }) => ({ result }),
    (error) => ({ error }),
  );
  rmSync(folder, { recursive: true, force: true });
  const playedSeconds = Math.round(bench.playsSeconds.reduce((sum, seconds) => sum + seconds, 0));
  return { ...score(drawn, bench.truth, answer), ...answer, playedSeconds };
}
