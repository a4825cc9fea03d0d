import { analyseSeat } from "../../analysis/seat/analyse.js";
import { compareSeats } from "../../analysis/compare/kinds/seat.js";
import type { SeatResult } from "../../analysis/seat/result.js";
import { assembleMatrix } from "../../measure/assemble/matrix.js";
import type { Matrix } from "../../measure/model/measurement.js";
import { seatOverlays, seatPage } from "../../report/pages/seat/page.js";
import { seatText } from "../../report/terminal/seat.js";
import { checkWiring } from "../../rig/checks.js";
import { heardAtSeat, microphoneInputKey, type SeatRig } from "../../rig/microphone.js";
import type { DecoderFile } from "../decoder/keys.js";
import { decoderBehind } from "../decoder/behind.js";
import type { Kind } from "../kind/kind.js";
import { matrixPaths, matrixProgramme } from "../kind/matrix.js";

/** A decoder and its loudspeakers, heard through a B-format microphone at the seat. */
export const seat: Kind<DecoderFile, SeatRig, Matrix, SeatResult> = {
  name: "seat",
  command: "measure",
  claims: (file) => file.bFormatMicrophone !== undefined,
  rigOf(file, common, attach) {
    const atSeat = heardAtSeat(file.bFormatMicrophone!, file);
    const decoder = decoderBehind(file, common, attach);
    const rig: SeatRig = { ...decoder, kind: "seat", loopback: common.loopback, ...atSeat };
    checkWiring(rig, file, { inputKey: microphoneInputKey });
    return rig;
  },
  programme: matrixProgramme("field"),
  assemble: assembleMatrix,
  ...matrixPaths,
  analyse: ({ measurement, rig, provenance }) => analyseSeat(measurement, rig, provenance),
  passed: ({ verdict }) => verdict === "as-predicted",
  text: ({ result, reportPath }) => seatText(result, reportPath),
  page: ({ result, rig }) => seatPage(result, rig),
  compare(stored) {
    const runs = stored.map((run) => ({ ...run, result: seat.analyse(run, run.folder) }));
    return { ...compareSeats(runs), plots: seatOverlays(runs) };
  },
};
