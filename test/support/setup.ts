// Runs before each test file. Other modules load once per worker, so hooks for every file belong here.
import { setImmediate } from "node:timers/promises";
import { afterAll, afterEach, vi } from "vitest";
import { removeScratchFolders } from "./scratch.js";

// A long run of synchronous tests would keep the worker from answering vitest, which then gives it up.
afterEach(() => setImmediate());

afterAll(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  removeScratchFolders();
});
