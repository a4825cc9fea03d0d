import { divide } from "../../../dsp/spectrum.js";
import { round } from "../../../dsp/units.js";
import type { MicrophoneCalibration } from "../../../formats/microphone.js";
import type { ChainMeasurement } from "../../../measure/model/measurement.js";
import { type ChainLimits, chainLimits } from "../../../rig/chain-schema.js";
import type { ChainRig } from "../../../rig/rig.js";
import { validIndices } from "../../uncertainty.js";
import type { BassCurve, CrosstalkMatrix, MedianChannel } from "../result/result.js";
import { readAcoustic, microphoneResponse } from "./acoustic.js";
import { readBass, bassLimits } from "./bass.js";
import { crosstalkMatrix } from "./crosstalk.js";
import { type ElectricalLeak, withoutLeaks } from "./electrical-leak.js";
import { readElectrical } from "./electrical.js";
import { againstMedian, type Deviation } from "./median.js";
import { type Transfer, REFERENCE_HZ, type Grid, BASS } from "./transfer.js";
import { findRoutes, type Route } from "./routing.js";

/** All that was found about a chain, before any limit is applied. Lists follow the rig's speakers. */
export interface Survey {
  rig: ChainRig;
  measurement: ChainMeasurement;
  limits: ChainLimits;
  /** Null for an output that arrives nowhere. */
  routes: (Route | null)[];
  leaks: (ElectricalLeak | null)[];
  /** Null for a dead or unused channel. */
  channels: (LiveChannel | null)[];
  /** Of the full-range channels. */
  median: MedianChannel | null;
  /** The grid of the curves: where the excitation and the window are valid. */
  frequenciesHz: number[];
  crosstalk: CrosstalkMatrix[];
  window: { windowMs: number; firstReflectionMs: number } | null;
}

export interface LiveChannel {
  route: Route;
  transfer: Transfer;
  /** From the median of its fellows: the full-range channels, or the subwoofers. */
  deviation: Deviation;
  /** The limits of its band. */
  limits: ChainLimits;
  /** For a channel in the bass: its own curve, and whether it has no fellow to be set against. */
  bass?: { curve: BassCurve; alone: boolean };
}

const CROSSTALK_HZ = [REFERENCE_HZ, 10_000];

const BASS_CURVE_HZ = [20, 250] as const;

/** `origins` are the channels that may be the earliest. */
function fromEarliest(transfers: (Transfer | null)[], origins: (Transfer | null)[]): (Transfer | null)[] {
  const earliestUs = Math.min(
    ...(origins.some(Boolean) ? origins : transfers).map((own) => own?.delayUs.value ?? Infinity),
  );
  return transfers.map(
    (own) => own && { ...own, delayUs: { ...own.delayUs, value: own.delayUs.value - earliestUs } },
  );
}

const gridOf = ({ frequenciesHz }: Grid, band: number[]): number[] =>
  band.map((i) => round(frequenciesHz[i], 2));

/** Channel `s` against `fellows`, which include it. */
function inTheBass(fellows: (Transfer | null)[], s: number, grid: Grid) {
  const band = validIndices(grid, ...BASS_CURVE_HZ);
  const frequenciesHz = gridOf(grid, band);
  const among = (transfers: (Transfer | null)[]) =>
    againstMedian(transfers, grid.frequenciesHz, band, BASS.referenceHz);
  const [
    deviation,
    {
      median,
      deviations: [own],
    },
  ] = [among(fellows).deviations[s], among([fellows[s]])];
  if (!deviation || !median || !own) return null;
  const curve = {
    frequenciesHz,
    ...own.response,
    magnitudeDb: median.magnitudeDb,
    phaseDeg: median.phaseDeg,
  };
  return { deviation, bass: { curve, alone: fellows.filter(Boolean).length === 1 } };
}

export function surveyChain(
  measured: ChainMeasurement,
  rig: ChainRig,
  options: { microphone?: MicrophoneCalibration; windowMs?: number },
): Survey {
  const { speakers } = rig;
  const { measurement, leaks } = withoutLeaks(measured, rig);
  const routes = findRoutes(measurement, speakers);
  const used = routes.map((route, s) => (speakers[s].role === "unused" ? null : route));
  const microphone = microphoneResponse(options.microphone, measurement.frequenciesHz);

  const paths = used.map((route) => (route?.band === "full" ? route.path : null));
  const window = rig.acoustic ? readAcoustic(paths, measurement, { ...options, microphone, leaks }) : null;
  const fullRange = window?.transfers ?? paths.map((path) => path && readElectrical(path, measurement));
  const absolute = used.map((route, s) =>
    route?.band === "bass"
      ? readBass({ ...route.path, response: divide(route.path.response, microphone) }, measurement)
      : fullRange[s],
  );
  const transfers = measurement.timing.origin === "loopback" ? absolute : fromEarliest(absolute, fullRange);
  const only = (wanted: (s: number) => boolean) =>
    transfers.map((transfer, s) => (wanted(s) ? transfer : null));

  // A window holds no frequency whose period is longer than itself.
  const band = validIndices(measurement, window ? 1000 / window.windowMs : 0, Infinity);
  const { median, deviations } = againstMedian(
    only((s) => !!paths[s]),
    measurement.frequenciesHz,
    band,
  );
  const limits = chainLimits(rig);
  const channels = used.map((route, s): LiveChannel | null => {
    const [transfer, deviation] = [transfers[s], deviations[s]];
    if (!route || !transfer) return null;
    if (deviation) return { route, transfer, deviation, limits };
    const fellows = only((other) => other === s || [s, other].every((k) => speakers[k].role === "subwoofer"));
    const bass = inTheBass(fellows, s, measurement);
    return bass && { route, transfer, ...bass, limits: bassLimits(limits) };
  });
  return {
    rig,
    measurement,
    limits,
    routes,
    leaks,
    channels,
    median,
    frequenciesHz: gridOf(measurement, band),
    crosstalk: window ? [] : CROSSTALK_HZ.map((hz) => crosstalkMatrix(measurement, speakers, routes, hz)),
    window,
  };
}
