import { harmonicSn3d } from "../../ambisonics/harmonics.js";
import { divide, type Response } from "../../dsp/spectrum.js";
import { caution, type Finding } from "../../findings.js";
import type { Component, DecoderRig, DecoderSpeaker } from "../../rig/rig.js";
import { listOf } from "../../text/lists.js";
import { type Part, routeOf } from "./join.js";

/** Different feeds differ by far more than this share, and one feed measured twice by far less. */
const SAME = 0.003;

const AGAIN = "the verdict and the other findings are wrong: move the cables as asked, and measure again.";

type PathOf = (speaker: DecoderSpeaker, component: Component) => Response;

const groupsOf = <T extends { group: number }>(items: T[]): T[][] =>
  [...new Set(items.map(({ group }) => group))]
    .sort((a, b) => a - b)
    .map((n) => items.filter(({ group }) => group === n));

const namesOf = (items: { name: string }[]): string[] => items.map(({ name }) => name);

/** Warns of one socket that was measured in two groups, as when a cable was not moved, or moved wrongly. */
export function repeatedGroupFindings(rig: DecoderRig, parts: Part[]): Finding[] {
  if (parts.length < 2) return [];
  const paths = rig.speakers.map(({ group, input }) =>
    rig.components.map((component) => {
      const part = parts.find((each) => each.inputGroup === group && each.outputGroup === component.group)!;
      const route = routeOf(part, component.output, input);
      const raw = part.paths[route.output][route.input].response;
      return divide(raw, part.correct.interfaceOf(route.output, route.input));
    }),
  );
  const pathOf: PathOf = (speaker, component) =>
    paths[rig.speakers.indexOf(speaker)][rig.components.indexOf(component)];
  return [...repeatedSpeakers(rig, pathOf), ...repeatedComponents(rig, pathOf)];
}

function repeatedSpeakers({ speakers, components }: DecoderRig, pathOf: PathOf): Finding[] {
  const pressure = components.find(({ acn }) => acn === 0)!;
  return groupsOf(components).flatMap((played) => {
    // Not speakers that these components cannot tell apart, as opposite ones by U and V; nor one that is inverted.
    const isTwin = (a: DecoderSpeaker, b: DecoderSpeaker): boolean =>
      a.group !== b.group &&
      played.some(({ acn }) => Math.abs(harmonicSn3d(acn, a) - harmonicSn3d(acn, b)) > 0.05) &&
      inPhase(pathOf(a, pressure), pathOf(b, pressure)) &&
      alike(played.map((component) => [pathOf(a, component), pathOf(b, component)]));
    const heard = speakers.filter(({ role }) => role === undefined);
    const twins = heard.map((a) => heard.filter((b) => isTwin(a, b)));
    const wrongSigns = (speaker: DecoderSpeaker): number =>
      played.filter((component) => {
        const sign = inPhase(pathOf(speaker, component), pathOf(speaker, pressure)) ? 1 : -1;
        return sign * harmonicSn3d(component.acn, speaker) < -0.05;
      }).length;
    // Of two, suspect the one whose signs suit its place less, and else the later one.
    const rank = (speaker: DecoderSpeaker): number => wrongSigns(speaker) - 1 / (1 + speaker.group);
    const suspects = heard.filter((a, k) => twins[k].some((b) => rank(a) > rank(b)));
    // On a symmetrical layout, exchanged speakers or components make twins of half. The diagnosis names those.
    if (suspects.length === 0 || (played.length === 1 && suspects.length >= heard.length / 2)) return [];
    const found = suspects.map(
      (a) => `${a.name} measured the same as ${listOf(namesOf(twins[heard.indexOf(a)]))}`,
    );
    const message = `From ${listOf(namesOf(played))}, ${listOf(found)}. If a cable was in the other's socket, ${AGAIN}`;
    return [caution("group-repeated", namesOf(suspects), message)];
  });
}

function repeatedComponents({ speakers, components }: DecoderRig, pathOf: PathOf): Finding[] {
  return components.flatMap((a) => {
    const twin = components.find(
      (b) => b.group < a.group && alike(speakers.map((speaker) => [pathOf(speaker, a), pathOf(speaker, b)])),
    );
    if (!twin) return [];
    const message = `${a.name} measured the same as ${twin.name} on every speaker. If the cable was in the same socket for both, ${AGAIN}`;
    return [caution("group-repeated", [a.name], message)];
  });
}

const inPhase = (a: Response, b: Response): boolean =>
  a.re.reduce((total, re, i) => total + re * b.re[i] + a.im[i] * b.im[i], 0) >= 0;

function alike(pairs: Response[][]): boolean {
  let [level, difference, noise] = [0, 0, 0];
  for (const [a, b] of pairs) {
    for (let i = 0; i < a.re.length; i++) {
      level += b.re[i] ** 2 + b.im[i] ** 2;
      difference += (a.re[i] - b.re[i]) ** 2 + (a.im[i] - b.im[i]) ** 2;
      noise += a.sigma[i] ** 2 + b.sigma[i] ** 2;
    }
  }
  return level > 100 * noise && difference < SAME ** 2 * level + 3 * noise;
}
