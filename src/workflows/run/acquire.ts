import type { Capture, PlayOptions } from "../../devices/audio/audio-interface.js";
import { frameCountOf, readAll, silence, sourceOf, type Audio } from "../../dsp/audio.js";
import { stopIfInterrupted, TakeError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import { takesOf } from "../../kinds/index.js";
import { RATE_ADVICE } from "../../measure/align/locate.js";
import { probeFor } from "../../measure/checks/quiet-probe.js";
import { extractTake } from "../../measure/extract.js";
import { type TakeResponses } from "../../measure/model/responses.js";
import { DROPOUT_ADVICE, type Wiring } from "../../measure/model/take.js";
import { isNoisy, silentChannels } from "../../measure/response/silence.js";
import type { StimulusPlan } from "../../measure/stimulus/plan.js";
import { lengthsOf, planStimulus, type Programme } from "../../measure/stimulus/planner.js";
import { renderStimulus } from "../../measure/stimulus/render.js";
import { PATIENCE_SECONDS } from "../../measure/stimulus/waking.js";
import type { Excitation, Rig } from "../../rig/rig.js";
import { receiversOf } from "../../rig/wiring.js";
import { fixed } from "../../text/plain.js";
import { clockedRateHz } from "./clocked-rate.js";
import {
  curedFindings,
  doubtAbout,
  finalError,
  reasonOf,
  remedyFor,
  STRETCH,
  type Attempt,
  type Trouble,
} from "./remedies.js";
import type { Session } from "./session.js";

/** Captured past the stimulus: beyond the latency that a probe found, or in all when none did. */
const EXTRA_SECONDS = { probed: 0.15, unprobed: 1 };
/** No take is lengthened past this. */
const LONGEST_SECONDS = 120;

/**
 * Is handed every capture before it is judged, so that a refused one can be kept. A failed probe has no `plan`.
 * `replaces` names the try before this one, as in `dropout-1`.
 */
export type KeepCapture = (capture: Audio, role: { plan?: StimulusPlan; replaces?: string }) => void;

interface ProbeOptions {
  inputsMustSound?: boolean;
  keep?: KeepCapture;
}

/**
 * Tries the rig quietly, and throws if the full level would fail or be unsafe. It waits for a unit that is asleep
 * or late. Resolves to the latency, or to more than that.
 */
export async function probe(
  { rig, audio, options }: Session,
  plan: StimulusPlan = planStimulus(rig, takesOf(rig)[0].programme),
  wiring: Wiring = takesOf(rig)[0].wiring,
  { inputsMustSound = true, keep }: ProbeOptions = {},
): Promise<number | undefined> {
  if (!audio.live) return undefined;
  for (const patient of [false, true]) {
    options.onProgress?.(patient ? "Waiting for a unit that is asleep or late" : "Probing at a low level");
    const { stimulus, extraSeconds, check } = probeFor(plan, patient);
    const capture = await audio.playAndCapture(readAll(stimulus), {
      extraSeconds,
      signal: options.signal,
      keepAwake: true,
    });
    try {
      const latencySeconds = check(capture, wiring, inputsMustSound);
      // What the patient probe hears first may be the brief one, coming late.
      return patient ? Math.max(latencySeconds ?? 0, PATIENCE_SECONDS) : latencySeconds;
    } catch (error) {
      if (!patient && error instanceof TakeError && error.code === "no-signal") continue;
      keep?.(capture, {});
      throw error;
    }
  }
  return undefined;
}

export interface AcquiredTake {
  responses: TakeResponses;
  /** After dropouts. */
  retries: number;
  findings: Finding[];
}

interface TakeOptions extends ProbeOptions {
  excitation?: Excitation;
  silenceIsNormal?: boolean;
  /** Whether a sound take will do. If not, a longer one is played, unless the rig sets the length. */
  isSettled?: (take: AcquiredTake) => boolean;
}

/** Probes, plays and checks one take, and plays it again for as long as there is a remedy for what went wrong. */
export async function acquireTake(
  session: Session,
  programme: Programme,
  wiring: Wiring,
  {
    excitation = session.rig.excitation,
    silenceIsNormal = false,
    isSettled = ({ responses }) => !isNoisy(responses, wiring.subject),
    ...probing
  }: TakeOptions,
): Promise<AcquiredTake> {
  const { rig, audio, bench, options } = session;
  const latencySeconds = await probe(session, planStimulus(rig, programme, excitation), wiring, probing);
  const extraSeconds =
    latencySeconds === undefined ? EXTRA_SECONDS.unprobed : latencySeconds + EXTRA_SECONDS.probed;
  const unused = receiversOf(rig)
    .filter(({ role }) => role === "unused")
    .map(({ name }) => name);
  const silentOf = (responses: TakeResponses): string[] =>
    silenceIsNormal ? [] : silentChannels(responses, wiring.subject).filter((name) => !unused.includes(name));

  const troubles: Trouble[] = [];
  for (let attempt: Attempt = { excitation, extraSeconds, stretch: 1 }; ;) {
    const last = troubles.at(-1);
    const plan = planStimulus(rig, programme, stretched(rig, programme, attempt));
    const step = `Playing ${fixed(plan.frameCount / plan.sampleRate, 1, "s")}${last ? ` again, ${reasonOf(last)}` : ""}`;
    const { capture, rateHz } = await playTimed(session, readAll(renderStimulus(plan)), step, {
      extraSeconds: attempt.extraSeconds,
      afterDropout: last?.code === "dropout",
    });
    probing.keep?.(capture, { plan, replaces: last && `${last.code}-${troubles.length}` });
    await bench.check();
    options.onProgress?.("Checking the take");

    let responses: TakeResponses | undefined;
    let trouble: Trouble | undefined;
    try {
      refuseUnseen(capture, rateHz, wiring);
      responses = extractTake({
        plan,
        capture: sourceOf(capture),
        ...wiring,
        recorded: false,
        lastChance: last !== undefined,
      });
      trouble = doubtAbout(responses, silentOf(responses));
    } catch (error) {
      if (!(error instanceof TakeError)) throw error;
      trouble = { code: error.code, channels: error.findings[0].channels, message: error.message };
    }
    await stopIfInterrupted(options.signal);

    let next: Attempt | undefined = trouble && remedyFor(trouble, attempt, troubles);
    if (!next && responses) {
      const retries = troubles.filter(({ code }) => code === "dropout").length;
      const findings = curedFindings(troubles, silentOf(responses), attempt, responses);
      const take = { responses, retries, findings };
      trouble = { code: "low-snr", channels: [], message: "" };
      const mayGoOn =
        leavesLengthOpen(excitation) && STRETCH * plan.frameCount < LONGEST_SECONDS * plan.sampleRate;
      next = mayGoOn ? remedyFor(trouble, attempt, troubles) : undefined;
      if (!next || isSettled(take)) return take;
    }
    if (!next) throw finalError(trouble!, troubles);
    troubles.push(trouble!);
    // A late unit is still giving out the last take, whose markers would pass for those of the next.
    if (audio.live && next.extraSeconds > attempt.extraSeconds) {
      await audio.playAndCapture(silence(rig.sampleRate, 1, 1024), {
        extraSeconds: next.extraSeconds,
        signal: options.signal,
      });
    }
    attempt = next;
  }
}

const leavesLengthOpen = ({ type, seconds, averages }: Excitation): boolean =>
  type !== "impulse" && seconds === undefined && averages === 1;

function stretched(rig: Rig, programme: Programme, { excitation, stretch }: Attempt): Excitation {
  if (stretch === 1) return excitation;
  return { ...excitation, seconds: stretch * lengthsOf(rig, programme, excitation.type).seconds };
}

/** What only the driver and the clock can tell. */
function refuseUnseen(
  { reportedDropouts, sampleRate }: Capture,
  rateHz: number | undefined,
  { loopback }: Wiring,
): void {
  // A loopback shows whether a reported dropout fell inside the take; without one it is believed.
  if (reportedDropouts > 0 && !loopback)
    throw new TakeError("dropout", `The driver reported a dropout. ${DROPOUT_ADVICE}`);
  if (rateHz === undefined || rateHz === sampleRate) return;
  const message = `The device reports ${sampleRate} Hz but runs at ${rateHz} Hz, which would move every frequency. ${RATE_ADVICE}`;
  throw new TakeError("wrong-rate", message);
}

/** Plays, and times a live device against the computer's clock. */
async function playTimed({ audio, options }: Session, stimulus: Audio, step: string, play: PlayOptions) {
  const ticks: { seconds: number; fraction: number }[] = [];
  options.onProgress?.(step, 0);
  const capture = await audio.playAndCapture(stimulus, {
    ...play,
    keepAwake: true,
    signal: options.signal,
    onProgress(fraction) {
      ticks.push({ seconds: performance.now() / 1000, fraction });
      options.onProgress?.(step, fraction);
    },
  });
  const timed = audio.live && !audio.simulated;
  return { capture, rateHz: timed ? clockedRateHz(ticks, frameCountOf(capture)) : undefined };
}
