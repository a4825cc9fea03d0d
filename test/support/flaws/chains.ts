import {
  addTo,
  butterworth,
  dbOf,
  delay,
  filter,
  gainOf,
  highPass,
  responseOf,
  scale,
  wholeDelay,
} from "./signal.js";

const allPass = (hz) => ({ hz, b: [1, -1], a: [1, 1] });

/** What a speaker's drivers sum to on its axis. The bass keeps its polarity in all of them. */
const CROSSOVERS = {
  "full-range": [],
  // Fourth-order Linkwitz-Riley, with both drivers in phase.
  "two-way": [butterworth(2200, [1, -Math.SQRT2, 1])],
  // Second-order crossovers need every other driver reversed.
  "reversed-tweeter": [allPass(2500)],
  "three-way": [allPass(300), allPass(3000)],
};

/** One feed. `subwooferHz` is a fourth-order low-pass, and `role` goes into the rig. */
function pathOf({ gainDb = 0, inverted, dead, subwooferHz, role }, sections, gain, delayUs) {
  const lowPass = subwooferHz ? [0, 1].map(() => butterworth(subwooferHz, [1, 0, 0])) : [];
  return {
    sections: [...sections, ...lowPass],
    gain: dead ? 0 : gain * gainOf(gainDb) * (inverted ? -1 : 1),
    delayUs,
    carries: dead ? "nothing" : subwooferHz ? "bass" : "all",
    role,
  };
}

function openPath({ sections, gain, delayUs }, rate) {
  const [shape, late] = [filter(sections, rate), delay((delayUs * rate) / 1e6)];
  return (x) => late(scale(shape(x), gain));
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The verdict is undefined where the worst gain or delay is within a fifth of its limit. */
function truthOf(kind, paths, limits, rate) {
  const channels = paths.map(({ sections, gain, delayUs, carries, role }, i) => ({
    name: `S${i + 1}`,
    gainDb: dbOf(gain * Math.hypot(...responseOf(sections, 1000, rate))),
    delayUs,
    polarity: Math.sign(gain),
    carries,
    role,
  }));
  const full = channels.filter(({ carries }) => carries === "all");
  const shares = Object.entries(limits).flatMap(([key, limit]) =>
    full.map((channel) => Math.abs(channel[key] - median(full.map((other) => other[key]))) / limit),
  );
  const expected = { subwoofer: "bass", unused: "nothing" };
  const miswired = channels.some(
    ({ carries, role, polarity }) => polarity < 0 || carries !== (expected[role] ?? "all"),
  );
  const share = miswired ? Infinity : Math.max(...shares);
  const verdict = share < 0.8 ? "ready" : share > 1.2 ? "not-ready" : undefined;
  return { kind, channels, verdict, loudestGain: gainOf(Math.max(...channels.map(({ gainDb }) => gainDb))) };
}

const rigKeysOf = (paths, inputOf) => ({
  kind: "chain",
  speakers: paths.map(({ role }, i) => ({ name: `S${i + 1}`, output: i + 1, input: inputOf(i), role })),
});

/** Output n through an amplifier to input n. A channel is `{ gainDb, delayUs, inverted, dead, subwooferHz, role }`. */
export function chain({ channels = [{}, {}, {}, {}], couplingHz = 0 } = {}) {
  const coupling = couplingHz ? [highPass(couplingHz)] : [];
  const paths = channels.map((channel) => pathOf(channel, coupling, 1, channel.delayUs ?? 0));
  return {
    outputCount: paths.length,
    inputCount: paths.length,
    rigKeys: rigKeysOf(paths, (i) => i + 1),
    open(rate) {
      const open = paths.map((path) => openPath(path, rate));
      return (outputs) => outputs.map((x, i) => open[i](x));
    },
    truth: (rate) => truthOf("chain", paths, { gainDb: 0.5, delayUs: 10 }, rate),
  };
}

/**
 * Loudspeakers with a gain of 1 at a metre, and one microphone. A speaker is a chain's channel with `metres`,
 * and may have `reflections` of its own; their delays count from the direct sound. `design` is in CROSSOVERS.
 */
export function room({
  speakers = [{}, {}, {}, {}],
  design = "full-range",
  bassHz = 40,
  reflections = [{ ms: 6, gain: 0.3 }],
} = {}) {
  const paths = speakers.map(({ metres = 2, ...speaker }) => {
    const box = speaker.subwooferHz
      ? [butterworth(25, [0, 0, 1])]
      : [butterworth(bassHz, [0, 0, 1]), ...CROSSOVERS[design]];
    return pathOf(speaker, box, 1 / metres, (metres / 343) * 1e6);
  });
  return {
    outputCount: paths.length,
    inputCount: 1,
    rigKeys: rigKeysOf(paths, () => 1),
    open(rate) {
      const open = paths.map((path) => openPath(path, rate));
      const walls = speakers.map((speaker) =>
        (speaker.reflections ?? reflections).map(({ ms, gain }) => ({
          gain,
          late: wholeDelay(Math.round((ms * rate) / 1000)),
        })),
      );
      return (outputs) => {
        const [microphone, echo] = [0, 1].map(() => new Float64Array(outputs[0].length));
        outputs.forEach((x, i) => {
          addTo(microphone, open[i](x));
          for (const { gain, late } of walls[i]) {
            echo.set(x);
            addTo(microphone, late(echo), gain);
          }
        });
        return [microphone];
      };
    },
    truth: (rate) => ({ ...truthOf("room", paths, { gainDb: 1, delayUs: 100 }, rate), design }),
  };
}

/** Plain cables, as `[{ output, input }]`, in place of `unit`. */
export function cables(unit, patch) {
  return {
    ...unit,
    open() {
      const delays = Array.from({ length: unit.inputCount }, () => delay(0));
      return (outputs) =>
        delays.map((late, i) => {
          const heard = new Float64Array(outputs[0].length);
          for (const { output, input } of patch) if (input === i + 1) addTo(heard, outputs[output - 1]);
          return late(heard);
        });
    },
  };
}
