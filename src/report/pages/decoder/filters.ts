import { isTwoChannelUhj } from "../../../ambisonics/uhj.js";
import type { OrderNfc } from "../../../analysis/decoder/identity/identity.js";
import type { Nfc } from "../../../analysis/decoder/filters/nfc-fit.js";
import { toDegrees } from "../../../dsp/units.js";
import { numeric, readouts, type Section, section, table } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import { fixed, hertz, withUncertainty } from "../../../text/typeset.js";
import type { Html } from "../../kit/html.js";
import { COLOURS } from "../../kit/palette.js";
import type { Axis, Curve, Guide, Plot } from "../../kit/plot.js";
import { type AnalysedDecoder } from "../../../analysis/decoder/result.js";
import { fitNotice, matrixTag, untrustedRatio } from "./run.js";
import type { Figure } from "../../../analysis/rounding.js";

const cornerText = (nfc: Nfc): string =>
  nfc.present ? withUncertainty(nfc.cornerHz, nfc.cornerUncertaintyHz, 2, "Hz") : "None found";
const distanceText = (nfc: Nfc): string => withUncertainty(nfc.distanceM, nfc.distanceUncertaintyM, 3, "m");

const mark = (frequencyHz: Figure, name: string): Guide[] =>
  frequencyHz === null ? [] : [{ axis: "x", at: frequencyHz, label: ` ${name} ${hertz(frequencyHz)}` }];

function figures(run: AnalysedDecoder): Html[] {
  const { nfc, shelf, plots } = run.result;
  const { frequenciesHz, ratio } = plots;
  const untrusted = untrustedRatio(run);
  const share = ratio.uncertaintyDb.map((db) => 10 ** ((db ?? NaN) / 20) - 1);
  const phaseUncertainty = share.map(toDegrees);
  const measured = (y: Figure[], uncertainty: Figure[]): Curve => ({
    name: "Measured",
    colour: COLOURS.velocity,
    y,
    uncertainty,
    untrusted,
  });
  const fit = (y: Figure[]): Curve => ({ name: "Fit", colour: COLOURS.reference, style: "dashed", y });
  const plot = (y: Axis, guides: Guide[], ...series: Curve[]): Plot => ({
    kind: "frequency",
    frequenciesHz,
    y,
    series,
    guides,
  });
  const step = isTwoChannelUhj(run.rig)
    ? "from 1.96 to 1, as published for two-channel UHJ,"
    : "from 1 to its max-rE value";
  const corner = mark(nfc.cornerHz, "corner");
  const transition = mark(shelf.transitionHz, "transition");
  return [
    figure({
      title: "Velocity over pressure",
      caption:
        "Near-field compensation is the roll-off and phase lead in the bass, and the shelf is the step; a coupling capacitor acts on both signals and cancels here.",
      tag: matrixTag(run),
      plots: [
        plot(
          { label: "Ratio", unit: "dB", minSpan: 6 },
          corner,
          measured(ratio.magnitudeDb, ratio.uncertaintyDb),
          fit(ratio.fitDb),
        ),
        plot(
          { label: "Phase", unit: "°", minSpan: 20 },
          corner,
          measured(ratio.phaseDeg, phaseUncertainty),
          fit(ratio.fitPhaseDeg),
        ),
      ],
    }),
    figure({
      title: "The shelf alone",
      caption: `With the fitted near-field filter taken out, k should step ${step} while the phase mismatch stays at zero.`,
      tag: matrixTag(run),
      plots: [
        plot(
          { label: "k", minSpan: 0.4 },
          transition,
          measured(
            ratio.k,
            ratio.k.map((k, i) => (k ?? NaN) * share[i]),
          ),
        ),
        plot(
          { label: "Phase mismatch", unit: "°", minSpan: 20 },
          transition,
          measured(ratio.mismatchDeg, phaseUncertainty),
        ),
      ],
    }),
  ];
}

const byOrder = (orders: OrderNfc[]): Html =>
  table(
    ["Near-field compensation", numeric("Corner"), numeric("Distance"), numeric("Phase left by the fit")],
    orders.map((nfc) => [
      `Order ${nfc.order}`,
      cornerText(nfc),
      distanceText(nfc),
      fixed(nfc.residualDeg, 2, "°"),
    ]),
  );

export function filtersSection(run: AnalysedDecoder): Section {
  const { nfc, shelf, identity } = run.result;
  return section(
    "NFC and shelf",
    fitNotice(run),
    readouts([
      ["NFC corner", cornerText(nfc)],
      nfc.present && ["NFC distance", distanceText(nfc)],
      [
        "Shelf transition",
        shelf.present
          ? withUncertainty(shelf.transitionHz, shelf.transitionUncertaintyHz, 0, "Hz")
          : "None found",
      ],
      shelf.present
        ? [
            "k, low → high",
            `${withUncertainty(shelf.kLow, shelf.kLowUncertainty, 3)} → ${withUncertainty(shelf.kHigh, shelf.kHighUncertainty, 3)}`,
          ]
        : ["k", withUncertainty(shelf.kLow, shelf.kLowUncertainty, 3)],
      ["Phase mismatch", withUncertainty(shelf.phaseMismatchDeg, shelf.phaseMismatchUncertaintyDeg, 1, "°")],
    ]),
    figures(run),
    identity.nfc.length > 1 && byOrder(identity.nfc),
  );
}
