import { designResponses, type DecoderDesign } from "../../../ambisonics/design/design.js";
import type { VectorCurves } from "../../../analysis/decoder/plots/plots.js";
import { idealFeeds } from "../../../analysis/decoder/encoded/equivalent.js";
import { fullRangeOf } from "../../../rig/rig.js";
import { nearestIndex } from "../../../dsp/grid.js";
import { type Spectrum, zeroResponse } from "../../../dsp/spectrum.js";
import { clamp } from "../../../dsp/statistics.js";
import type { DecoderMeasurement, ImpulseResponse } from "../../../measure/model/measurement.js";
import { type Html, jsonScript } from "../../kit/html.js";
import { thinnedIndices } from "../../kit/thin.js";
import type { DecoderData, Packed } from "./data.js";
import { type AnalysedDecoder } from "../../../analysis/decoder/result.js";
import { listenerSpeakers } from "../../../analysis/decoder/caveats.js";
import { untrustedRatio } from "./run.js";
import { commonDelaySeconds } from "../../../analysis/decoder/plots/curves.js";

/** Thirds of an octave, with the ends of the criteria's bands and the papers' 150 Hz and 3 kHz among them. */
const STOPS_HZ = [
  10, 12.5, 16, 20, 25, 31.5, 40, 50, 63, 80, 100, 125, 150, 200, 250, 300, 400, 500, 700, 800, 1000, 1250,
  1500, 2000, 2500, 3000, 4000, 5000, 6300, 8000, 10_000, 12_500, 16_000, 20_000,
];

/** Points of all impulse responses together, and the fewest and most of one. */
const IMPULSE_POINTS = { total: 15_000, least: 200, most: 1000 };

function pack(lists: ArrayLike<number>[]): Packed {
  const floats = new Float32Array(lists.reduce((total, list) => total + list.length, 0));
  let offset = 0;
  for (const list of lists) {
    floats.set(list, offset);
    offset += list.length;
  }
  return Buffer.from(floats.buffer).toString("base64");
}

/** Also wherever a criterion is at its worst, so that the reader can go and look. */
function sliderStops({ result, measurement }: AnalysedDecoder): number[] {
  const worstHz = result.criteria.flatMap(({ worst, status }) =>
    worst && status !== "pass" ? [worst.frequencyHz] : [],
  );
  const indices = [...STOPS_HZ, ...worstHz].map((hz) => nearestIndex(measurement.frequenciesHz, hz));
  return [...new Set(indices)].sort((a, b) => a - b);
}

function packImpulses({ paths, components }: DecoderMeasurement): Packed[][] {
  const { total, least, most } = IMPULSE_POINTS;
  const budget = clamp(total / (paths.length * components.length), least, most);
  const thin = ({ samples, startFrame }: ImpulseResponse): number[][] =>
    thinnedIndices(samples, budget).map((i) => [startFrame + i, samples[i]]);
  return paths.map((row) => row.map(({ impulse }) => pack(impulse ? thin(impulse) : [])));
}

export function decoderData(run: AnalysedDecoder, design: DecoderDesign): Html {
  const { result, measurement, rig } = run;
  const { plots } = result;
  const stops = sliderStops(run);
  const stopsHz = stops.map((i) => measurement.frequenciesHz[i]);
  const atStops = ({ re, im }: Spectrum): number[][] => [stops.map((i) => re[i]), stops.map((i) => im[i])];
  const plotStops = stopsHz.map((hz) => nearestIndex(plots.frequenciesHz, hz));
  const uncertainty = ({ rV, rE }: VectorCurves) => ({
    rV: plotStops.map((i) => rV.uncertainty[i]),
    rE: plotStops.map((i) => rE.uncertainty[i]),
  });
  const fullRange = [...rig.speakers.keys()].filter((s) => !rig.speakers[s].role);
  const ideal = result.inputStage
    ? idealFeeds(fullRangeOf(rig), result.inputStage.idealSet, stopsHz, design)
    : designResponses(design, stopsHz);
  const nothing = rig.components.map(() => zeroResponse(stops.length));
  const data: DecoderData = {
    format: measurement.format,
    encoding: rig.encoding,
    components: measurement.components,
    speakers: listenerSpeakers(run),
    fullRange,
    speedOfSoundMps: rig.speedOfSoundMps,
    sampleRate: measurement.sampleRate,
    directionLimitDeg: rig.criteria.directionDeg,
    frequenciesHz: Array.from(measurement.frequenciesHz),
    validBandHz: measurement.validBandHz,
    stops,
    commonDelaySeconds: commonDelaySeconds(measurement),
    matrix: pack(
      measurement.paths.flat().flatMap(({ response }) => [response.re, response.im, response.sigma]),
    ),
    ideal: pack(
      rig.speakers
        .flatMap((_, s) => ideal[fullRange.indexOf(s)] ?? nothing)
        .flatMap(({ re, im }) => [re, im]),
    ),
    directions: measurement.directions.map(({ azimuthDeg, elevationDeg }) => ({ azimuthDeg, elevationDeg })),
    directionGains: pack(
      rig.speakers.flatMap((_, s) => measurement.directions.flatMap(({ gains }) => atStops(gains[s]))),
    ),
    vectorUncertainty: {
      listener: uncertainty(plots.vectors.listener),
      terminals: uncertainty(plots.vectors.terminals),
    },
    pressureVelocity: {
      frequenciesHz: plots.frequenciesHz,
      curves: plots.responses,
      untrusted: untrustedRatio(run),
    },
    impulses: packImpulses(measurement),
  };
  return jsonScript("decoder-data", JSON.stringify(data));
}
