import type { RunOptions } from "../../workflows/run/options.js";

/** The flags that several commands share. */
export interface CommonFlags {
  json?: boolean;
  out?: string;
  strict?: boolean;
  resume?: string;
  allowLoud?: boolean;
}

/** What every command file's `run(args, flags, context)` is given. */
export interface Context {
  /** Ready to pass to a workflow: the flags, Ctrl-C, progress on stderr, and an operator on a terminal. */
  options: RunOptions;
}

/** What `run` resolves to. execute.ts prints one form or the other. */
export interface Outcome {
  json: unknown;
  text: string;
  /** A limit failed: exit status 1. */
  failed?: boolean;
}
