import * as z from "zod";

const dbfs = (least: number) =>
  z.number().min(least).max(0, "It is above full scale. Write it with a minus sign, such as -20.").optional();

/** The rig's `level` key. */
export const levelSchema = z.strictObject({
  minClipDbfs: dbfs(-80).describe("The level that every channel must reach with less than 1 % THD."),
  minDynamicRangeDb: z.number().min(0).max(200).optional().describe("The least dynamic range, A-weighted."),
  maxNoiseDbfs: dbfs(-200).describe("The most noise, unweighted, 20 Hz to 20 kHz."),
  maxGainChangeDb: z
    .number()
    .positive()
    .max(60)
    .default(1)
    .describe("How far a gain may change with the level, short of clipping."),
});

export type LevelConfig = z.output<typeof levelSchema>;
