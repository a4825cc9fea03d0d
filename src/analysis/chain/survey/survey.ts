import { indicesInBand } from "../../../dsp/grid.js";
import { round } from "../../../dsp/units.js";
import type { MicrophoneCalibration } from "../../../formats/microphone.js";
import type { ChainMeasurement } from "../../../measure/model/measurement.js";
import { type ChainLimits, chainLimits } from "../../../rig/chain-schema.js";
import type { ChainRig } from "../../../rig/rig.js";
import { readAcoustic } from "./acoustic.js";
import { crosstalkMatrix } from "./crosstalk.js";
import { readElectrical } from "./electrical.js";
import { againstMedian, type Deviation } from "./median.js";
import { type Transfer, REFERENCE_HZ } from "./transfer.js";
import type { CrosstalkMatrix, MedianChannel } from "../result/result.js";
import { findRoutes, type Route } from "./routing.js";

/** All that was found about a chain, before any limit is applied. Lists follow the rig's speakers. */
export interface Survey {
  rig: ChainRig;
  measurement: ChainMeasurement;
  limits: ChainLimits;
  /** Null for a dead channel. */
  channels: (LiveChannel | null)[];
  median: MedianChannel | null;
  /** The grid of the curves: where the excitation and the window are valid. */
  frequenciesHz: number[];
  crosstalk: CrosstalkMatrix[];
  window: { windowMs: number; firstReflectionMs: number } | null;
}

export interface LiveChannel {
  route: Route;
  transfer: Transfer;
  deviation: Deviation;
}

const CROSSTALK_HZ = [REFERENCE_HZ, 10_000];

function fromEarliest(transfers: (Transfer | null)[]): (Transfer | null)[] {
  const earliestUs = Math.min(...transfers.map((transfer) => transfer?.delayUs.value ?? Infinity));
  return transfers.map(
    (transfer) =>
      transfer && {
        ...transfer,
        delayUs: { ...transfer.delayUs, value: transfer.delayUs.value - earliestUs },
      },
  );
}

export function surveyChain(
  measurement: ChainMeasurement,
  rig: ChainRig,
  options: { microphone?: MicrophoneCalibration; windowMs?: number },
): Survey {
  const routes = findRoutes(measurement, rig.speakers);
  const paths = routes.map((route) => route?.path ?? null);
  const window = rig.acoustic ? readAcoustic(paths, measurement, options) : null;
  const absolute = window?.transfers ?? paths.map((path) => path && readElectrical(path, measurement));
  const transfers = measurement.timing.origin === "loopback" ? absolute : fromEarliest(absolute);

  // A window holds no frequency whose period is longer than itself.
  const lowHz = Math.max(measurement.validBandHz.lowHz, window ? 1000 / window.windowMs : 0);
  const band = indicesInBand(measurement.frequenciesHz, lowHz, measurement.validBandHz.highHz);
  const { median, deviations } = againstMedian(transfers, measurement.frequenciesHz, band);
  return {
    rig,
    measurement,
    limits: chainLimits(rig),
    channels: routes.map((route, s) => {
      const [transfer, deviation] = [transfers[s], deviations[s]];
      return route && transfer && deviation && { route, transfer, deviation };
    }),
    median,
    frequenciesHz: band.map((i) => round(measurement.frequenciesHz[i], 2)),
    crosstalk: window ? [] : CROSSTALK_HZ.map((hz) => crosstalkMatrix(measurement, rig.speakers, routes, hz)),
    window,
  };
}
