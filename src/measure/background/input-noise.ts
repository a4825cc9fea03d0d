import { indicesInBand } from "../../dsp/grid.js";
import { powersAt, type Response } from "../../dsp/spectrum.js";
import { sum } from "../../dsp/statistics.js";
import { round, toFiniteDb } from "../../dsp/units.js";
import { caution, type Finding } from "../../findings.js";
import { listOf } from "../../text/lists.js";
import { fixed, hertz } from "../../text/plain.js";
import type { InputNoise } from "../model/measurement.js";
import type { Background } from "../model/responses.js";

const OCTAVES_HZ = [31.25, 62.5, 125, 250, 500, 1000, 2000, 4000, 8000, 16_000];
/** Below this, a response errs by more than 0.1 dB. */
const LEAST_SNR_DB = 40;
/** A tone closer than this to the stimulus level is worth a look at its source. */
const HUM_MARGIN_DB = 70;

const powerDb = (power: number): number => round(toFiniteDb(Math.sqrt(power)), 1);

/** `responses` are all that were measured on this input. */
export function inputNoise(
  background: Background,
  responses: Response[],
  gridHz: Float64Array,
  sampleRate: number,
): InputNoise {
  const noiseDbfs = (lowHz: number, highHz: number): number =>
    powerDb((background.varianceIn(lowHz, highHz) * 2 * (highHz - lowHz)) / sampleRate);
  const { mainsHz, humLines, whines } = background;
  const humPower = sum(humLines.map(({ amplitude }) => amplitude ** 2 / 2));
  return {
    noiseDbfs: noiseDbfs(20, 20_000),
    hum: mainsHz && humPower > 0 ? { mainsHz: round(mainsHz, 2), levelDbfs: powerDb(humPower) } : null,
    whines: whines.map(({ frequencyHz, amplitude }) => ({
      frequencyHz: round(frequencyHz, 1),
      levelDbfs: powerDb(amplitude ** 2 / 2),
    })),
    bands: OCTAVES_HZ.map((centreHz) => {
      const [lowHz, highHz] = [centreHz / Math.SQRT2, Math.min(20_000, centreHz * Math.SQRT2)];
      const band = indicesInBand(gridHz, lowHz, highHz);
      const ratios = responses
        .map((response) => powersAt(response, band))
        .map(({ signal, noise }) => signal / (noise || 1));
      return { centreHz, noiseDbfs: noiseDbfs(lowHz, highHz), snrDb: powerDb(Math.max(...ratios)) };
    }),
  };
}

export function noiseFindings(speakers: { name: string; noise: InputNoise }[], levelDbfs: number): Finding[] {
  const findings: Finding[] = [];
  const snrs = speakers.map(({ name, noise }) => {
    const judged = noise.bands
      .filter(({ centreHz }) => centreHz > 50 && centreHz <= 4000)
      .map(({ snrDb }) => snrDb);
    return { name, worstDb: Math.min(...judged), bestDb: Math.max(...judged) };
  });
  // An input with nothing on it beside good ones is a dead channel, which the diagnosis names.
  const anyGood = snrs.some(({ bestDb }) => bestDb > LEAST_SNR_DB);
  const noisy = snrs.filter(({ worstDb, bestDb }) => worstDb < LEAST_SNR_DB && (bestDb > 10 || !anyGood));
  if (noisy.length > 0) {
    const worstDb = Math.min(...noisy.map((snr) => snr.worstDb));
    const message =
      `The signal-to-noise ratio falls to ${fixed(worstDb, 0, "dB")}, where ${LEAST_SNR_DB} dB is wanted; the ` +
      "uncertainties allow for it. Raise excitation.seconds or averages, or levelDbfs by a few dB at a time.";
    findings.push(
      caution(
        "low-snr",
        noisy.map(({ name }) => name),
        message,
      ),
    );
  }

  const hums = speakers.flatMap(({ name, noise: { hum } }) =>
    hum && hum.levelDbfs > levelDbfs - HUM_MARGIN_DB ? [{ name, ...hum }] : [],
  );
  if (hums.length > 0) {
    const loudestDbfs = Math.max(...hums.map((hum) => hum.levelDbfs));
    const message =
      `There is ${hertz(hums[0].mainsHz)} hum at up to ${fixed(loudestDbfs, 0, "dBFS")}. It was subtracted ` +
      "from the responses. Look for a ground loop: power the unit and the interface from one outlet, and never lift a safety earth.";
    findings.push(
      caution(
        "hum",
        hums.map(({ name }) => name),
        message,
      ),
    );
  }
  return findings;
}

export function whineFindings(inputs: { name: string; noise: InputNoise }[], levelDbfs: number): Finding[] {
  const whines = inputs
    .flatMap(({ name, noise }) => (noise.whines ?? []).map((whine) => ({ name, ...whine })))
    .filter((whine) => whine.levelDbfs > levelDbfs - HUM_MARGIN_DB)
    .sort((a, b) => b.levelDbfs - a.levelDbfs);
  if (whines.length === 0) return [];
  const frequencies = whines
    .filter((whine) => whines.find((other) => Math.abs(other.frequencyHz - whine.frequencyHz) < 2) === whine)
    .map(({ frequencyHz }) => fixed(frequencyHz, 0, "Hz"));
  const message =
    `There is a steady tone at ${listOf(frequencies)}, at up to ${fixed(whines[0].levelDbfs, 0, "dBFS")}. It is not ` +
    "mains hum, and was subtracted from the responses. USB power, switching supplies and screens make such tones.";
  return [caution("whine", [...new Set(whines.map(({ name }) => name))], message)];
}
