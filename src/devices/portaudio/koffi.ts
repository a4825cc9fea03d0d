import { createRequire } from "node:module";

/** The part that is used. The package is optional, so its own types may be absent. Pointers are bigints. */
export interface Koffi {
  load(path: string): { func<F>(prototype: string): F };
  struct(name: string, members: Record<string, string>): unknown;
  proto(prototype: string): unknown;
  register(callback: (...args: never[]) => number, type: string): bigint;
  decode<T>(pointer: bigint, type: string): T;
  view(pointer: bigint, byteCount: number): ArrayBuffer;
}

export const loadKoffi = (): Koffi => createRequire(import.meta.url)("koffi") as Koffi;
