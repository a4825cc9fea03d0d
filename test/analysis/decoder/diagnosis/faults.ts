// Each fault edits a bench and returns what must be named, or null where the bench cannot have it.
import { rectangle } from "../../../support/measurements.js";
import {
  degreeOf,
  dice,
  errorsOf,
  findingsOf,
  inOrderOf,
  matrixFor,
  orderOf,
  randomBench,
  rotate,
} from "./benches.js";

const swap = (list, a, b) => ([list[a], list[b]] = [list[b], list[a]]);

function onOne(side, code, edit) {
  return (bench, roll, free) => {
    const i = roll.pick(free[side]);
    free[side] = free[side].filter((other) => other !== i);
    edit(bench, i, roll);
    const { name } = bench.rig[side][i];
    return { code, channels: [name], phrase: `${name} is inverted` };
  };
}

function onTwo(side, edit) {
  return (bench, roll, free) => {
    const [a, b] = roll.two(free[side]).sort((p, q) => p - q);
    if (b === undefined) return null;
    free[side] = free[side].filter((other) => other !== a && other !== b);
    edit(bench, a, b);
    const channels = [a, b].map((i) => bench.rig[side][i].name);
    return { code: "channels-swapped", channels, phrase: `${channels.join(" and ")} are swapped` };
  };
}

function signs(code, phrase, inverts) {
  return (bench) => {
    if (!bench.inputs.some(inverts)) return null;
    bench.inputs.forEach((acn, c) => (bench.componentGains[c] *= inverts(acn) ? -1 : 1));
    return { code, phrase };
  };
}

function convention(reorder) {
  return (bench, roll) => {
    const { format } = bench.rig;
    const others = ["fuma", "ambix", "n3d"].filter(
      (f) => f !== format && (!reorder || (f === "fuma") !== (format === "fuma")),
    );
    bench.expects = roll.pick(others);
    if (reorder) bench.inputs = inOrderOf(bench.expects, bench.inputs);
    return { code: "convention-mismatch", phrase: "the decoder takes" };
  };
}

export const FAULTS = {
  "inverted speaker": onOne("speakers", "polarity-inverted", (b, s) => (b.speakerGains[s] *= -1)),
  "inverted component": onOne("components", "polarity-inverted", (b, c) => (b.componentGains[c] *= -1)),
  "swapped speakers": onTwo("speakers", (b, p, q) => swap(b.feeds, p, q)),
  "swapped components": onTwo("components", (b, p, q) => swap((b.inputs = [...b.inputs]), p, q)),
  "dead speaker": onOne(
    "speakers",
    "dead-channel",
    (b, s, roll) => (b.speakerGains[s] *= roll.pick([0, 1e-3])),
  ),
  "gain, 1 to 6 dB": onOne("speakers", "gain-mismatch", (b, s, roll) => {
    b.speakerGains[s] *= 10 ** ((roll.sign() * roll.pick([1, roll.between(1, 6)])) / 20);
  }),
  "delay, 1 to 200 samples": onOne("speakers", "delay-mismatch", (b, s, roll) => {
    const unequal = b.rig.speakers.some(({ distanceM }) => distanceM !== 2);
    b.speakerDelays[s] +=
      roll.sign() * (unequal ? roll.between(3, 200) : roll.pick([1, roll.between(1, 200)]));
  }),
  "mirrored field": signs("field-mirrored", "left and right are mirrored", (acn) => degreeOf(acn) < 0),
  "flipped elevation": signs(
    "elevation-flipped",
    "up and down are flipped",
    (acn) => (orderOf(acn) + degreeOf(acn)) % 2 !== 0,
  ),
  "Condon–Shortley signs": signs("convention-mismatch", "Condon–Shortley", (acn) => degreeOf(acn) % 2 !== 0),
  "rotated field": (bench, roll) => {
    const degrees = roll.sign() * roll.between(8, 172);
    rotate(bench, degrees);
    return { code: "field-rotated", phrase: "the field is turned" };
  },
  "other format's levels": convention(false),
  "other format's order and levels": convention(true),
  "layout knob": (bench, roll) => {
    const { speakers } = bench.rig;
    if (speakers.length !== 4) return null;
    const own = speakers[0].azimuthDeg;
    bench.gain = matrixFor(rectangle(own + (own < 45 ? 1 : -1) * roll.between(7, 18)), bench.inputs);
    return { code: "wrong-matrix", phrase: "wrongly set for" };
  },
};

/** A single band at another level is a legitimate decoder, so these faults need a shelf to be errors. */
const needsShelf = (name) => name.startsWith("other format");

/** `first`: the finding's own code and channels. `offered`: its message gives it as fitting equally. */
function outcomeOf(findings, { code, channels, phrase }) {
  const same = (found) => !channels || found.channels.join() === channels.join();
  if (findings.some((found) => found.code === code && same(found))) return "first";
  const alternatives = findings.map(({ message }) => message.split("It would measure the same if")[1] ?? "");
  return phrase && alternatives.some((text) => text.includes(phrase)) ? "offered" : "missed";
}

/** A random bench with these faults, on different channels; null when that bench cannot have them. */
export function trial(seed, names) {
  const bench = randomBench(seed, { dualBand: names.some(needsShelf) });
  const roll = dice(seed + 1e6);
  const free = { speakers: [...bench.rig.speakers.keys()], components: [...bench.rig.components.keys()] };
  const wanted = names.map((name) => FAULTS[name](bench, roll, free));
  if (wanted.includes(null)) return null;
  bench.compensate();
  const findings = findingsOf(bench);
  const outcomes = wanted.map((fault) => outcomeOf(findings, fault));
  return { bench, wanted, findings, outcomes, surplus: errorsOf(findings).length > names.length };
}
