// Why the time cue is not as large as a head's: a design, or another normalisation.
import { formatWeight } from "../../ambisonics/conventions.js";
import { orderWeights } from "../../ambisonics/weights.js";
import { caution, fault, type Finding, remark } from "../../findings.js";
import type { BinauralRig } from "../../rig/binaural.js";
import { listOf } from "../../text/lists.js";
import { fixed } from "../../text/plain.js";
import type { CheckStatus, Estimate } from "../limits.js";

/** Between those of a sphere of 8.75 cm (765 µs, 27 100 µs²) and of KEMAR (900 µs, 24 400 µs²). */
export const TYPICAL_ORDERS = [830, 26_000];
/** How far a sound decoder's first and second orders may be from those of the head that it is judged by. */
const SPREADS = [0.17, 0.45];
/** From here up to 1, the decoder may just be made for a smaller head. */
const SMALL_HEAD = 0.75;

/** Gains of the first and second orders against W, with what would cause them. */
interface Account {
  gains: number[];
  text: string;
}

function conventionsFor({ format }: BinauralRig): Account[] {
  const w = [
    { gains: [Math.SQRT2, Math.SQRT2], text: "W 3 dB stronger than it gets" },
    { gains: [Math.SQRT1_2, Math.SQRT1_2], text: "W 3 dB weaker than it gets" },
  ];
  if (format === "fuma") return w;
  const other = format === "n3d" ? "ambix" : "n3d";
  const gains = [1, 4].map((acn) => formatWeight(format, acn) / formatWeight(other, acn));
  return [{ gains, text: `${other === "n3d" ? "N3D" : "SN3D"} levels (format: ${other})` }, ...w];
}

/** `shares` are of the head's own orders, and `status` is that of the first against its limits. */
export function strengthFindings(
  rig: BinauralRig,
  order: number,
  shares: Estimate[],
  status: CheckStatus,
): Finding[] {
  const [{ value: share, uncertainty }] = shares;
  if (status === "inconclusive" || (status === "pass" && share + uncertainty >= SMALL_HEAD)) return [];
  const misfit = ({ gains }: Account): number =>
    Math.hypot(
      ...shares
        .slice(0, order)
        .map(
          ({ value, uncertainty }, n) =>
            (value - gains[n]) / (SPREADS[n] * gains[n] + uncertainty + 0.03 * n),
        ),
    );
  const fitting = (accounts: Account[]): Account[] =>
    accounts.filter((one) => misfit(one) <= 1).sort((a, b) => misfit(a) - misfit(b));
  const conventions = fitting(conventionsFor(rig));
  const designs = fitting(
    (["max-re", "in-phase"] as const).flatMap((name) =>
      ([2, 3] as const).map((dimensions) => ({
        gains: orderWeights(name, order, dimensions).slice(1),
        text: `${name === "max-re" ? "max-rE" : name} weights in the bass`,
      })),
    ),
  );
  const found = `The ITD in the bass is ${fixed(100 * share, 0, "%")} of ${rig.hrtf ? "the ideal decoder's on this head" : "a typical head's"}`;
  const advice = "Check the decoder's input convention against the rig's format.";
  const expects = `expects ${listOf(
    conventions.map(({ text }) => text),
    "or",
  )}`;

  if (share > 1) {
    const cause = conventions.length > 0 ? expects : "gets too little W";
    return [
      fault("convention-mismatch", [], `${found}, more than any head gives: the decoder ${cause}. ${advice}`),
    ];
  }
  if (conventions.length > 0 && designs.length > 0 && status === "pass") {
    const message = `${found}, as ${designs[0].text} make it. If those are not meant, the decoder ${expects}.`;
    return [remark("convention-mismatch", [], message)];
  }
  // Only the second order tells levels from crossfeed and from designs of other kinds.
  if (conventions.length > 0 && designs.length === 0 && order > 1)
    return [
      fault(
        "convention-mismatch",
        [],
        `${found}, and the second order is weak to match: the decoder ${expects}. ${advice}`,
      ),
    ];
  const cause =
    designs.length > 0
      ? `That is what ${designs[0].text} give. Choose basic or max-rE weights, if the decoder offers them.`
      : `${share < 0.05 ? "Check the cable of Y (acn1). " : ""}Switch off crossfeed, width controls and reverberation. ${advice} Minimum-phase head responses without their delays also do this.`;
  if (status === "pass" && designs[0]?.text.startsWith("max-rE")) return [];
  return [
    (status === "fail" ? fault : caution)(
      "weak-cues",
      [],
      `${found}, though every order can give all of it. ${cause}`,
    ),
  ];
}
