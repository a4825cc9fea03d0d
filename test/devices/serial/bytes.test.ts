import fc from "fast-check";
import { expect, it } from "vitest";
import { bytesOfHex, showBytes } from "../../../src/devices/serial/bytes.js";

it("shows any bytes on one printable line, from which they can be read back", () => {
  const property = fc.property(fc.uint8Array({ maxLength: 200 }), (array) => {
    const bytes = String.fromCharCode(...array);
    const shown = showBytes(bytes);
    expect(shown).toMatch(/^[ -~]*$/);
    expect(shown.startsWith('"') ? JSON.parse(shown) : bytesOfHex(shown)).toBe(bytes);
  });
  fc.assert(property, { seed: 1 });
});
