import { fieldCapture, ringOf, WOOFER } from "../support/field.js";

export const SPEAKERS = ringOf(1, { sections: [WOOFER] });
export const LINE = [-0.1, 0, 0.1].map((y, i) => ({ x: 0, y, input: i + 1 }));
export const MOVED = {
  traverse: { from: 0.1, to: -0.1, step: 0.1 },
  excitation: { seconds: 0.25, tailSeconds: 0.1 },
  design: { soundField: { frequenciesHz: [250, 1000] } },
};

/** A line over a floor, at `xM`, on an interface whose latency changes with every play. */
export function lineBench() {
  const bench = { xM: NaN, plays: 0 };
  bench.audio = {
    device: "line",
    live: false,
    close: async () => {},
    async playAndCapture(stimulus) {
      const places = LINE.map(({ y }) => ({ x: bench.xM, y }));
      const take = { walls: [[2, -2.2, 0.8]], latency: 500 + 377 * ++bench.plays, seed: bench.plays };
      return { ...fieldCapture(stimulus, SPEAKERS, places, take), reportedDropouts: 0 };
    },
  };
  return bench;
}
