import { automaticGain, compressor, noiseGate, silenceMute, standby } from "./dynamics.js";
import { door, hum, rumble, tick, whine } from "./interference.js";
import {
  addTo,
  delay,
  filter,
  gainOf,
  highPass,
  noise,
  otherClock,
  randomOf,
  scale,
  wholeDelay,
} from "./signal.js";

const listOf = (flaw) => [flaw ?? []].flat();
const numbers = (count) => Array.from({ length: count }, (_, i) => i);

/** One detector for all of `indices`. */
function linked(make, flaw, indices, rate) {
  const stage = make(flaw, rate);
  return (channels) => stage(indices.map((i) => channels[i]));
}

const apart = (make, flaw, indices, rate) => (flaw ? indices.map((i) => linked(make, flaw, [i], rate)) : []);

/** Stray coupling inside the interface, which arrives with no delay of its own. */
function leakOf({ db, from, rising, uneven }, outputCount, inputCount, rate, seed) {
  const random = randomOf(seed);
  const gains = numbers(inputCount).map(() => gainOf(db - (uneven ? 12 * random() : 0)));
  // Through a capacitance it rises by 6 dB an octave.
  const [shape, late] = [filter(rising ? [highPass(5000)] : [], rate), delay(0)];
  return { gains, tap: (outputs) => late(shape(outputs[(from ?? outputCount + 1) - 1].slice())) };
}

/** How many frames the inputs give for each one that the outputs play. */
export const clockRatio = ({ sampleRate, inputRateHz = sampleRate, driftPpm = 0 }) =>
  (inputRateHz / sampleRate) * (1 + driftPpm / 1e6);

/** The bench from power-on. `run` takes a block of every output, and gives the inputs. */
export function openPath(spec) {
  const { unit, sampleRate: rate, seed, loopback, wake, mute } = spec;
  const [feeds, returns] = [unit.outputCount, unit.inputCount].map(numbers);
  const inputCount = unit.inputCount + (loopback ? 1 : 0);
  const allOutputs = numbers(unit.outputCount + (loopback ? 1 : 0));

  const { scope = "unit" } = mute ?? {};
  const inInterface = [
    ...(scope === "interface" ? [linked(silenceMute, mute, allOutputs, rate)] : []),
    ...(scope === "each-output" ? apart(silenceMute, mute, allOutputs, rate) : []),
  ];
  const beforeUnit = [
    ...(mute && scope === "unit" ? [linked(silenceMute, mute, feeds, rate)] : []),
    ...(wake?.each ? apart(standby, wake, feeds, rate) : []),
    ...(wake && !wake.each ? [linked(standby, wake, wake.output ? [wake.output - 1] : feeds, rate)] : []),
  ];
  const inPreamplifier = [
    ...apart(noiseGate, spec.gate, returns, rate),
    ...apart(compressor, spec.compressor, returns, rate),
    ...apart(automaticGain, spec.agc, returns, rate),
  ];
  const leaks = listOf(spec.leak).map((leak) => leakOf(leak, unit.outputCount, unit.inputCount, rate, seed));
  const sources = Object.entries({ tick, door, whine, hum, rumble }).flatMap(([key, make]) =>
    listOf(spec[key]).map((flaw) => ({
      next: make(flaw, rate, seed),
      heardBy: (flaw.onLoopback ?? key === "tick") ? numbers(inputCount) : returns,
    })),
  );
  const lateness = returns.map(() => wholeDelay(Math.round((spec.lateSeconds ?? 0) * rate)));
  const cable = delay(0);
  const clock = clockRatio(spec) === 1 ? (inputs) => inputs : otherClock(clockRatio(spec), inputCount);
  const hiss = noise(gainOf(spec.noiseDbfs), seed + 1);
  let through = unit.open(rate);
  let frame = 0;

  function run(outputs) {
    const count = outputs[0].length;
    for (const stage of inInterface) stage(outputs);
    spec.outputGainsDb?.forEach((db, i) => scale(outputs[i], gainOf(db)));
    const strays = leaks.map(({ tap }) => tap(outputs));
    for (const stage of beforeUnit) stage(outputs);
    const inputs = through(outputs.slice(0, unit.outputCount));
    inputs.forEach((x, i) => {
      scale(lateness[i](x), gainOf(-(spec.padDb ?? 0)));
      leaks.forEach(({ gains }, l) => addTo(x, strays[l], gains[i]));
    });
    if (loopback) inputs.push(cable(outputs.at(-1)));
    for (const { next, heardBy } of sources) {
      const sound = next(frame, count);
      if (sound) for (const i of heardBy) addTo(inputs[i], sound);
    }
    for (const stage of inPreamplifier) stage(inputs);
    spec.inputGainsDb?.forEach((db, i) => scale(inputs[i], gainOf(db)));
    frame += count;
    return clock(inputs).map(hiss);
  }

  return {
    run,
    outputCount: allOutputs.length,
    inputCount,
    replaceUnit: (other) => (through = other.open(rate)),
  };
}
