import { formatWeight } from "../../ambisonics/conventions.js";
import { dot, unitVector, type Vector } from "../../ambisonics/geometry.js";
import type { DecoderRig } from "../../rig/rig.js";
import { type Block, BLOCK_FRAMES, Bus, SILENCE } from "./stages/blocks.js";

const DEPTH = 0.9;
const SETTLING_SECONDS = 0.02;

function correlation(a: Block, b: Block): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/**
 * Turns up the speakers towards which the sound's intensity points, and turns down those opposite.
 * A component on its own has no intensity, so only a really encoded direction shows the steering.
 */
export function steering(rig: DecoderRig): (components: Block[], feeds: Block[]) => Block[] {
  const decay = Math.exp(-BLOCK_FRAMES / (SETTLING_SECONDS * rig.sampleRate));
  const [w, ...axes] = [0, 3, 1, 2].map((acn) => rig.components.findIndex((each) => each.acn === acn));
  const [wScale, axisScale] = [0, 1].map((acn) => 1 / formatWeight(rig.format, acn));
  const speakers = rig.speakers.map((speaker) => ({ position: unitVector(speaker), bus: new Bus() }));
  const intensity: Vector = [0, 0, 0];
  let energy = 0;
  return (components, feeds) => {
    const pressure = components[w] ?? SILENCE;
    energy = decay * energy + (wScale ** 2 * correlation(pressure, pressure)) / 2 + 1e-30;
    axes.forEach((index, axis) => {
      const velocity = components[index] ?? SILENCE;
      intensity[axis] = decay * intensity[axis] + wScale * axisScale * correlation(pressure, velocity);
      energy += (axisScale ** 2 * correlation(velocity, velocity)) / 2;
    });
    return speakers.map(({ position, bus }, s) =>
      bus.add(feeds[s], 1 + (DEPTH * dot(position, intensity)) / energy).take(),
    );
  };
}
