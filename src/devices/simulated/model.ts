import { bilinearSection, type FilterSection } from "../../dsp/bilinear.js";
import { fromDb } from "../../dsp/units.js";
import type { ChainRig, DecoderRig, Rig } from "../../rig/rig.js";
import { unitOf } from "./acoustics/hidden-decoder.js";
import { type Listener, listenersOf } from "./acoustics/listeners.js";
import type { Circuit, Panel } from "./circuit.js";
import { decoderCircuit, firstKnobPosition } from "./decoders.js";
import { type Wire, type Wires, wiresOf } from "./faults.js";
import { type Flaws, flawsOf } from "./flaws.js";
import { partsDrawer } from "./parts.js";
import type { SimulatedConfig } from "./schema.js";
import { highPass } from "./stages/filters.js";

/** What a rig puts on the bench. */
export interface Model {
  rig: Rig;
  /** The rig itself, unless ears or microphones listen to a decoder. */
  unit: DecoderRig | ChainRig;
  listeners: Listener[];
  config: SimulatedConfig;
  hasKnob: boolean;
  firstPanel: Panel;
  circuit(panel: Panel): Circuit;
  wires: Wires;
  flaws: Flaws;
}

/** One amplifier per speaker, each leaking a little into its neighbours in the rig's order. */
function chainCircuit({ speakers, sampleRate }: ChainRig, config: SimulatedConfig): Circuit {
  const part = partsDrawer(config, config.tolerancePercent);
  const amplifiers = speakers.map(() => ({ gain: part(), cornerHz: config.couplingHz * part() }));
  return {
    branches: amplifiers.map(({ gain, cornerHz }, source) => ({
      source,
      sections: highPass(cornerHz, sampleRate),
      gains: speakers.map((_, s) => gain * ([1, fromDb(config.crosstalkDb)][Math.abs(s - source)] ?? 0)),
    })),
    feeds: speakers.map(() => ({ sections: [], delaySeconds: 0 })),
    thdPercent: config.thdPercent,
  };
}

const SUBWOOFER_HZ = 80;

/** Adds the filters of real loudspeakers. The drivers of a second-order crossover sum to an all-pass. */
function withLoudspeakers(
  circuit: Circuit,
  rig: DecoderRig | ChainRig,
  config: SimulatedConfig,
  wires: Wire[],
): Circuit {
  const section = (b: number[], a: number[], hz: number): FilterSection =>
    bilinearSection({ b, a }, hz, rig.sampleRate);
  const feeds = circuit.feeds.map((feed, s) => {
    const usualHz = rig.speakers[s].role === "subwoofer" ? SUBWOOFER_HZ : undefined;
    const lowPassHz = wires.find(({ from }) => from === s)?.lowPassHz ?? usualHz;
    const own = lowPassHz
      ? [lowPassHz, lowPassHz].map((hz) => section([1, 0, 0], [1, Math.SQRT2, 1], hz))
      : (config.crossoversHz ?? []).map((hz) => section([1, -1], [1, 1], hz));
    return { ...feed, sections: [...feed.sections, ...own] };
  });
  return { ...circuit, feeds };
}

/** Throws an InputError when the settings do not suit the rig. */
export function modelOf(rig: Rig, given: SimulatedConfig): Model {
  const config: SimulatedConfig =
    rig.kind === "binaural" ? { ...given, unit: given.unit ?? "designed" } : given;
  const unit = unitOf(rig);
  const knob = unit.kind === "chain" ? undefined : firstKnobPosition(unit, config);
  const wires = wiresOf(rig, unit, config);
  const build = (panel: Panel): Circuit => {
    const circuit = unit.kind === "chain" ? chainCircuit(unit, config) : decoderCircuit(unit, config, panel);
    return withLoudspeakers(circuit, unit, config, wires.speakers);
  };
  // A design takes a matrix inversion, and an open stream asks for the circuit with every block.
  let last: (Panel & { circuit: Circuit }) | undefined;
  return {
    rig,
    unit,
    listeners: listenersOf(rig, config.microphone),
    config,
    hasKnob: knob !== undefined,
    firstPanel: { knob: knob ?? 0, nfc: config.nfc ?? true },
    circuit({ knob, nfc }) {
      if (last?.knob !== knob || last.nfc !== nfc) last = { knob, nfc, circuit: build({ knob, nfc }) };
      return last.circuit;
    },
    wires,
    flaws: flawsOf(rig, config),
  };
}
