// The simulated bench's answers, in closed form.
import { combine, delayed, type Response } from "../../../src/dsp/spectrum.js";
import type { Rig } from "../../../src/rig/rig.js";
import { circuitResponses, type Panel } from "../../../src/devices/simulated/circuit.js";
import type { Wire } from "../../../src/devices/simulated/faults.js";
import { modelOf } from "../../../src/devices/simulated/model.js";

/**
 * H[speaker][component](f) of the simulated unit with its faults, or [speaker][speaker] of a chain: what a
 * perfect calibration would leave. Steering, distortion and the room are left out.
 */
export function trueResponse(
  rig: Rig,
  frequenciesHz: ArrayLike<number>,
  panel: Partial<Panel> = {},
): Response[][] {
  if (rig.interface.backend !== "simulated")
    throw new RangeError("Only a simulated rig has a known response.");
  const model = modelOf(rig, rig.interface);
  const unit = circuitResponses(
    model.circuit({ ...model.firstPanel, ...panel }),
    frequenciesHz,
    rig.sampleRate,
  );
  const { sources, speakers } = model.wires;
  const through = (wire: Wire, response: Response): Response =>
    delayed(combine([response], [wire.gain]), frequenciesHz, wire.delaySeconds);
  const share = ({ from, leaks }: Wire, channel: number): number =>
    leaks.reduce((total, leak) => total + (leak.from === channel ? leak.gain : 0), from === channel ? 1 : 0);

  const fromOutputs = unit.map((row) => {
    const cabled = row.map((response, source) => through(sources[source], response));
    return sources.map((_, output) =>
      combine(
        cabled,
        sources.map((wire) => share(wire, output)),
      ),
    );
  });
  return speakers.map((wire) => {
    const shares = speakers.map((_, feed) => share(wire, feed));
    return sources.map((_, output) =>
      through(
        wire,
        combine(
          fromOutputs.map((row) => row[output]),
          shares,
        ),
      ),
    );
  });
}
