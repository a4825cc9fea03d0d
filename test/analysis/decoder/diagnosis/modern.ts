// Sound modern decoders, and single faults on them. The designs come from support/plain-allrad.ts, not from src/.
import { diagnose } from "../../../../src/analysis/decoder/diagnosis/diagnose.js";
import { estimateLayout } from "../../../../src/analysis/decoder/layout/estimate.js";
import { decoderRig, fullAcns, measurementOf, sn3d } from "../../../support/measurements.js";
import { maxRE, seededDecoder } from "../../../support/plain-allrad.js";
import { allRound, dice, orderOf, scaleOf } from "./benches.js";

/** A single-band decoder with this SN3D matrix and 0.3 % parts. `filter(s, hz)` follows each speaker's feed. */
export function measured(
  { speakers, acns, matrix },
  { seed = 0, format = "ambix", filter = undefined } = {},
) {
  const { between } = dice(seed + 77);
  const rig = decoderRig({ speakers, acns, format });
  const gains = matrix.map((row) =>
    row.map((gain, c) => (gain * between(0.997, 1.003)) / scaleOf(format, acns[c])),
  );
  const transfer = (s, c, hz) => (filter ? filter(s, hz).map((part) => part * gains[s][c]) : gains[s][c]);
  return { rig, measurement: measurementOf(rig, transfer, { sigma: 1e-5 }) };
}

/** The direction criterion is said to have failed, which invites the most findings. */
export function diagnosed(decoder, options = {}) {
  const { rig, measurement } = measured(decoder, options);
  return diagnose(measurement, rig, estimateLayout(measurement, rig), true);
}

export const accusations = (findings) =>
  findings
    .filter(({ severity }) => severity !== "info")
    .map(({ code, channels }) => [code, ...channels].join(" "));

export const withRow = (decoder, s, factor) => ({
  ...decoder,
  matrix: decoder.matrix.with(
    s,
    decoder.matrix[s].map((gain) => gain * factor),
  ),
});

export const withSwap = (decoder, a, b) => ({
  ...decoder,
  matrix: decoder.matrix.with(a, decoder.matrix[b]).with(b, decoder.matrix[a]),
});

const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);

/** The energy-limited decoder Y (YᵀY + λI)⁻¹ with max-rE weights, by Gauss–Jordan. */
export function regularised(speakers, acns, lambda) {
  const scales = acns.map((acn) => Math.sqrt(2 * orderOf(acn) + 1));
  const y = acns.map((acn, c) => speakers.map((speaker) => scales[c] * sn3d(acn, speaker)));
  const rows = y.map((a, i) => [...y.map((b, k) => dot(a, b) + (i === k) * lambda * speakers.length), ...a]);
  rows.forEach((_, i) => {
    const pivot = rows[i].map((value) => value / rows[i][i]);
    rows.forEach((row, r) => (rows[r] = r === i ? pivot : row.map((value, k) => value - row[i] * pivot[k])));
  });
  const weights = maxRE(orderOf(acns.at(-1)), !acns.includes(2));
  return speakers.map((_, s) =>
    rows.map((row, c) => row[acns.length + s] * scales[c] * weights[orderOf(acns[c])]),
  );
}

/** On the layouts of `seededDecoder`, designs that the diagnosis has no model of. */
export function unknownDecoder(seed) {
  const { speakers, acns: given } = seededDecoder(2 * seed);
  const acns = seed % 4 === 3 ? fullAcns(orderOf(given.at(-1))) : given;
  if (seed % 2)
    return { speakers, acns, matrix: regularised(speakers, acns, 10 ** dice(seed).between(-1.5, 0)) };
  const [gain, weights] = [allRound(speakers, acns), maxRE(orderOf(acns.at(-1)), !acns.includes(2))];
  return {
    speakers,
    acns,
    matrix: speakers.map((_, s) => acns.map((acn) => gain(s, acn) * weights[orderOf(acn)])),
  };
}
