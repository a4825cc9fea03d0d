import { exactDecoder, reproducibleAcns, withOrderGains } from "../../ambisonics/decoder.js";
import {
  angleBetweenDeg,
  type Direction,
  horizontalDirections,
  lengthOf,
} from "../../ambisonics/geometry.js";
import { isFlat } from "../../ambisonics/layouts.js";
import { hear, atTerminals, type Gains } from "../../ambisonics/vectors.js";
import { dimensionsOf, orderWeights } from "../../ambisonics/weights.js";
import { interpolate } from "../../dsp/grid.js";
import type { Matrix } from "../../dsp/linalg.js";
import { fromDb, round, toRadians } from "../../dsp/units.js";
import type { Localisation, Room, VectorEffect } from "./result/result.js";
import { ownerOf } from "./survey/routing.js";
import type { Survey } from "./survey/survey.js";

/** The frequencies of a decoder's polars: where rV and where rE predict localisation. */
const FREQUENCY_HZ = { rV: 150, rE: 3000 };
const SOURCES = horizontalDirections(72);

/** What the speakers get for these real feeds: each with its channel's error, and wherever it is cabled to. */
function throughChain(
  { rig, channels, frequenciesHz }: Survey,
  frequencyHz: number,
): (feeds: Gains) => Gains {
  const mains = [...rig.speakers.keys()].filter((s) => !rig.speakers[s].role);
  const links = mains.flatMap((s, from) => {
    const channel = channels[s];
    if (!channel || channel.bass) return [];
    const { gainDb, delayUs, response } = channel.deviation;
    const at = (curve: number[]): number => interpolate(frequenciesHz, curve, frequencyHz);
    const size = channel.transfer.polarity.sign * fromDb(gainDb.value + at(response.magnitudeDb));
    const phase = toRadians(at(response.phaseDeg)) - (2 * Math.PI * frequencyHz * delayUs.value) / 1e6;
    return [channel.route.input, ...channel.route.alsoInputs].map((input) => ({
      from,
      to: mains.indexOf(ownerOf(rig.speakers, s, input)),
      re: size * Math.cos(phase),
      im: size * Math.sin(phase),
    }));
  });
  return (feeds) => {
    const gains = { re: new Float64Array(mains.length), im: new Float64Array(mains.length) };
    for (const { from, to, re, im } of links) {
      if (to < 0) continue;
      gains.re[to] += re * feeds.re[from];
      gains.im[to] += im * feeds.re[from];
    }
    return gains;
  };
}

function effectOn(
  vector: "rV" | "rE",
  survey: Survey,
  layouts: { stated: Direction[]; real: Direction[] },
  acns: number[],
  decoder: Matrix,
): VectorEffect {
  const heard = (layout: Direction[], through?: (feeds: Gains) => Gains) =>
    hear({ format: "ambix", acns, rows: decoder }, SOURCES, atTerminals(layout), through);
  const [perfect, measured] = [
    heard(layouts.stated),
    heard(layouts.real, throughChain(survey, FREQUENCY_HZ[vector])),
  ];
  const points = SOURCES.flatMap((source, k) => {
    const [ideal, actual] = [perfect[k][vector], measured[k][vector]];
    // Where the pressure cancels there is no vector.
    if (!Number.isFinite(lengthOf(actual))) return [];
    return {
      azimuthDeg: source.azimuthDeg,
      idealLength: round(lengthOf(ideal), 4),
      length: round(lengthOf(actual), 4),
      shiftDeg: round(angleBetweenDeg(ideal, actual), 2),
    };
  });
  const changes = points.map(({ length, idealLength }) => Math.abs(length - idealLength));
  return {
    frequencyHz: FREQUENCY_HZ[vector],
    worstShiftDeg: Math.max(0, ...points.map(({ shiftDeg }) => shiftDeg)),
    worstLengthChange: round(Math.max(0, ...changes), 4),
    points,
  };
}

/** With the exact first-order decoder for rV, and its max-rE weighting for rE. Speakers play from where `room` has them. */
export function predictLocalisation(survey: Survey, room?: Room | null): Localisation | null {
  const mains = survey.rig.speakers.filter(({ role }) => !role);
  const layout = mains.flatMap(({ azimuthDeg, elevationDeg = 0 }) =>
    azimuthDeg === undefined ? [] : { azimuthDeg, elevationDeg },
  );
  if (!survey.median || layout.length < mains.length) return null;
  const acns = reproducibleAcns(layout, isFlat(layout) ? [0, 1, 3] : [0, 1, 2, 3]);
  if (![0, 1, 3].every((acn) => acns.includes(acn))) return null;
  const exact = exactDecoder(layout, acns, "ambix");
  const maxRE = withOrderGains(exact, acns, orderWeights("max-re", 1, dimensionsOf(acns)));
  const real = mains.map(
    ({ name }, s) => room?.speakers.find((own) => own.name === name)?.measured ?? layout[s],
  );
  const layouts = { stated: layout, real };
  return {
    rV: effectOn("rV", survey, layouts, acns, exact),
    rE: effectOn("rE", survey, layouts, acns, maxRE),
  };
}
