import * as z from "zod";

/** The rig's `level` key. */
export const levelSchema = z.strictObject({});

export type LevelConfig = z.output<typeof levelSchema>;
