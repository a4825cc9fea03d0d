import picocolors from "picocolors";

/** picocolors alone would also colour a pipe, on Windows or under CI. */
export const colours = picocolors.createColors(
  process.stdout.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb",
);
