import * as z from "zod";

export const findingSchema = z.object({
  code: z.string(),
  severity: z.enum(["error", "warning", "info"]),
  channels: z.array(z.string()),
  message: z.string(),
});
