import { type Finding, fault } from "../../../findings.js";
import { groupingsOf } from "../../../rig/wiring.js";
import { ownerOf } from "../survey/routing.js";
import type { Survey } from "../survey/survey.js";
import { listOf } from "../../../text/lists.js";

/** The speaker on whose input each output arrives; -1 for one that arrives nowhere. */
const destinationsOf = ({ rig, channels }: Survey): number[] =>
  channels.map((channel, s) => (channel ? ownerOf(rig.speakers, s, channel.route.input) : -1));

function deadFindings({ rig, channels }: Survey): Finding[] {
  const groups = groupingsOf(rig).map(({ outputGroup }) => outputGroup);
  return groups.flatMap((group) => {
    const members = rig.speakers.filter((speaker) => speaker.group === group);
    const dead = rig.speakers.filter((speaker, s) => speaker.group === group && !channels[s]);
    if (groups.length > 1 && dead.length > 1 && dead.length === members.length) {
      const names = dead.map(({ name }) => name);
      const message = `Nothing arrives from group ${group} (${listOf(names)}). Check that its cables were in when it played, and that its amplifier is on.`;
      return [fault("dead-channel", names, message)];
    }
    const others = groups.length > 1 ? "any other input of its group" : "any other";
    return dead.map(({ name, output, input }) => {
      const where = rig.acoustic ? "the microphone" : `input ${input}, or at ${others}`;
      const message = `${name} is dead: output ${output} does not arrive at ${where}. Check its cable, its mute and its amplifier.`;
      return fault("dead-channel", [name], message);
    });
  });
}

/** The channels met by following `start` to the input it lands on, until back at `start`; else nothing. */
function cycleFrom(destinations: number[], start: number): number[] {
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
      const message = `${own.name} is on the wrong input: ${landing(s)}, which belongs to ${other.name}. Move its cable to input ${own.input}.`;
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
        `${listOf(names)} are ${state}: ${cycle.map(landing).join("; ")}. ${fix}.`,
      ),
    ];
  });
}

function splitFindings({ rig, channels }: Survey): Finding[] {
  return channels.flatMap((channel, s) => {
    if (!channel?.route.alsoInputs.length) return [];
    const { name, output } = rig.speakers[s];
    const inputs = [channel.route.input, ...channel.route.alsoInputs].sort((a, b) => a - b);
    const message = `${name} arrives more than once: output ${output} is on inputs ${listOf(inputs.map(String))}. Remove the splitter, or take the amplifier out of mono, parallel or bridged mode.`;
    return [fault("output-split", [name], message)];
  });
}

function polarityFindings({ rig, channels }: Survey): Finding[] {
  const inverted = rig.speakers.filter((_, s) => {
    const polarity = channels[s]?.transfer.polarity;
    return polarity?.certain && polarity.sign === -1;
  });
  const names = inverted.map(({ name }) => name);
  if (inverted.length > 1 && inverted.length === channels.filter(Boolean).length) {
    const suspects = ["an inverting amplifier"];
    if (rig.acoustic) suspects.push("an inverting microphone or preamplifier");
    if (rig.loopback) suspects.push("a loopback cable with hot and cold exchanged");
    return [
      fault("polarity-inverted", names, `Every channel is inverted. Look for ${listOf(suspects, "or")}.`),
    ];
  }
  return inverted.map(({ name, output }) => {
    const message = `${name} (output ${output}) is inverted. Exchange hot and cold, or + and -, at one end of its cable.`;
    return fault("polarity-inverted", [name], message);
  });
}

/** Which cable to fix. */
export function wiringFindings(survey: Survey): Finding[] {
  return [
    ...deadFindings(survey),
    ...routeFindings(survey),
    ...splitFindings(survey),
    ...polarityFindings(survey),
  ];
}
