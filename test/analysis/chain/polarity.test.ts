import { describe, expect, it } from "vitest";
import { analyseChain } from "../../../src/analysis/chain/analyse.js";
import { seededRandom } from "../../../src/dsp/random.js";
import { chainMeasurement, chainResult, chainRig, faultsOf } from "../../support/chains.js";
import { butterworth, CROSSOVERS, heard, loudspeaker, roomRig } from "../../support/loudspeakers.js";

const threeWay = loudspeaker({ crossoversHz: [300, 3000] });
const twoWay = loudspeaker({ crossoversHz: [2500] });
const polarities = ({ channels }) =>
  channels.map(({ polarity, polarityBasis }) => `${polarity} ${polarityBasis}`);
const inverted = (result) => faultsOf(result).filter((fault) => fault.startsWith("polarity"));

describe("polarity of loudspeakers", () => {
  it("passes four equal speakers whose midrange is reversed by design", () => {
    expect(chainResult(roomRig(), {}, { all: heard(threeWay) })).toMatchObject({
      passed: true,
      findings: [],
    });
  });

  const ROOMS = Number(process.env.AMBIRIG_ROOMS ?? 8);
  it(
    `finds the one inverted among three-way and two-way speakers, in ${ROOMS} rooms`,
    { timeout: 2000 * ROOMS + 10_000 },
    () => {
      const random = seededRandom(Number(process.env.AMBIRIG_SEED ?? 1));
      const between = (low, high) => low * (high / low) ** random.uniform();
      const slopes = Object.keys(CROSSOVERS);
      for (let room = 0; room < ROOMS; room++) {
        const culprit = Math.floor(3 * random.uniform());
        const speakers = [..."ABC"].map((name, k) => {
          const design = {
            crossoversHz: [...(k < 2 ? [between(130, 900)] : []), between(1500, 5000)],
            slope: slopes[(room + 3 * k) % slopes.length],
            boxHz: between(30, 90),
            boxOrder: random.uniform() < 0.5 ? 2 : 4,
          };
          const echoes = [0, 1, 2, 3].map((n) => [between(2, 30), (n === 3 ? -1 : 1) * between(0.1, 0.6)]);
          return [
            name,
            heard(loudspeaker(design), { metres: between(1, 4), sign: k === culprit ? -1 : 1, echoes }),
          ];
        });
        const result = chainResult(roomRig(3), Object.fromEntries(speakers), { sigma: 1e-3, seed: room });
        expect(polarities(result), `room ${room}`).toEqual(
          [0, 1, 2].map((k) => `${k === culprit ? -1 : 1} bass`),
        );
        expect(inverted(result)).toEqual([`polarity-inverted ${"ABC"[culprit]}`]);
      }
    },
  );

  it.each([1, -1])(
    "reads the sign %d of a cable behind such a crossover, and of a tweeter's feed",
    (sign) => {
      for (const filter of [threeWay, butterworth("high", 4, 2000), butterworth("high", 2, 500)])
        expect(polarities(chainResult(chainRig(1), { A: { sign, filter } }))).toEqual([`${sign} bass`]);
    },
  );
});

describe("where rumble hides the bass", () => {
  function rumbling(speakers, names = "ABCD") {
    const rig = roomRig(Object.keys(speakers).length);
    const measurement = chainMeasurement(rig, speakers);
    for (const { name, received } of measurement.channels) {
      const { sigma } = received[0].path.response;
      if (names.includes(name)) measurement.frequenciesHz.forEach((hz, i) => hz < 100 && (sigma[i] = 0.3));
    }
    return analyseChain(measurement, rig);
  }
  const [right, wrong] = [1, -1].map((sign) => heard(threeWay, { sign }));

  it("takes it from a fellow whose bass was heard", () => {
    const result = rumbling({ A: right, B: right, C: wrong }, "BC");
    expect(polarities(result)).toEqual(["1 bass", "1 fellow", "-1 fellow"]);
    expect(faultsOf(result)).toEqual(["polarity-inverted C"]);
  });

  it("judges equal speakers against each other, and says so", () => {
    const sound = rumbling({ A: right, B: right, C: right });
    expect([sound.verdict, faultsOf(sound, "info")]).toEqual(["ready", ["polarity-unknown A B C"]]);
    expect(faultsOf(rumbling({ A: wrong, B: right, C: right }))).toEqual(["polarity-inverted A"]);
    expect(rumbling({ A: wrong, B: right }).verdict).toBe("not-ready");
  });

  it.each([300, 130])("accuses no two-way speaker that differs from a three-way one above %d Hz", (hz) => {
    const other = heard(loudspeaker({ crossoversHz: [hz, 2500] }));
    const result = rumbling({ A: other, B: other, C: heard(twoWay) });
    expect(inverted(result)).toEqual([]);
    expect(faultsOf(result, "warning")).toEqual(["polarity-unknown A B C"]);
    expect(result.passed).toBe(false);
  });
});
