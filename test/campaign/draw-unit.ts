import { rectangle, ring } from "../support/flaws/bench.js";

const nameOf = (count, speaker) => (count === 4 ? ["LF", "RF", "RB", "LB"][speaker - 1] : `S${speaker}`);

/** Each gives the decoder's keys, and the finding that names the fault. */
const DECODER_FAULTS = [
  (dice, at, channel) => [{ feeds: { [at]: { inverted: true } } }, { code: "polarity-inverted", channel }],
  (dice, at, channel) => [{ feeds: { [at]: { dead: true } } }, { code: "dead-channel", channel }],
  (dice, at, channel) => [
    { feeds: { [at]: { gainDb: dice.pick(-1, 1) * dice.between(1.5, 6) } } },
    { code: "gain-mismatch", channel },
  ],
  (dice, at, channel) => [
    { feeds: { [at]: { delayUs: dice.spread(60, 2000) } } },
    { code: "delay-mismatch", channel },
  ],
  (dice, at) => [{ swapped: [at, at === 1 ? 2 : at - 1] }, { code: "channels-swapped" }],
  () => [{ nfcHz: null }, { code: "nfc-missing" }],
  () => [{ shelfHz: null }, { code: "single-band" }],
  (dice) => [{ shelfHz: dice.between(70, 110) }, undefined],
  (dice) => {
    const aspect = dice.between(1.3, 1.9);
    return [
      { azimuths: rectangle(aspect), builtFor: rectangle(aspect / dice.between(1.4, 2.5)) },
      { code: "wrong-matrix" },
    ];
  },
];

function drawDecoder(dice) {
  const azimuths = dice.chance(0.7) ? rectangle(dice.spread(0.6, 1.9)) : ring(dice.pick(5, 6, 8));
  const sound = {
    azimuths,
    metres: dice.between(1.2, 3),
    format: dice.pick("fuma", "fuma", "ambix", "n3d"),
    shelfHz: dice.spread(280, 520),
    couplingHz: dice.pick(0, dice.between(1, 5)),
  };
  if (dice.chance(0.5)) return { keys: sound };
  const at = dice.whole(1, azimuths.length);
  const [keys, fault] = dice.pick(...DECODER_FAULTS)(dice, at, nameOf(azimuths.length, at));
  return { keys: { ...sound, ...keys }, fault };
}

/** Gives up to two of `channels` a fault, and may add a subwoofer or a spare output. */
function withFaults(dice, channels, late) {
  const faults = [
    () => ({ inverted: true }),
    () => ({ dead: true }),
    () => ({ gainDb: dice.pick(-1, -1, 1) * dice.between(1.5, 6) }),
    () => ({ subwooferHz: dice.between(60, 120) }),
    late,
  ];
  const first = dice.whole(0, channels.length - 1);
  const count = dice.pick(0, 0, 0, 1, 1, channels.length > 4 ? 2 : 1);
  for (let i = 0; i < count; i++)
    Object.assign(channels[(first + i) % channels.length], dice.pick(...faults)());
  if (dice.chance(0.15)) channels.push({ subwooferHz: dice.between(60, 120), role: "subwoofer" });
  else if (dice.chance(0.05)) channels.push({ dead: true, role: "unused" });
  return channels;
}

function drawChain(dice) {
  const channels = Array.from({ length: dice.whole(3, 5) }, () => ({
    gainDb: dice.between(-0.15, 0.15),
    delayUs: dice.pick(0, dice.between(0, 3)),
  }));
  const late = () => ({ delayUs: dice.spread(20, 5000) });
  return {
    keys: { channels: withFaults(dice, channels, late), couplingHz: dice.pick(0, dice.between(1, 5)) },
  };
}

function drawRoom(dice) {
  const [metres, scattered] = [dice.between(1.5, 3), dice.chance(0.25)];
  const speakers = Array.from({ length: dice.whole(3, 5) }, () => ({
    metres: scattered ? dice.between(1.2, 5) : dice.between(metres - 0.01, metres + 0.01),
    gainDb: dice.between(-0.3, 0.3),
    reflections: [
      { ms: dice.between(4, 9), gain: dice.between(0.1, 0.4) },
      { ms: dice.between(9, 40), gain: dice.between(0.1, 0.4) },
    ],
  }));
  const late = () => ({ metres: dice.between(metres + 0.08, metres + 1) });
  return {
    keys: {
      speakers: withFaults(dice, speakers, late),
      design: dice.pick("full-range", "two-way", "reversed-tweeter", "three-way"),
      bassHz: dice.between(35, 80),
    },
  };
}

/** `{ kind, keys }` for the model of that name, and for a faulty decoder the `fault` that should be found. */
export function drawUnit(dice) {
  const kind = dice.pick("decoder", "decoder", "decoder", "room", "room", "chain");
  return { kind, ...{ decoder: drawDecoder, chain: drawChain, room: drawRoom }[kind](dice) };
}
