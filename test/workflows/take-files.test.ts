import { expect, it } from "vitest";
import { inTakeOrder } from "../../src/workflows/take-files.js";

const twelve = (name) => Array.from({ length: 12 }, (_, k) => name(k + 1));

it.each([
  [twelve((n) => `day2/take${n}.wav`)],
  [twelve((n) => (n === 1 ? "day2/capture.wav" : `day2/capture-${n}.wav`))],
  [twelve((n) => `pos${n}_${1400 + 7 * n}.wav`)],
  [twelve((n) => `${n - 1}/capture.wav`)],
])("puts a shell's list back in the order of the takes", (takes) => {
  const byLocale = new Intl.Collator("en", { ignorePunctuation: true }).compare;
  for (const listed of [takes, takes.toSorted(), takes.toSorted(byLocale)])
    expect(inTakeOrder(listed)).toEqual(takes);
});

it.each([
  [["ZOOM0005.wav", "ZOOM0002.wav", "ZOOM0003.wav"]],
  [["take2.wav", "take1.wav"]],
  [["lower.wav", "Upper.wav"]],
  [["front.wav", "back.wav"]],
])("keeps the order %j, which was typed", (takes) => {
  expect(inTakeOrder(takes)).toEqual(takes);
});

it("refuses an order that may be the shell's, or a take recorded again", () => {
  expect(() => inTakeOrder(["take12.wav", "take2.wav", "take3.wav"])).toThrow(
    "Take 1 is take12.wav by the alphabet, but take2.wav by number",
  );
});
