/**
 * What each colour means, in every report. Quantities take Okabe and Ito's colours and channels Paul Tol's
 * "muted" set, both safe for colour-blind readers. A status always comes with a word and a sign as well.
 */
export const COLOURS = {
  /** rV, and the velocity response. */
  velocity: "#0072b2",
  /** rE, and loudness. */
  energy: "#dd8500",
  /** Pressure, and any lone measured curve. */
  pressure: "#1b2430",
  /** A fit, an ideal, a target, a median or a baseline. Always dashed or dotted. */
  reference: "#7b8594",
  /** A limit, and what lies beyond it. */
  fail: "#b3261e",
  /** The range that passes. */
  pass: "#00795c",
  /** Could not be decided. */
  warning: "#8a5a00",
} as const;

const CHANNELS = [
  "#332288",
  "#cc6677",
  "#44aa99",
  "#999933",
  "#aa4499",
  "#6cb4dc",
  "#117733",
  "#882255",
  "#c9b458",
];

/** For the speaker, channel, run or setting at this place in the rig's order. Repeats after nine. */
export const channelColour = (index: number): string => CHANNELS[index % CHANNELS.length];

/** Lengths of dash and gap, in pixels. With the colours they tell 72 channels apart. */
const DASHES = [[], [12, 4], [9, 3, 2, 3], [4, 4], [9, 3, 2, 3, 2, 3], [18, 3, 6, 3], [4, 2, 4, 9], [2, 7]];

/** Solid for the first nine channels, and another pattern each time that the colours repeat. */
export const channelDashes = (index: number): number[] =>
  DASHES[Math.floor(index / CHANNELS.length) % DASHES.length];

/** The second to fifth harmonics, dark to light. */
export const HARMONIC_COLOURS = ["#5b3a1e", "#96632e", "#c49a62", "#dcc7a4"];

/** Heat maps: `amount` is a plain quantity, `error` is light where all is well, `signed` is light at zero. */
export const SCALES = {
  amount: ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"],
  error: ["#fffdf2", "#fee391", "#fb9a29", "#cc4c02", "#662506"],
  signed: ["#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b"],
};
