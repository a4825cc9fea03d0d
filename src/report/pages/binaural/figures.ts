import { BANDS_HZ, type MeasuredCue } from "../../../analysis/binaural/cues.js";
import { bothEarsDb, centred, cueAt } from "../../../analysis/binaural/figures.js";
import type { Heard } from "../../../analysis/binaural/result.js";
import type { Cue } from "../../../rig/binaural.js";
import { hertz } from "../../../text/typeset.js";
import { AZIMUTH_AXIS, overAzimuth } from "../../kit/azimuth.js";
import { type Section, section } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import type { Axis, HeatMap, Plot, Series } from "../../kit/plot.js";

/** A decoder, a head or a run, with how its curves look. */
export interface Drawn extends Heard<Cue & Partial<MeasuredCue>> {
  series: Series;
}

type Read = (cue: Drawn["cues"][0], index: number, of: Drawn) => number | null | undefined;

function azimuthPlot(all: Drawn[], title: string, y: Axis, read: Read, uncertainty?: Read): Plot {
  const series = all.map((one) => {
    const curve = (of: Read): ReturnType<typeof overAzimuth> =>
      overAzimuth(
        one.cues.map(({ azimuthDeg }) => azimuthDeg),
        one.cues.map((cue, i) => of(cue, i, one) ?? NaN),
      );
    return {
      ...one.series,
      ...curve(read),
      ...(uncertainty && one.cues[0].uncertaintyDb && { uncertainty: curve(uncertainty).y }),
    };
  });
  return { kind: "xy", title, x: AZIMUTH_AXIS, y, series };
}

/** The name of a third of an octave (ISO 266). */
function nominalHz(hz: number): number {
  const band = Math.round(10 * Math.log10(hz)) - 20;
  return [100, 125, 160, 200, 250, 315, 400, 500, 630, 800][band % 10] * 10 ** Math.floor(band / 10);
}

function colourationMap({ cues, figures, series }: Drawn): HeatMap {
  const columns = cues.map((cue) => bothEarsDb(cue).map((db, band) => db - (figures.meanDb[band] ?? NaN)));
  const rows = BANDS_HZ.map((_, band) =>
    overAzimuth(
      cues.map(({ azimuthDeg }) => azimuthDeg),
      columns.map((column) => column[band]),
    ),
  );
  return {
    kind: "heatmap",
    title: series.name,
    narrow: true,
    x: { ...AZIMUTH_AXIS, values: rows[0].x },
    y: { label: "Band", values: BANDS_HZ.map((hz) => hertz(nominalHz(hz))).reverse() },
    z: { label: "Level", unit: "dB", range: [-10, 10], values: rows.map(({ y }) => y).reverse() },
    scale: "signed",
  };
}

export function cueSections(drawn: Drawn[]): Section[] {
  const all = drawn.filter(({ cues }) => cues.length > 0);
  if (all.length === 0) return [];
  const itd: Axis = { label: "ITD", unit: "µs", minSpan: 100 };
  const ild: Axis = { label: "ILD", unit: "dB", minSpan: 2 };
  const lopsided =
    (key: "itdUs" | "ildDb"): Read =>
    (cue, _, { cues }) =>
      (cue[key] ?? NaN) + (cueAt(cues, -cue.azimuthDeg)?.[key] ?? NaN);
  const timbre: Plot = {
    kind: "frequency",
    title: "Mean over the horizon",
    frequenciesHz: BANDS_HZ,
    y: { label: "Level", unit: "dB", minSpan: 10 },
    series: all.map(({ series, figures }) => ({
      ...series,
      y: centred(figures.meanDb.map((db) => db ?? NaN)),
    })),
  };
  return [
    section(
      "Cues",
      figure({
        title: "Time and level differences between the ears",
        caption:
          "Both are positive towards the left, for sources on the horizon. Low orders follow a head's ITD better than its ILD.",
        plots: [
          azimuthPlot(
            all,
            "ITD at 400 Hz",
            itd,
            (cue) => cue.itdUs,
            (cue) => cue.itdUncertaintyUs,
          ),
          azimuthPlot(
            all,
            "ILD, octave about 4 kHz",
            ild,
            (cue) => cue.ildDb,
            (cue) => cue.ildUncertaintyDb,
          ),
        ],
      }),
    ),
    section(
      "Colouration",
      figure({
        title: "Timbre, and how far each direction departs from it",
        caption:
          "The power of both ears in thirds of an octave, loudness apart. A real head colours by direction too: that is how front is told from back.",
        plots: [
          timbre,
          azimuthPlot(
            all,
            "Departure from that mean, RMS",
            { label: "Colouration", unit: "dB", minSpan: 2 },
            (_, i, { figures }) => figures.colourationByAzimuthDb[i],
          ),
        ],
      }),
      figure({
        title: "Colouration by direction and frequency",
        caption: "Red bands are stronger from that direction than on average, and blue ones weaker.",
        plots: all.map(colourationMap),
      }),
    ),
    section(
      "Symmetry",
      figure({
        title: "Each cue plus that of the mirrored source",
        caption: "Zero where left and right are alike. Measured heads are seldom quite symmetric.",
        plots: [
          azimuthPlot(all, "ITD", itd, lopsided("itdUs")),
          azimuthPlot(all, "ILD", ild, lopsided("ildDb")),
        ],
      }),
    ),
  ];
}
