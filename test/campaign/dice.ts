import { randomOf } from "../support/flaws/signal.js";

/** Draws are rounded to four digits, so that a printed bench can be typed in again. */
export function diceOf(seed) {
  const random = randomOf(seed);
  const short = (value) => Number(value.toPrecision(4));
  const whole = (low, high) => low + Math.floor((high - low + 1) * random());
  return {
    whole,
    chance: (share) => random() < share,
    between: (low, high) => short(low + (high - low) * random()),
    /** Evenly on a logarithmic scale. */
    spread: (low, high) => short(low * (high / low) ** random()),
    pick: (...choices) => choices[whole(0, choices.length - 1)],
  };
}
