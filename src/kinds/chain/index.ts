import { existsSync } from "node:fs";
import { join } from "node:path";
import { analyseChain } from "../../analysis/chain/analyse.js";
import { methodFindings } from "../../analysis/chain/baseline/findings.js";
import { directionRows } from "../../analysis/chain/directions/changes.js";
import type { ChainResult } from "../../analysis/chain/result/result.js";
import { type ChainSubject, compareChains } from "../../analysis/compare/kinds/chain.js";
import { peakIndex, energy } from "../../dsp/statistics.js";
import { worstFirst } from "../../findings.js";
import { assembleChain } from "../../measure/assemble/chain.js";
import type { ChainMeasurement } from "../../measure/model/measurement.js";
import { chainSections } from "../../report/pages/compare/chain.js";
import { LAYOUT_FILE, layoutTable } from "../../report/pages/verify/layout.js";
import { verifyPage } from "../../report/pages/verify/page.js";
import { chainText } from "../../report/terminal/chain.js";
import type { ChainRig } from "../../rig/rig.js";
import { outputPorts } from "../../rig/wiring.js";
import { readBaseline, BASELINE_FILE } from "../../store/baseline-file.js";
import type { Kind, Measured } from "../kind/kind.js";
import { chainRig, chainKeys, type ChainFile, microphoneOf } from "./rig.js";

/** Against the baseline that `folder` holds, if it holds one. */
function analyse(
  { rig, measurement, provenance }: Measured<ChainRig, ChainMeasurement>,
  folder: string,
): ChainResult {
  const baselinePath = join(folder, BASELINE_FILE);
  const baseline = existsSync(baselinePath) ? readBaseline(baselinePath, rig) : undefined;
  const result = {
    ...analyseChain(measurement, rig, { microphone: microphoneOf(rig), baseline }),
    provenance,
  };
  if (baseline) result.findings = worstFirst([...result.findings, ...methodFindings(result, baseline)]);
  return result;
}

/** DACs, amplifiers and perhaps loudspeakers: one output and one input to each speaker. */
export const chain: Kind<ChainFile, ChainRig, ChainMeasurement, ChainResult> = {
  name: "chain",
  command: "verify",
  keys: chainKeys,
  rigOf: chainRig,
  programme: (rig, grouping) => ({
    subject: rig.acoustic ? "room" : "chain",
    format: null,
    outputs: outputPorts(rig, grouping).map(({ name, channel }) => ({ name, channel, acn: null })),
    encoded: [],
  }),
  assemble: assembleChain,
  // A miscabled channel is given where it does arrive.
  columns: ({ rig, measurement }) =>
    measurement.channels.map(({ name, received, velocity = [] }, s) => {
      const heard = received.filter(({ path }) => path.impulse);
      const own = ({ input }: { input: number }): boolean => input === rig.speakers[s].input;
      const { path } = heard.find(own) ?? heard[0] ?? received.find(own);
      const axes = velocity.map((path, axis) => ({ speaker: `${name} at microphone ${"XYZ"[axis]}`, path }));
      return { driven: name, rows: [{ speaker: name, path }, ...axes] };
    }),
  namedPaths: ({ channels }) =>
    channels.map(({ name, received }) => {
      const strengths = received.map(({ path: { response } }) => energy(response.re) + energy(response.im));
      const { input, path } = received[peakIndex(strengths)];
      return { name, title: `Channel ${name} at input ${input}, without a microphone correction`, path };
    }),
  analyse,
  passed: ({ passed }) => passed,
  text: ({ result, reportPath }) => chainText(result, reportPath),
  page: ({ result, rig }) => verifyPage(result, rig),
  files: ({ result }): Record<string, string> =>
    result.room ? { [LAYOUT_FILE]: layoutTable(result, result.room) } : {},
  compare(stored) {
    const runs: ChainSubject[] = [];
    for (const { label, folder, rig, measurement, provenance } of stored) {
      // Through another window than the first run's, it would differ for no reason.
      const windowMs = runs.at(0)?.result.acoustic?.windowMs;
      const analysis = analyseChain(measurement, rig, { microphone: microphoneOf(rig), windowMs });
      runs.push({ label, folder, result: { ...analysis, provenance } });
    }
    const differences = compareChains(runs);
    differences.rows.push(...directionRows(runs.map(({ result }) => result)));
    return { ...differences, plots: chainSections(runs, differences.overlays) };
  },
};
