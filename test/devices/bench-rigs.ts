import { vi } from "vitest";

export const controls = () => ({
  setKnob: vi.fn(),
  setNfc: vi.fn(),
  setPatch: vi.fn(),
  setGrouping: vi.fn(),
});
export const person = () => ({ ask: vi.fn(async () => {}) });
export const cables = [{ output: 1, input: 2 }];
export const second = { outputGroup: 1, inputGroup: 2 };
export const speakers = [30, -30, -150, 150].map((azimuth, i) => ({
  name: `S${i}`,
  azimuth,
  input: 1 + (i % 2),
  group: 1 + (i >> 1),
}));
