import type { Response } from "../../../dsp/spectrum.js";
import type { Modes } from "./modes.js";
import { fitNfc, type NfcFit, withoutNfc } from "./nfc-fit.js";
import type { Grid } from "../../uncertainty.js";
import { orderRatio } from "./order-ratio.js";
import { fitShelf, type ShelfFit } from "./shelf-fit.js";

/** One order's gain over the pressure, split into NFC and shelf. */
export interface OrderFit {
  ratio: Response;
  nfc: NfcFit;
  /** The ratio with NFC removed. */
  k: Response;
  shelf: ShelfFit;
}

export function fitOrder(grid: Grid, modes: Modes, order: number): OrderFit {
  const ratio = orderRatio(grid, modes, order);
  const nfc = fitNfc(grid, ratio, order);
  const k = withoutNfc(grid, ratio, order, nfc);
  return { ratio, nfc, k, shelf: fitShelf(grid, k) };
}
