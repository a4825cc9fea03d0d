// What a Minim-style unit has in front of its B-format decoder: sums, all-pass networks and a second matrix.
import {
  bFormatOf,
  type Coefficients,
  GENERAL_SET,
  isShifted,
  SUMS,
  superStereo,
  TWO_CHANNEL_SET,
} from "../../ambisonics/uhj.js";
import { bilinearSection, type FilterSection } from "../../dsp/bilinear.js";
import type { DecoderRig } from "../../rig/rig.js";
import type { Branch } from "./circuit.js";
import type { SimulatedConfig } from "./schema.js";

/** Ten poles hold 90° to within 0.8° between these. */
const NETWORK = { lowHz: 25, highHz: 18_000, poles: 10 };
/** Of the shifted chain of D, near 1 kHz. */
const AGEING_SECTION = 2;

/** The rig as the B-format decoder inside the unit sees it. */
export const coreOf = (rig: DecoderRig): DecoderRig =>
  rig.encoding ? { ...rig, components: bFormatOf(rig).map((one) => ({ ...one, output: 0, group: 1 })) } : rig;

/**
 * One of two all-pass chains whose poles alternate, so that the `shifted` one leads by 90°. For so wide a band
 * the elliptic function that places them is a sinh, mirrored about the middle. `part` scales each pole.
 */
function chain(shifted: boolean, sampleRate: number, part: (section: number) => number): FilterSection[] {
  const [low, high] = [NETWORK.lowHz, NETWORK.highHz].map((hz) => Math.tan((Math.PI * hz) / sampleRate));
  const rise = (i: number): number => Math.sinh(((i + 0.5) / NETWORK.poles) * Math.log((4 * high) / low));
  return Array.from({ length: NETWORK.poles / 2 }, (_, section) => {
    const i = 2 * section + Number(shifted);
    const pole = part(section) * (i < NETWORK.poles / 2 ? low * rise(i) : high / rise(NETWORK.poles - 1 - i));
    return bilinearSection({ b: [pole, -1], a: [pole, 1] }, sampleRate / 4, sampleRate);
  });
}

function coefficientsOf(rig: DecoderRig, config: SimulatedConfig, width: number): Coefficients {
  if ((config.mode ?? rig.encoding) === "stereo") return superStereo(width);
  return rig.components.length > 2 || config.uhjSet === "general" ? GENERAL_SET : TWO_CHANNEL_SET;
}

/** The branches of the B-format decoder, fed from L, R, T and Q. */
export function withUhjStage(
  core: Branch[],
  rig: DecoderRig,
  config: SimulatedConfig,
  width: number,
  part: () => number,
): Branch[] {
  const inputs = [...rig.components.keys()];
  // The same sockets then take W, X, Y and Z.
  if (config.mode === "b-format") return core.filter(({ source }) => source < inputs.length);
  const networks = inputs.map((signal) =>
    [false, true].map((shifted) =>
      chain(shifted, rig.sampleRate, (section) => {
        const aged = signal === 1 && shifted && section === AGEING_SECTION;
        return part() / (aged ? 1 - (config.agedPercent ?? 0) / 100 : 1);
      }),
    ),
  );
  // X and Y share their error in D, so that the layout knob's scale stays true.
  const shared = part();
  const set = coefficientsOf(rig, config, width).map((row, b) =>
    row.map((gain, signal) => Math.SQRT1_2 * gain * (b > 0 && signal === 1 ? shared : part())),
  );
  return core.flatMap(({ source: b, sections, gains }) =>
    inputs.flatMap((signal) =>
      inputs
        .filter((source) => SUMS[signal][source] !== 0 && GENERAL_SET[b][signal] !== 0)
        .map((source) => ({
          source,
          sections: [...networks[signal][Number(isShifted(b, signal))], ...sections],
          gains: gains.map((gain) => gain * set[b][signal] * SUMS[signal][source]),
        })),
    ),
  );
}
