import { atListener } from "../../../ambisonics/vectors.js";
import { combine, delayed } from "../../../dsp/spectrum.js";
import { energy, rms, sum } from "../../../dsp/statistics.js";
import { caution, fault, type Finding } from "../../../findings.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { fixed } from "../../../text/plain.js";
import { validIndices } from "../../uncertainty.js";
import { CALIBRATE_HINT, mayBeInterface } from "../diagnosis/fault-findings.js";
import { portsOf, wordingOf } from "../diagnosis/wording.js";
import { placedSpeakers } from "../scene/scene.js";
import type { MeasuredRig } from "../scene/subset.js";
import { type Match, type Mode, MOST_MISFIT, TREBLE_HZ } from "./match.js";
import { type InputFault, matchFeeds, type Remedy, rewirings, type Setting, TRIMS } from "./remedies.js";
import { type Feeds, type Layout, layoutOf, sizeOf, type Stage, stageOf } from "./stage.js";

/** What a unit does with L, R, T and Q once the faults that `findings` names are taken out. */
export interface Reading {
  layout: Layout;
  stage: Stage;
  /** Null when it is like no published decoder. */
  match: Match | null;
  findings: Finding[];
}

/** 40 dB down is an open cable with some crosstalk. */
const DEAD = 0.01;
/** With more noise than this, one decoder looks like another. */
const MOST_NOISE = 0.1;
/** No wrong cable leaves less. */
const SURELY_CABLED = 0.1;
const MOST_REWIRINGS = 3;
const MODES: Record<Mode, string> = { uhj: "UHJ", stereo: "Super Stereo", "b-format": "B-format" };

type Story = Remedy & { match: Match };

/** Takes out whatever brings the feeds nearest to a published decoder, for as long as anything does. */
function mend(setting: Setting, feeds: Feeds): Story {
  const unused = new Set(TRIMS);
  let story: Story = { feeds, faults: [], match: matchFeeds(setting, feeds) };
  for (let round = 0; round < MOST_REWIRINGS + TRIMS.length; round++) {
    let best: (Story & { trim?: (typeof TRIMS)[number] }) | undefined;
    const attempt = (remedy?: Remedy, trim?: (typeof TRIMS)[number]): void => {
      const match = remedy && matchFeeds(setting, remedy.feeds);
      if (match && match.misfit < 0.98 * (best ?? story).match.misfit) best = { ...remedy, match, trim };
    };
    for (const trim of unused) attempt(trim(setting, story.feeds), trim);
    if (story.match.misfit > SURELY_CABLED && story.faults.length < MOST_REWIRINGS)
      for (const remedy of rewirings(setting, story.feeds)) attempt(remedy);
    if (!best) break;
    if (best.trim) unused.delete(best.trim);
    story = { ...best, faults: [...story.faults, ...best.faults] };
  }
  return story;
}

/** A unit may or may not make up for unequal distances. */
function startsOf(rig: DecoderRig, frequenciesHz: Float64Array, feeds: Feeds): Feeds[] {
  const speakers = placedSpeakers(rig);
  const distances = speakers.flatMap(({ distanceM }) => distanceM ?? []);
  if (new Set(distances).size < 2) return [feeds];
  const levels = atListener(speakers, 0, rig.speedOfSoundMps).re;
  const heard = feeds.map((row, s) =>
    row.map((one) =>
      delayed(
        combine([one], [levels[s]]),
        frequenciesHz,
        (distances[s] - distances[0]) / rig.speedOfSoundMps,
      ),
    ),
  );
  return [heard, feeds];
}

/** The fewest faults without which the feeds are a published decoder's, if there are any such. */
export const likeliestStory = (setting: Setting, rig: DecoderRig, feeds: Feeds): Story | undefined =>
  startsOf(rig, setting.grid.frequenciesHz, feeds)
    .map((start) => mend(setting, start))
    .filter(({ match }) => match.misfit <= MOST_MISFIT)
    .sort((a, b) => a.faults.length - b.faults.length || a.match.misfit - b.match.misfit)
    .at(0);

function findingOf(run: MeasuredRig, found: InputFault): Finding {
  const { rig } = run;
  if (found.kind === "lagging") {
    const message =
      "The decoder's 90° shifts lag where they should lead, which turns front and back round. Look for the sign of its Hilbert filter. " +
      "It would measure the same if L and R were swapped and the speakers mirrored left to right.";
    return fault("convention-mismatch", ["L", "R"], message);
  }
  if (found.kind === "inverted" && found.side === "components" && rig.components.length === 2) {
    const message = `One of L and R is inverted; behind all-pass networks the two cannot be told apart. Look for hot and cold exchanged in the cables on ${portsOf(rig, "components", [0, 1])}, or for a polarity switch.`;
    return fault("polarity-inverted", ["L", "R"], message);
  }
  const { code, channels, found: what, fix } = wordingOf(run, found);
  const message = `${found.kind === "reflected" ? what[0].toUpperCase() + what.slice(1) : what}. ${fix}`;
  return mayBeInterface(run, found)
    ? caution(code, channels, `${message} ${CALIBRATE_HINT}`)
    : fault(code, channels, message);
}

function wrongMode({ rig }: MeasuredRig, mode: string): Finding {
  const wanted = MODES[rig.encoding!];
  const message = `The unit treats its inputs as ${mode}, but the rig sends ${wanted}. Switch it to ${wanted}, or change format in the rig file.`;
  return fault("wrong-mode", ["L", "R"], message);
}

/** What leaves no decoder to read. `sizes` are [speaker][input]. */
function absences(run: MeasuredRig, { encoder }: Layout, sizes: number[][]): Finding[] {
  const { rig } = run;
  const weakOf = (levels: number[]): number[] =>
    [...levels.keys()].filter((i) => levels[i] < DEAD * Math.max(...levels));
  const unheard = weakOf(sizes[0].map((_, c) => rms(sizes.map((row) => row[c])))).filter(
    (c) => c < encoder.length,
  );
  if (unheard.length > 0)
    return unheard.map((c) => {
      const { name } = rig.components[c];
      const also = c > 1 ? ` If the unit does not decode it, take ${name} out of outputs.` : "";
      const message = `${name} reaches no speaker. Check the cable on ${portsOf(rig, "components", [c])}, and that number in the rig file.${also}`;
      return fault("component-ignored", [name], message);
    });
  const dead = weakOf(sizes.map(rms));
  const unmixed = sizes.every((row, s) => dead.includes(s) || Math.max(...row) ** 2 > 0.99 * energy(row));
  if (unmixed) return [wrongMode(run, "plain stereo")];
  return dead.map((s) => findingOf(run, { kind: "dead", side: "speakers", channels: [s] }));
}

/** Names faults only when, without them, the unit is a published decoder. */
export function readInputs(run: MeasuredRig): Reading {
  const { measurement, rig } = run;
  const feeds = measurement.paths.map((row) => row.map(({ response }) => response));
  const layout = layoutOf(rig.speakers, rig.components);
  const unread = (findings: Finding[] = []): Reading => ({
    layout,
    stage: stageOf(layout, feeds),
    match: null,
    findings,
  });
  const indices = validIndices(measurement, ...TREBLE_HZ);
  const sizes = feeds.map((row) => row.map((one) => sizeOf(one, indices)));
  const noise = sum(feeds.flat().map(({ sigma }) => rms(indices.map((i) => sigma[i])) ** 2));
  if (!layout.surrounds || !measurement.linearity.linear || !(noise < MOST_NOISE ** 2 * energy(sizes.flat())))
    return unread();
  const absent = absences(run, layout, sizes);
  if (absent.length > 0) return unread(absent);

  const setting = { grid: measurement, layout };
  const story = likeliestStory(setting, rig, feeds);
  if (!story) {
    const percent = fixed(100 * matchFeeds(setting, feeds).misfit, 0, "%");
    const message =
      `The feeds are ${percent} away from every published UHJ and Super Stereo decoder for these speakers. ` +
      "The unit may have a design of its own. Otherwise check its mode, the cables and the speakers in the rig file.";
    return unread([caution("other-design", [], message)]);
  }
  const { match, faults } = story;
  return {
    layout,
    stage: stageOf(layout, story.feeds),
    match,
    findings: [
      ...(match.mode === rig.encoding ? [] : [wrongMode(run, MODES[match.mode])]),
      ...faults.map((found) => findingOf(run, found)),
    ],
  };
}
