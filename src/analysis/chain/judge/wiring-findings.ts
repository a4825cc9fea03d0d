import { type Finding, caution, fault } from "../../../findings.js";
import { groupingsOf } from "../../../rig/wiring.js";
import { listOf } from "../../../text/lists.js";
import { ownerOf } from "../survey/routing.js";
import type { Survey } from "../survey/survey.js";
import { lostInNoise } from "./channel.js";

/** The speaker on whose input each output arrives; -1 for one that arrives nowhere. */
const destinationsOf = ({ rig, routes }: Survey): number[] =>
  routes.map((route, s) => (route ? ownerOf(rig.speakers, s, route.input) : -1));

const DEAD_FIX =
  "Check its cable, its mute, that its amplifier is on and awake, and its channels in the rig file. " +
  "Do not turn it up. If it is meant to be silent, give it `role: unused`.";

function deadFindings(survey: Survey): Finding[] {
  const { rig, channels, leaks } = survey;
  const groups = groupingsOf(rig).map(({ outputGroup }) => outputGroup);
  return groups.flatMap((group) => {
    const members = [...rig.speakers.entries()].filter(
      ([, own]) => own.group === group && own.role !== "unused",
    );
    const dead = members.filter(([s]) => !channels[s] && !lostInNoise(survey, s));
    const names = dead.map(([, { name }]) => name);
    const all = dead.length > 1 && dead.length === members.length;
    const leak = `only an electrical leak, which arrives sooner than sound can${rig.acoustic?.latencyUs ? " after acoustic.latencyUs" : ""}`;
    if (all && dead.some(([s]) => leaks[s])) {
      const message = `The microphone hears nothing of ${listOf(names)}: its input has ${leak}. Check its cable and phantom power, its input in the rig file, and that the amplifiers are on. Do not turn them up.`;
      return [fault("dead-channel", names, message)];
    }
    if (all && groups.length > 1) {
      const message = `Nothing arrives from group ${group} (${listOf(names)}). Check that its cables were in when it played, that its amplifier is on, and the groups in the rig file.`;
      return [fault("dead-channel", names, message)];
    }
    const others = groups.length > 1 ? "any other input of its group" : "any other";
    return dead.map(([s, { name, output, input, role }]) => {
      const where = rig.acoustic ? "the microphone" : `input ${input}, or at ${others}`;
      const found = leaks[s]
        ? `is silent: from output ${output} the microphone's input has ${leak}`
        : `is dead: ${role ? "the bass of " : ""}output ${output} does not arrive at ${where}`;
      return fault("dead-channel", [name], `${name} ${found}. ${DEAD_FIX}`);
    });
  });
}

function bassFindings(survey: Survey): Finding[] {
  const { rig, channels } = survey;
  return rig.speakers.flatMap(({ name, output, role }, s) => {
    if (!channels[s] && lostInNoise(survey, s)) {
      const message = `${name} (output ${output}) cannot be heard over the rumble, and may or may not be playing. Stop fans and air conditioning, or use a longer excitation or more averages.`;
      return caution("inconclusive", [name], message);
    }
    if (role || !channels[s]?.bass) return [];
    const message = `${name} (output ${output}) carries only bass. If it is a subwoofer, give it \`role: subwoofer\`. If not, check its output in the rig file, and look for a low-pass or bass management in its path; a crossover may be protecting a driver, so find out what it feeds first.`;
    return fault("band-limited", [name], message);
  });
}

/** The channels met by following `start` to the input it lands on, until back at `start`; else nothing. */
export function cycleFrom(destinations: number[], start: number): number[] {
  const cycle = [start];
  for (let next = destinations[start]; next !== start; next = destinations[next]) {
    if (next < 0 || cycle.includes(next)) return [];
    cycle.push(next);
  }
  return cycle;
}

function routeFindings(survey: Survey): Finding[] {
  const { speakers } = survey.rig;
  const destinations = destinationsOf(survey);
  const landing = (s: number): string =>
    `output ${speakers[s].output} (${speakers[s].name}) arrives on input ${speakers[destinations[s]].input} instead of ${speakers[s].input}`;

  return destinations.flatMap((destination, s) => {
    if (destination < 0 || destination === s) return [];
    const cycle = cycleFrom(destinations, s);
    if (cycle.length === 0) {
      const [own, other] = [speakers[s], speakers[destination]];
      const message = `${own.name} is on the wrong input: ${landing(s)}, which belongs to ${other.name}. Move its cable to input ${own.input}, or correct the rig file if that is what is wrong.`;
      return [fault("wrong-input", [own.name], message)];
    }
    if (s !== Math.min(...cycle)) return [];
    const names = cycle.map((member) => speakers[member].name);
    const [state, fix] =
      cycle.length === 2
        ? ["swapped", "Exchange the two cables"]
        : ["rotated", "Move each cable to its own input"];
    return [
      fault(
        "channels-swapped",
        names,
        `${listOf(names)} are ${state}: ${cycle.map(landing).join("; ")}. ${fix}, or correct their outputs and inputs in the rig file if that is what is wrong.`,
      ),
    ];
  });
}

function splitFindings({ rig, channels }: Survey): Finding[] {
  return channels.flatMap((channel, s) => {
    if (!channel?.route.alsoInputs.length) return [];
    const { name, output } = rig.speakers[s];
    const inputs = [channel.route.input, ...channel.route.alsoInputs].sort((a, b) => a - b);
    const message = `${name} arrives more than once: output ${output} is on inputs ${listOf(inputs.map(String))}. Look for a splitter, a mixer's routing, or an amplifier in mono, parallel or bridged mode; switch it off before you change its mode.`;
    return [fault("output-split", [name], message)];
  });
}

/** Which cable to fix. */
export function wiringFindings(survey: Survey): Finding[] {
  return [
    ...deadFindings(survey),
    ...routeFindings(survey),
    ...splitFindings(survey),
    ...bassFindings(survey),
  ];
}
