import { readAll, sourceOf, type Audio } from "../../dsp/audio.js";
import { stopIfInterrupted, TakeError } from "../../errors.js";
import { takesOf } from "../../kinds/index.js";
import { PROBE_EXTRA_SECONDS, probeFor } from "../../measure/checks/quiet-probe.js";
import { extractTake } from "../../measure/extract.js";
import { type TakeResponses } from "../../measure/model/responses.js";
import { DROPOUT_ADVICE, type Wiring } from "../../measure/model/take.js";
import type { StimulusPlan } from "../../measure/stimulus/plan.js";
import { planStimulus } from "../../measure/stimulus/planner.js";
import { renderStimulus } from "../../measure/stimulus/render.js";
import {
  isPaired,
  groupingsOf,
  inputPorts,
  outputPorts,
  type Grouping,
  type Port,
} from "../../rig/wiring.js";
import type { Session } from "./session.js";

const MOST_RETRIES = 2;
/** Captured past the stimulus: beyond the latency that a probe found, or in all when none did. */
const EXTRA_SECONDS = { probed: 0.05, unprobed: 1 };

/** Is handed every capture before it is judged, so that a refused one can be kept. */
export type KeepCapture = (capture: Audio, role: "take" | "failed-probe" | `dropout-${number}`) => void;

/** Tries the rig quietly, and throws if the full level would fail or be unsafe. Resolves to the latency. */
export async function probe(
  { rig, audio, options }: Session,
  plan: StimulusPlan = planStimulus(rig, takesOf(rig)[0].programme),
  wiring: Wiring = takesOf(rig)[0].wiring,
  { inputsMustSound = true, keep }: { inputsMustSound?: boolean; keep?: KeepCapture } = {},
): Promise<number | undefined> {
  if (!audio.live) return undefined;
  options.onProgress?.("Probing at a low level");
  const { stimulus, check } = probeFor(plan);
  const capture = await audio.playAndCapture(readAll(stimulus), {
    extraSeconds: PROBE_EXTRA_SECONDS,
    signal: options.signal,
  });
  try {
    return check(capture, wiring, inputsMustSound);
  } catch (error) {
    keep?.(capture, "failed-probe");
    throw error;
  }
}

/** Probes, plays and checks one take, and plays it again after a dropout. */
export async function acquireTake(
  session: Session,
  plan: StimulusPlan,
  wiring: Wiring,
  { inputsMustSound, keep }: { inputsMustSound: boolean; keep?: KeepCapture },
): Promise<{ responses: TakeResponses; retries: number }> {
  const { audio, bench, options } = session;
  const latencySeconds = await probe(session, plan, wiring, { inputsMustSound, keep });
  const extraSeconds =
    latencySeconds === undefined ? EXTRA_SECONDS.unprobed : latencySeconds + EXTRA_SECONDS.probed;
  const stimulus = readAll(renderStimulus(plan));

  const faults = new Set<string>();
  for (let retries = 0; ; retries++) {
    const step = `Playing ${(plan.frameCount / plan.sampleRate).toFixed(1)} s${retries ? " again after a dropout" : ""}`;
    options.onProgress?.(step, 0);
    const capture = await audio.playAndCapture(stimulus, {
      extraSeconds,
      signal: options.signal,
      onProgress: (fraction) => options.onProgress?.(step, fraction),
    });
    keep?.(capture, "take");
    await bench.check();
    options.onProgress?.("Checking the take");
    try {
      // A loopback shows whether a reported dropout fell inside the take; without one it is believed.
      if (capture.reportedDropouts > 0 && !wiring.loopback) {
        throw new TakeError("dropout", `The driver reported a dropout. ${DROPOUT_ADVICE}`);
      }
      const responses = extractTake({ plan, capture: sourceOf(capture), ...wiring, recorded: false });
      await stopIfInterrupted(options.signal);
      return { responses, retries };
    } catch (error) {
      if (!(error instanceof TakeError) || error.code !== "dropout") throw error;
      faults.add(error.message);
      if (retries === MOST_RETRIES) {
        const same =
          faults.size === 1 ? ", all in one place, which points to the unit itself: a gate or a mute" : "";
        throw new TakeError(
          "dropout",
          `All ${retries + 1} tries had dropouts${same}. ${error.message}`,
          error.findings[0].channels,
        );
      }
      keep?.(capture, `dropout-${retries + 1}`);
    }
  }
}

/** Tells an operator how to cable one group. */
export function cablingInstruction({ rig }: Session, grouping: Grouping): string {
  const list = (side: string, ports: Port[]): string =>
    ports.map(({ name, channel }) => `${name} to ${side} ${channel}`).join(", ");
  const outputsChange =
    !isPaired(rig) && groupingsOf(rig).some(({ outputGroup }) => outputGroup !== grouping.outputGroup);
  const outputs = outputsChange ? `${list("output", outputPorts(rig, grouping))}; ` : "";
  return `Connect ${outputs}${list("input", inputPorts(rig, grouping))}. Leave the loopback in.`;
}
