// Where a result departs from the truth: `figures` that are out of tolerance, and `words` that blame wrongly.
import { median } from "../support/flaws/chains.js";

const TOLERANCE = { vector: 0.002, kLow: 0.01, nfcShare: 0.005, delayUs: 10, cableDb: 0.05, roomDb: 0.2 };

const ACCUSATIONS = [
  ...["polarity-inverted", "channels-swapped", "dead-channel", "gain-mismatch", "delay-mismatch"],
  ...["convention-mismatch", "wrong-matrix", "field-mirrored", "field-rotated", "component-ignored"],
  ...["nfc-missing", "nfc-distance", "single-band", "shelf-phase", "wrong-input", "output-split"],
  ...["crosstalk", "distortion"],
];

/** Nothing within the tolerance. Beyond it, `far` unless the figure is withheld or within twice its interval. */
function held(name, found, expected, tolerance, interval = 0) {
  const error = found === null ? Infinity : Math.abs(found - expected);
  if (error <= tolerance) return [];
  const note = `${name} ${found === null ? null : +found.toFixed(4)} for ${+expected.toFixed(4)}`;
  return [{ note, share: error / tolerance, far: found !== null && error > 2 * (interval ?? Infinity) }];
}

const worstOf = (errors) => errors.toSorted((a, b) => b.far - a.far || b.share - a.share).slice(0, 1);

const accusationsIn = ({ findings }) =>
  findings.filter(({ code, severity }) => severity !== "info" && ACCUSATIONS.includes(code));

export function decoderErrors(result, truth, flaws, fault) {
  const vectors = ["rV", "rE"].flatMap((key) =>
    worstOf(
      result.polars.flatMap(({ frequencyHz, points }) =>
        points.flatMap((point) => {
          const expected = truth.vectors(frequencyHz, point.azimuthDeg);
          // Where a fault cancels the pressure, rV is a ratio to almost nothing, and is held to its interval.
          if (!(expected.rV < 2)) return [];
          const interval = point[`${key}Uncertainty`];
          const tolerance = Math.max(
            TOLERANCE.vector * Math.max(1, expected[key] ** 2),
            fault ? 2 * interval : 0,
          );
          const name = `${key} at ${frequencyHz} Hz, ${point.azimuthDeg}°:`;
          return held(name, point[key], expected[key], tolerance, interval);
        }),
      ),
    ),
  );
  const { shelf, nfc } = result;
  // With a miswired speaker, k and the corner depend on how directions are averaged.
  const filters =
    truth.verdict === "ambisonic" && !fault
      ? [
          ...held("kLow", shelf.kLow, truth.kLow, TOLERANCE.kLow, shelf.kLowUncertainty),
          ...held(
            "NFC",
            nfc.cornerHz,
            truth.nfcHz,
            TOLERANCE.nfcShare * truth.nfcHz,
            nfc.cornerUncertaintyHz,
          ),
        ]
      : [];

  const accusations = accusationsIn(result);
  const namesFault = ({ code, channels }) =>
    code === fault?.code && (!fault.channel || channels.includes(fault.channel));
  const missed = fault && truth.verdict === "not-ambisonic" && !result.findings.some(namesFault);
  const others = accusations.filter(
    (finding) => !namesFault(finding) && (!fault || finding.severity === "error"),
  );
  return {
    figures: [...vectors, ...filters],
    words: [...(missed ? [`no ${fault.code}`] : []), ...others.map(({ code }) => `false ${code}`)],
  };
}

export function chainErrors(result, truth, flaws) {
  const pairs = truth.channels.map((expected, i) => ({ expected, found: result.channels[i] }));
  const full = pairs.filter(({ expected }) => expected.carries === "all");
  const looped = flaws.loopback !== false;
  const offsetOf = (key) =>
    median(
      full
        .filter(({ found }) => found[key] !== null)
        .map(({ found, expected }) => found[key] - expected[key]),
    );
  const lateUs = 1e6 * (flaws.lateSeconds ?? 0);
  const gainDb = looped ? -(flaws.padDb ?? 0) : offsetOf("gainDb");
  const delayUs = offsetOf("delayUs");
  const gainTolerance = truth.kind === "room" ? TOLERANCE.roomDb : TOLERANCE.cableDb;
  const intervalOf = (found, id) => found.checks.find((check) => check.id === id)?.uncertainty ?? 0;
  // A crossover's own delay is a part of every arrival, and a long delay may be read by either clock.
  const commonTolerance =
    TOLERANCE.delayUs +
    ((truth.design ?? "full-range") === "full-range" ? 0 : 30) +
    (Math.abs(flaws.driftPpm ?? 0) * lateUs) / 1e6;

  const figures = [
    (found, { name, gainDb: own }) =>
      held(`${name} dB`, found.gainDb, own + gainDb, gainTolerance, intervalOf(found, "gain")),
    (found, { name, delayUs: own }) =>
      held(`${name} µs`, found.delayUs, own + delayUs, TOLERANCE.delayUs, intervalOf(found, "delay")),
    (found, { name, polarity }) => held(`${name} polarity`, found.polarity, polarity, 0.5),
  ].flatMap((read) => worstOf(full.flatMap(({ found, expected }) => read(found, expected))));
  if (looped && Number.isFinite(delayUs))
    figures.push(...held("common µs", delayUs, lateUs, commonTolerance));

  const off = (expected, key) => Math.abs(expected[key] - median(full.map((pair) => pair.expected[key])));
  const { limits } = result;
  /** By code: how far a channel truly is towards deserving it, where 1 is the limit. */
  const guiltOf = (expected) => ({
    "dead-channel": expected.carries === "nothing" && !expected.role ? 2 : 0,
    "polarity-inverted": expected.polarity < 0 ? 2 : 0,
    "gain-mismatch": expected.carries === "all" ? off(expected, "gainDb") / limits.gainDb : 0,
    "delay-mismatch": expected.carries === "all" ? off(expected, "delayUs") / limits.delayUs : 0,
  });
  const accusations = accusationsIn(result);
  const words = truth.channels.flatMap((expected) => {
    const guilt = guiltOf(expected);
    const blamed = accusations
      .filter(({ channels }) => channels.includes(expected.name))
      .map(({ code }) => code);
    return [
      ...blamed.filter((code) => !(guilt[code] > 0.8)).map((code) => `false ${code} of ${expected.name}`),
      ...Object.keys(guilt)
        .filter((code) => guilt[code] > 1.2 && !blamed.includes(code))
        .map((code) => `no ${code} of ${expected.name}`),
    ];
  });
  return { figures, words };
}
