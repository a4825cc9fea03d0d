import type { DecoderData, DecoderView } from "../pages/decoder/data.js";
import { type Decoder, unpackDecoder, fullRangeOnly } from "./decoder/data.js";
import { impulsesView } from "./decoder/impulses.js";
import { glanceView, polarsView, verticalPolarsView } from "./decoder/polars.js";
import { pressureVelocityView } from "./decoder/pressure-velocity.js";
import { matrixView, responsesView } from "./decoder/responses.js";
import { startFigures } from "./frame/figures.js";
import { markWideTables } from "./frame/tables.js";
import { readJson, staticView, type View } from "./frame/view.js";

const DECODER_VIEWS: Record<DecoderView, (decoder: Decoder) => View> = {
  glance: (all) => glanceView(fullRangeOnly(all)),
  polars: (all) => polarsView(fullRangeOnly(all)),
  "vertical-polars": (all) => verticalPolarsView(fullRangeOnly(all)),
  responses: responsesView,
  matrix: matrixView,
  "pressure-velocity": pressureVelocityView,
  impulses: impulsesView,
};

let decoder: Decoder | undefined;

markWideTables();
startFigures((figure) => {
  const { view } = figure.dataset;
  if (view === "static") return staticView(figure);
  decoder ??= unpackDecoder(readJson<DecoderData>(document, "decoder-data"));
  return DECODER_VIEWS[view as DecoderView](decoder);
});
