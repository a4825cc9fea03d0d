import { expect, test } from "vitest";
import { dateText } from "../../src/text/numbers.js";
import { fixed, hertz, signed, withUncertainty } from "../../src/text/typeset.js";

test.each([
  [fixed(-0.004, 2, "dB"), "0.00 dB"],
  [fixed(-1.25, 2, "°"), "−1.25°"],
  [fixed(null, 1, "m"), "–"],
  [fixed(NaN, 1), "–"],
  [signed(0.5, 1, "dB"), "+0.5 dB"],
  [signed(0.01, 1), "0.0"],
  [withUncertainty(27.061, 0.0301, 2, "Hz"), "27.06 ± 0.04 Hz"],
  [withUncertainty(1, 0.07, 2), "1.00 ± 0.07"],
  [withUncertainty(1, 0, 2), "1.00 ± 0.01"],
  [withUncertainty(1, null, 2), "1.00"],
  [hertz(999.7), "1 kHz"],
  [hertz(31.25), "31.3 Hz"],
  [hertz(12_699), "12.7 kHz"],
  [dateText("2026-03-14T10:26:53+01:00"), "2026-03-14 09:26 UTC"],
])("%s reads %s", (text, expected) => expect(text.replaceAll("\u00a0", " ")).toBe(expected));
