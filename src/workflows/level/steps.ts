// Plays one tone at a time, so that each is judged before a louder one sounds.
import { type Attempt, nextLevelDbfs } from "../../analysis/level/ladder.js";
import type { Audio } from "../../dsp/audio.js";
import { stopIfInterrupted } from "../../errors.js";
import { caution } from "../../findings.js";
import type { Channel } from "../../measure/level/channels.js";
import { isOverdriven, readExcerpt } from "../../measure/level/reading.js";
import { excerptOf, renderBurst, steadyFrom } from "../../measure/level/tone.js";
import { PATIENCE_SECONDS } from "../../measure/stimulus/waking.js";
import type { Port } from "../../rig/wiring.js";
import type { LevelRecord, PlayedChannel } from "../../store/level-folder.js";
import { fixed } from "../../text/plain.js";
import type { Session } from "../run/session.js";

/** Past the latency, which changes from play to play. */
const SPARE_SECONDS = 0.35;
/** How long each try wakes the path first. A dropout or a tick needs only another try. */
const WAKING_SECONDS = [0, 0, 1, PATIENCE_SECONDS];
const MOST_DISTURBED_TRIES = 3;

/** Returns a function that steps one channel through its levels, into `record`, and watches the other `feeds`. */
export function stepper(
  { rig, audio, bench, options }: Session,
  record: LevelRecord,
  keep: (capture: Audio) => void,
) {
  const { medium, topDbfs } = record;

  async function play(channel: Channel, others: Port[], levelDbfs: number, wakeSeconds: number) {
    const waking = { seconds: wakeSeconds, levelDbfs: record.surveyDbfs };
    const burst = renderBurst({ drive: channel.drive, levelDbfs, medium, waking }, rig.sampleRate);
    const extraSeconds = channel.latencySeconds + SPARE_SECONDS;
    const capture = await audio.playAndCapture(burst, {
      extraSeconds,
      keepAwake: true,
      signal: options.signal,
    });
    keep(capture);
    await bench.check();
    await stopIfInterrupted(options.signal);
    const { sampleRate, channels } = capture;
    record.sampleRate = sampleRate;
    const first = steadyFrom(channels[channel.input - 1], sampleRate, medium);
    if (first === undefined) return { levelDbfs };
    const on = (input: number): Float32Array => excerptOf(channels[input - 1], sampleRate, first);
    const excerpt = on(channel.input);
    const reading = readExcerpt(excerpt, sampleRate, medium);
    const overdriven = others.find((other) =>
      isOverdriven(on(other.channel), sampleRate, reading.fundamental),
    );
    return { levelDbfs, excerpt, reading, overdrives: overdriven?.name };
  }

  return async (channel: Channel, feeds: Port[]): Promise<Attempt[]> => {
    const others = feeds.filter((feed) => feed.channel !== channel.input);
    const steps: (Attempt & PlayedChannel["steps"][number])[] = [];
    record.channels = [
      ...record.channels.filter(({ name, type }) => name !== channel.name || type !== channel.type),
      { ...channel, steps },
    ];
    if (channel.drive.length === 0) return steps;
    // What woke the path for the first step is kept up, since a program starts afresh with every play.
    let wakeSeconds = 0;

    async function settled(levelDbfs: number) {
      // A quiet step may be lost in noise or behind a gate, and is not worth waiting for.
      const tries = levelDbfs < record.surveyDbfs ? MOST_DISTURBED_TRIES - 1 : WAKING_SECONDS.length;
      for (let count = 1; ; count++) {
        const seconds = Math.max(
          wakeSeconds,
          WAKING_SECONDS[count - 1],
          count === WAKING_SECONDS.length ? (rig.excitation.wakeSeconds ?? 0) : 0,
        );
        const step = await play(channel, others, levelDbfs, seconds);
        const steady = step.reading?.unsteady === false;
        const done =
          count === tries || (steady && (!step.reading!.disturbed || count >= MOST_DISTURBED_TRIES));
        if (done) return { step, seconds: steady && !step.reading!.disturbed ? seconds : 0 };
      }
    }

    for (let levelDbfs; (levelDbfs = nextLevelDbfs(steps, record.surveyDbfs, topDbfs)) !== undefined;) {
      const reached = Math.max(levelDbfs, ...steps.map((step) => step.levelDbfs)) - record.surveyDbfs;
      options.onProgress?.(
        `Stepping ${channel.name} up to ${fixed(topDbfs, 0, "dBFS")}`,
        reached / (topDbfs - record.surveyDbfs || 1),
      );
      const { step, seconds } = await settled(levelDbfs);
      // A live path that has woken may well stay awake, which the second step shows.
      if (steps.length > 0 || !audio.live) wakeSeconds = Math.max(wakeSeconds, seconds);
      steps.push(step);
    }
    const ticking = steps.filter(({ reading }) => reading?.disturbed && !reading.unsteady);
    if (ticking.length > 0) {
      const message = `Other sounds came and went in ${ticking.length} of the steps for ${channel.name}, whose THD+N reads high.`;
      record.findings.push(caution("interference", [channel.name], message));
    }
    return steps;
  };
}
