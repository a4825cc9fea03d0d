import { join } from "node:path";
import { measure } from "../../../../src/workflows/measure.js";
import { rigFrom } from "../../../support/rigs.js";
import { scratchFolder } from "../../../support/scratch.js";

export async function measured(keys) {
  const rig = rigFrom({ excitation: { seconds: 0.5 }, ...keys });
  const { result } = await measure(rig, { outDir: join(scratchFolder(), "run") });
  const errors = result.findings.filter(({ severity }) => severity === "error");
  return { ...result, errors: errors.map(({ code, channels }) => [code, ...channels].join(" ")).sort() };
}
