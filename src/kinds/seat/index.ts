import { InputError } from "../../errors.js";
import { assembleMatrix } from "../../measure/assemble/matrix.js";
import type { Matrix } from "../../measure/model/measurement.js";
import { checkWiring } from "../../rig/checks.js";
import type { SeatRig } from "../../rig/microphone.js";
import { direction, layoutSpeakers } from "../../rig/speakers.js";
import type { DecoderFile } from "../decoder/keys.js";
import { componentsOf } from "../kind/components.js";
import type { Kind } from "../kind/kind.js";
import { checkDirections, matrixPaths, matrixProgramme } from "../kind/matrix.js";

function unavailable(): never {
  throw new InputError("wrong-kind", "This kind of rig cannot be analysed yet.");
}

/** A decoder and its loudspeakers, heard through a B-format microphone at the seat. */
export const seat: Kind<DecoderFile, SeatRig, Matrix, unknown> = {
  name: "seat",
  command: "measure",
  claims: (file) => file.bFormatMicrophone !== undefined,
  rigOf(file, common, attach) {
    const bFormatMicrophone = file.bFormatMicrophone!;
    const names = bFormatMicrophone.format === "fuma" ? "WXYZ" : "WYZX";
    const receivers = bFormatMicrophone.inputs.map((input, i) => ({
      name: `microphone ${names[i]}`,
      input,
      group: 1,
    }));
    const speakers =
      file.speakers?.map(({ name, azimuth, elevation, distance }) => ({
        name,
        ...direction(azimuth, elevation),
        distanceM: distance,
      })) ?? layoutSpeakers(file, attach).map(({ speaker }) => speaker);
    const rig: SeatRig = {
      kind: "seat",
      ...common,
      format: file.format,
      components: componentsOf(file),
      bFormatMicrophone,
      receivers,
      speakers,
      design: file.design,
    };
    checkWiring(rig, file, { inputKey: (i) => ["bFormatMicrophone", "inputs", i] });
    checkDirections(rig);
    return rig;
  },
  programme: matrixProgramme("field"),
  assemble: assembleMatrix,
  ...matrixPaths,
  analyse: unavailable,
  passed: unavailable,
  text: unavailable,
  page: unavailable,
  compare: unavailable,
};
