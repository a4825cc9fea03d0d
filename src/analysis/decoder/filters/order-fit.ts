import { rememberedFor } from "../../../dsp/engines/remember.js";
import type { Response } from "../../../dsp/spectrum.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { type Modes, modesOf } from "./modes.js";
import { fitNfc, type NfcFit, withoutNfc } from "./nfc-fit.js";
import type { Grid } from "../../uncertainty.js";
import { orderRatio } from "./order-ratio.js";
import { fitShelf, type ShelfFit, type Shelf, shelfFigures } from "./shelf-fit.js";

/** One order's gain over the pressure, split into NFC and shelf. */
export interface OrderFit {
  ratio: Response;
  nfc: NfcFit;
  /** The ratio with NFC removed. */
  k: Response;
  shelf: ShelfFit;
}

export const fitOrder = (grid: Grid, modes: Modes, order: number): OrderFit =>
  fitRatio(grid, orderRatio(grid, modes, order), order);

/** Of the first order on its own. The verdict and the diagnosis both want it. */
export const fitVelocity = (measurement: DecoderMeasurement, rig: DecoderRig): OrderFit =>
  velocityFits(measurement)(rig);

const velocityFits = rememberedFor((measurement: DecoderMeasurement) =>
  rememberedFor((rig: DecoderRig) => fitOrder(measurement, modesOf(measurement, rig, 1), 1)),
);

export function fitRatio(grid: Grid, ratio: Response, order: number): OrderFit {
  const nfc = fitNfc(grid, ratio, order);
  const k = withoutNfc(grid, ratio, order, nfc);
  return { ratio, nfc, k, shelf: fitShelf(grid, k) };
}

/** The shelf's figures, whose intervals carry the doubt about the NFC that was taken out first. */
export function shelfOf(grid: Grid, { ratio, nfc, k, shelf }: OrderFit): Shelf {
  const sigmaHz = nfc.present ? nfc.sigmaHz : 0;
  const nudged = fitShelf(grid, withoutNfc(grid, ratio, 1, { ...nfc, cornerHz: nfc.cornerHz + sigmaHz }));
  return shelfFigures(grid, k, shelf, nudged, sigmaHz);
}
