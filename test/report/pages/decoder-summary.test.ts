import { expect, test } from "vitest";
import { rectangle, ring, sphere, times } from "../../support/measurements.js";
import { pageOf, speakerKeys } from "./decoder-runs.js";

/** The words of the first screen. */
function firstScreen(options) {
  const page = pageOf(options);
  const markup = page.slice(page.indexOf("<main>"), page.indexOf("<noscript>"));
  return markup
    .replace(/<[^>]*>/g, " ")
    .replaceAll("&#39;", "'")
    .replace(/\s+/g, " ");
}

test("a good decoder: the verdict, five criteria with limits, its settings, and nothing to do", () => {
  const text = firstScreen();
  expect(text).toContain("This decoder is Ambisonic It meets all five criteria");
  expect(text).toMatch(/≤ 5° ✓ pass.*0\.9 to 1\.1 ✓ pass.*≥ 97 % ✓ pass.*≤ 0\.1 ✓ pass.*≤ 10° ✓ pass/);
  expect(text).toContain("the limits are ambirig's defaults");
  expect(text).toContain("Nothing needs changing");
  expect(text).toMatch(/1\.73:1.*2\.00 m \(27\.3 Hz\).*k 1\.00 → 0\.71/);
  expect(text).not.toContain("Simulated");
});

test("says which limits are the rig's, and that a take was repeated", () => {
  const text = firstScreen({
    keys: { criteria: { directionDeg: 2 } },
    edit: ({ timing }) => (timing.retries = 2),
  });
  expect(text).toContain("≤ 2°");
  expect(text).toContain("The rig file sets the limits for Direction");
  expect(text).toContain("2 takes had to be played again");
});

test("names the criterion that could not be judged", () => {
  const speakers = speakerKeys(rectangle()).map((speaker) => ({ ...speaker, distance: undefined }));
  expect(firstScreen({ keys: { speakers } })).toMatch(
    /meets the 4 criteria that apply.*Not judged: Near field/,
  );
});

test("says so when only part of the sphere was judged", () => {
  const speakers = speakerKeys(sphere(24).filter(({ elevationDeg }) => elevationDeg > -10));
  const keys = { speakers, outputs: { W: 1, X: 2, Y: 3, Z: 4 }, loopback: undefined };
  expect(firstScreen({ keys })).toMatch(/from elevation .* the part of the sphere that the speakers cover/);
});

test("gives the fix for a failed criterion once, whether or not a finding explains it", () => {
  const withoutNfc = firstScreen({ decoder: { nfcHz: 0 } });
  expect(withoutNfc).toContain("not Ambisonic It fails on Near field.");
  expect(withoutNfc.match(/set it for that distance/g)).toHaveLength(1);
  expect(withoutNfc).not.toContain("out of phase at 50 Hz");
  expect(firstScreen({ decoder: { high: [1, 0.4] } })).toMatch(/fails on HF energy.*Max-rE weights/);
});

test("with a wiring fault, names it and offers no settings that it has spoilt", () => {
  const text = firstScreen({
    alter: (transfer) => (s, c, hz) => times(transfer(s, c, hz), s === 2 ? -1 : 1),
  });
  expect(text).toMatch(/What to do next RB is inverted/);
  expect(text).not.toMatch(/Shelf|Choose|NaN|null/);
});

test("blames an uneven layout, not the decoder, when the exact decoder fails on it", () => {
  const speakers = speakerKeys(ring(5)).map((speaker, s) => ({
    ...speaker,
    azimuth: [0, 30, 110, -110, -30][s],
  }));
  expect(firstScreen({ keys: { speakers, loopback: undefined } })).toContain("spaced too unevenly");
});

test("noise that straddles a limit leaves the verdict open, and says what to do", () => {
  const text = firstScreen({ sigma: 0.02, seed: 1 });
  expect(text).toContain("cannot tell whether the decoder is Ambisonic");
  expect(text).toMatch(/\? undecided.*What to do next.*raise excitation.averages/i);
});

test("a decoder that is not linear gets no verdict, and every synthesised figure says so", () => {
  const page = pageOf({ linear: false });
  expect(page).toContain("No verdict: this decoder is not linear");
  const figures = page.slice(0, page.indexOf("</main>")).split("<figure").slice(1);
  const untagged = figures.filter((figure) => !figure.includes("Synthesised: not valid"));
  expect(untagged.map((figure) => /data-title="([^"]*)"/.exec(figure)[1])).toEqual([
    "Frequency and phase response",
    "Impulse responses",
  ]);
});

test("says why a criterion has no value", () => {
  const text = firstScreen({ decoder: { low: [1, 0], high: [1, 0] } });
  expect(text).toMatch(/no value r[VE] or the pressure vanishes ≤ 5° ✕ fail/);
  expect(text).not.toContain("undefined");
  expect(firstScreen({ linear: false })).toContain("no value the decoder is not linear");
});
