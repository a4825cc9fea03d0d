import { magnitudeAt } from "../../dsp/spectrum.js";
import { fromDb } from "../../dsp/units.js";
import { channelCounts, type Grouping } from "../../rig/wiring.js";
import { room } from "./acoustics/room.js";
import { circuitResponses, type Panel } from "./circuit.js";
import type { Wire } from "./faults.js";
import type { Model } from "./model.js";
import { type Bank, type Block, Bus, resting, SILENCE, type Stage } from "./stages/blocks.js";
import { distortion, DISTORTION_FRAMES, rails } from "./stages/distortion.js";
import { delay, EXACT, filter } from "./stages/filters.js";
import { steering } from "./steering.js";

function bankOf(lateFrames: number, stages: Stage[]): Bank {
  return { lateFrames, process: (blocks) => stages.map((stage, index) => stage(blocks[index])) };
}

/** Delays some channels against the others, by times that may be negative. */
function delayBank(delaysSeconds: number[], sampleRate: number): Bank {
  if (delaysSeconds.every((seconds) => seconds === 0)) return { lateFrames: 0, process: (blocks) => blocks };
  const lateFrames = EXACT.reach + Math.ceil(-Math.min(0, ...delaysSeconds) * sampleRate);
  const frames = delaysSeconds.map((seconds) => lateFrames + seconds * sampleRate);
  return bankOf(
    lateFrames,
    frames.map((each) => resting(delay(each), each + EXACT.reach)),
  );
}

/** `amplitudes` are those at which each wire has its stated distortion. */
function wireBanks(wires: Wire[], usualThdPercent: number, amplitudes: number[], sampleRate: number): Bank[] {
  const thdPercents = wires.map(({ thdPercent }) => thdPercent ?? usualThdPercent);
  const distorting = thdPercents.map((percent, i) =>
    resting(distortion(percent, amplitudes[i]), 2 * DISTORTION_FRAMES),
  );
  const buses = wires.map(() => new Bus());
  const amplify = wires.map(({ gain }): Stage => {
    const bus = new Bus();
    return (input) => (gain === 1 ? input : bus.add(input, gain).take());
  });
  const plug = (blocks: Block[]): Block[] =>
    wires.map(({ from, leaks }, index) => {
      if (leaks.length === 0) return blocks[from];
      for (const leak of leaks) buses[index].add(blocks[leak.from], leak.gain);
      return buses[index].add(blocks[from]).take();
    });
  return [
    { lateFrames: 0, process: plug },
    ...(thdPercents.some((percent) => percent > 0) ? [bankOf(DISTORTION_FRAMES, distorting)] : []),
    bankOf(0, amplify),
    delayBank(
      wires.map(({ delaySeconds }) => delaySeconds),
      sampleRate,
    ),
  ];
}

/** The knob moves gains only, so the filters keep their state. The NFC switch restarts them, with a click. */
function matrixBank(model: Model, panel: Panel): Bank {
  const { unit: rig, config } = model;
  const filtersNow = (): Stage[] =>
    model.circuit(panel).branches.map(({ sections }) => resting(filter(sections), 0));
  const buses = rig.speakers.map(() => new Bus());
  const steer = rig.kind === "decoder" && config.unit === "steering" ? steering(rig) : undefined;
  let running = { nfc: panel.nfc, filters: filtersNow() };
  const process = (sources: Block[]): Block[] => {
    if (running.nfc !== panel.nfc) running = { nfc: panel.nfc, filters: filtersNow() };
    model.circuit(panel).branches.forEach(({ source, gains }, branch) => {
      const block = running.filters[branch](sources[source]);
      for (let s = 0; s < buses.length; s++) buses[s].add(block, gains[s]);
    });
    const feeds = buses.map((bus) => bus.take());
    return steer ? steer(sources, feeds) : feeds;
  };
  return { lateFrames: 0, process };
}

/** From the speakers' feeds to the interface's inputs: by cable, or through the air. */
function returnBanks(model: Model, state: { grouping: Grouping }): Bank[] {
  const { rig, unit, listeners, wires } = model;
  // The speakers of a decoder that is heard through the air all stay cabled.
  const isCabled = (s: number): boolean =>
    unit !== rig || unit.speakers[s].group === state.grouping.inputGroup;
  const cabled: Bank = {
    lateFrames: 0,
    process: (feeds) => feeds.map((feed, s) => (isCabled(s) ? feed : SILENCE)),
  };
  const level = fromDb(rig.excitation.levelDbfs);
  const receivers = wireBanks(
    wires.inputs,
    0,
    wires.inputs.map(() => level),
    rig.sampleRate,
  );
  if (listeners.length > 0) {
    const speakers = wires.speakers.map((wire, s) => ({
      azimuthDeg: wire.azimuthDeg ?? unit.speakers[s].azimuthDeg,
      elevationDeg: wire.elevationDeg ?? unit.speakers[s].elevationDeg,
      distanceM: wire.distanceM ?? unit.speakers[s].distanceM,
    }));
    const scene = { speakers, listeners, wallReflection: model.config.wallReflection };
    return [cabled, room(rig, scene, state.grouping.inputGroup), ...receivers];
  }
  const buses = Array.from({ length: channelCounts(rig).inputCount }, () => new Bus());
  const process = (feeds: Block[]): Block[] => {
    unit.speakers.forEach(({ input }, s) => buses[input - 1].add(feeds[s]));
    return buses.map((bus) => bus.take());
  };
  return [cabled, { lateFrames: 0, process }, ...receivers];
}

/** Everything between the interface's outputs and inputs: sources in, inputs out. It follows `panel`. */
export function startUnit(model: Model, panel: Panel & { grouping: Grouping }): Bank {
  const { rig, config, wires } = model;
  const { sampleRate } = rig;
  const circuit = model.circuit(panel);
  const level = fromDb(rig.excitation.levelDbfs);
  const loudest = circuitResponses(circuit, [1000], sampleRate).map(
    (row) => level * Math.max(...row.map((response) => magnitudeAt(response, 0))),
  );
  // A decoder distorts in its input stages and a chain in its amplifiers, where a fault takes their place.
  const [thdIn, thdOut] = rig.kind === "chain" ? [0, circuit.thdPercent] : [circuit.thdPercent, 0];
  const banks = [
    ...wireBanks(
      wires.sources,
      thdIn,
      wires.sources.map(() => level),
      sampleRate,
    ),
    matrixBank(model, panel),
    bankOf(
      0,
      circuit.feeds.map((_, s) =>
        rails(wires.speakers.find(({ from }) => from === s)?.railsDbfs ?? config.railsDbfs),
      ),
    ),
    bankOf(
      0,
      circuit.feeds.map(({ sections }) => resting(filter(sections), 0)),
    ),
    delayBank(
      circuit.feeds.map(({ delaySeconds }) => delaySeconds),
      sampleRate,
    ),
    ...wireBanks(
      wires.speakers,
      thdOut,
      wires.speakers.map(({ from }) => loudest[from]),
      sampleRate,
    ),
    ...returnBanks(model, panel),
  ];
  return {
    lateFrames: banks.reduce((total, { lateFrames }) => total + lateFrames, 0),
    process: (sources) => banks.reduce((blocks, bank) => bank.process(blocks), sources),
  };
}
