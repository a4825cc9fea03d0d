import type { Symmetry } from "../../../ambisonics/harmonics.js";
import { toDb } from "../../../dsp/units.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { listOf } from "../../../text/lists.js";
import { WEIGHTING_NAMES } from "../../../text/names.js";
import { either, fixed } from "../../../text/plain.js";
import { stretchErrorDeg } from "../layout/room.js";
import type { MeasuredRig } from "../scene/subset.js";
import type { Fault, Normalisation, Offset, Side } from "./search/fault.js";

/** `found` is a clause without its full stop, so that it can also be offered as another explanation. */
export interface Wording {
  code: string;
  channels: string[];
  found: string;
  fix: string;
}

type Of<Kind> = Extract<Fault, { kind: Kind }>;

const namesOf = (rig: DecoderRig, side: Side, channels: number[]): string[] =>
  channels.map((i) => rig[side][i].name);

export function portsOf(rig: DecoderRig, side: Side, channels: number[]): string {
  const grouped = rig[side].some(({ group }) => group !== rig[side][0].group);
  const numbers = channels.map((i) => {
    const number = side === "speakers" ? rig.speakers[i].input : rig.components[i].output;
    return grouped ? `${number} of group ${rig[side][i].group}` : String(number);
  });
  return `${side === "speakers" ? "input" : "output"}${channels.length > 1 ? "s" : ""} ${listOf(numbers)}`;
}

function swapped(rig: DecoderRig, { side, channels }: Of<"swapped">): Wording {
  const names = namesOf(rig, side, channels);
  const sorted = channels.toSorted((a, b) => a - b);
  const steps = names.map((name, i) => {
    const next = names[(i + 1) % names.length];
    return side === "speakers" ? `${name} gets the feed of ${next}` : `${name} arrives as ${next}`;
  });
  const pair = channels.length === 2;
  return {
    code: "channels-swapped",
    channels: namesOf(rig, side, sorted),
    found: pair ? `${listOf(names)} are swapped` : listOf(steps),
    fix: `${pair ? "Exchange" : "Sort out"} the cables on ${portsOf(rig, side, sorted)}, or their numbers in the rig file.`,
  };
}

const DOUBTS = {
  design: " The decoder's design may intend it.",
  trim: " A trim that was set for the room would measure the same.",
  distance:
    " If the decoder makes up for unequal distances, give the rig file the distances that it is set for.",
};

function offset(rig: DecoderRig, fault: Offset, code: string, how: string, fix: string): Wording {
  const { side, channels, against, doubt } = fault;
  const [names, others] = [namesOf(rig, side, channels), namesOf(rig, side, against)];
  const evenly = against.length === channels.length;
  const from = evenly || doubt === "design" ? listOf(others.slice(0, 6)) : `the other ${side}`;
  return {
    code,
    channels: against.length === 1 && evenly ? [...names, ...others] : names,
    found: `${listOf(names)} ${names.length > 1 ? "are" : "is"} ${how} than ${from}`,
    fix: `${fix} on ${portsOf(rig, side, channels)}${evenly ? `, or on ${portsOf(rig, side, against)}` : ""}.${doubt ? DOUBTS[doubt] : ""}`,
  };
}

const REFLECTED: Record<Symmetry, Omit<Wording, "channels">> = {
  "left-right": {
    code: "field-mirrored",
    found: "left and right are mirrored, as when the rig file counts azimuth clockwise",
    fix: "Azimuths in the rig file count counter-clockwise, so that +30° is on the left; the decoder's, or the speakers' order, may run the other way.",
  },
  "front-back": {
    code: "field-mirrored",
    found: "front and back are mirrored",
    fix: "Check the order of the speakers, and which way the decoder takes to be the front.",
  },
  "up-down": {
    code: "elevation-flipped",
    found: "up and down are flipped, as when the rig file counts elevation downwards",
    fix: "Elevation in the rig file counts upwards. Check its sign in the decoder, and that the upper and lower speakers are not exchanged.",
  },
  "half-turn": {
    code: "convention-mismatch",
    found: "the decoder takes Condon–Shortley signs, or the field is turned by 180°, which is the same",
    fix: "No Ambisonic format has those signs. Look for a rotation or a sign setting in the decoder, check where the rig file puts the front, or invert every component of odd degree (X and Y at first order).",
  },
};

const FORMATS = { fuma: "FuMa", ambix: "AmbiX (SN3D)", n3d: "N3D" };

function conventionText(
  rig: DecoderRig,
  reordered: boolean,
  expects: Normalisation | null,
): [string, string] {
  const otherOrder = rig.format === "fuma" ? "ACN" : "FuMa";
  const renumber = "give each component the output that the decoder expects it on";
  if (expects === "w-high" || expects === "w-low") {
    return [
      "W reaches the decoder at the wrong level",
      "Check format in the rig file, and the level of W, which FuMa sends 3 dB lower than AmbiX.",
    ];
  }
  if (expects === null || expects === rig.format) {
    return [
      `the decoder takes its channels in ${otherOrder} order`,
      `In the rig file, ${renumber}; or change the decoder's input format, if it can be changed.`,
    ];
  }
  const what = reordered
    ? `${otherOrder} channel order and ${FORMATS[expects]} levels`
    : `${FORMATS[expects]} levels`;
  return [
    `the decoder takes ${what}, but the rig sends ${FORMATS[rig.format]}`,
    `Set format: ${expects} in the rig file${reordered ? ` and ${renumber}` : ""}; or change the decoder's input format, if it can be changed.`,
  ];
}

function convention(
  rig: DecoderRig,
  { reordered, expects, levelDb, weighting, doubt }: Of<"convention">,
): Wording {
  const [found, fix] = conventionText(rig, reordered, expects);
  const size = `W is ${either(levelDb, 1, "dB", "high", "low")} against first order`;
  const pressure = rig.components.filter(({ acn }) => acn === 0).map(({ name }) => name);
  const wording = { code: "convention-mismatch", channels: reordered ? [] : pressure, fix };
  if (Math.abs(levelDb) < 0.1) return { ...wording, found };
  if (!doubt) return { ...wording, found: `${found} (${size})` };
  const design = weighting
    ? `a single-band ${WEIGHTING_NAMES[weighting]} decoder`
    : "a decoder that is designed so";
  return {
    ...wording,
    found: `${size}, and two explanations fit equally: this is ${design}, or ${found}`,
    fix: `In the first case nothing is miswired; in the second, ${fix[0].toLowerCase()}${fix.slice(1)}`,
  };
}

const AXES = ["", "left-right", "up-down", "front-back"];

function stretched(rig: DecoderRig, { strong, weak, ratio, doubt }: Of<"stretched">): Wording {
  const nameOf = (acn: number): string => rig.components.find((c) => c.acn === acn)?.name ?? `acn${acn}`;
  const way = strong === 2 ? "taller" : weak === 2 ? "flatter" : strong === 1 ? "wider" : "narrower";
  return {
    code: "wrong-matrix",
    channels: [nameOf(strong), nameOf(weak)],
    found:
      `${nameOf(strong)} (${AXES[strong]}) is ${fixed(toDb(ratio), 1, "dB")} too strong against ${nameOf(weak)} ` +
      `(${AXES[weak]}) for these speakers, which moves sources by up to ${fixed(stretchErrorDeg(ratio), 1, "°")}`,
    fix: `If the positions in the rig file are those of the room, set the decoder for a ${way} layout. A gain error in the cabling of either component would look the same.${doubt ? DOUBTS[doubt] : ""}`,
  };
}

/** More than any trim is for. */
const FAR_DOWN_DB = 10;

export function wordingOf({ rig, measurement: { sampleRate } }: MeasuredRig, fault: Fault): Wording {
  const channels = "side" in fault ? namesOf(rig, fault.side, fault.channels) : [];
  const ports = "side" in fault ? portsOf(rig, fault.side, fault.channels) : "";
  const own = (code: string, found: string, fix: string): Wording => ({ code, channels, found, fix });
  switch (fault.kind) {
    case "swapped":
      return swapped(rig, fault);
    case "inverted": {
      const fix = `Look for hot and cold exchanged in the cable on ${ports}, or for a polarity switch.`;
      return own("polarity-inverted", `${listOf(channels)} is inverted`, fix);
    }
    case "dead": {
      const fix = `Check the cable on ${ports}, that number in the rig file, and that the decoder's output is not muted. If it is meant to be silent, give it role: unused.`;
      return own("dead-channel", `${listOf(channels)} carries no signal from any component`, fix);
    }
    case "gain": {
      const how = either(fault.by, 1, "dB", "louder", "quieter");
      const fix =
        fault.by < -FAR_DOWN_DB
          ? "Do not make that up with gain: so far down, something is muted, padded or half plugged in. Check the cable"
          : "Check the level trims, pads and cable";
      return offset(rig, fault, "gain-mismatch", how, fix);
    }
    case "delay": {
      const samples = Math.abs(fault.by);
      const how = `${fixed(samples, 1)} samples (${fixed((1e6 * samples) / sampleRate, 0, "µs")}) ${fault.by > 0 ? "later" : "earlier"}`;
      const fix = "Look for a delay setting, a plug-in or another converter";
      return offset(rig, fault, "delay-mismatch", how, fix);
    }
    case "reflected":
      return { ...REFLECTED[fault.symmetry], channels: [] };
    case "rotated":
      return own(
        "field-rotated",
        `the field is turned ${either(fault.degrees, 0, "°", "to the left", "to the right")}`,
        "Check that the decoder and the rig file give the speakers the same azimuths, that no rotation is switched on, and that the cables are not all moved along by one speaker.",
      );
    case "convention":
      return convention(rig, fault);
    case "stretched":
      return stretched(rig, fault);
    case "sampling":
      return own(
        "wrong-matrix",
        "the decoder uses the regular-polygon matrix, which points a microphone at each speaker and suits evenly spaced speakers only",
        "It needs a matrix that is made for these speakers.",
      );
  }
}

/** A finding's message: what was found, its fix, at most `most` of what would measure the same, and `hints`. */
export function messageFor(
  { channels, found, fix }: Wording,
  rivals: string[],
  most: number,
  hints: (string | false)[],
): string {
  const alternatives = [...new Set(rivals)].filter(Boolean).slice(0, most);
  const startsWithName = [...channels, "max-rE"].some((name) => found.startsWith(name));
  return [
    `${startsWithName ? found : found[0].toUpperCase() + found.slice(1)}.`,
    fix,
    alternatives.length > 0 && `It would measure the same if instead ${alternatives.join("; or if ")}.`,
    ...hints,
  ]
    .filter(Boolean)
    .join(" ");
}
