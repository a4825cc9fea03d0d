/** How any kind's verdict is shown. One that judges nothing, as `measured`, is information. */
export function verdictStatus(verdict: string): "pass" | "fail" | "inconclusive" | "info" {
  if (["pass", "ambisonic", "ready", "sound", "as-predicted"].includes(verdict)) return "pass";
  if (["fail", "faulty"].includes(verdict) || verdict.startsWith("not-")) return "fail";
  return verdict === "inconclusive" ? verdict : "info";
}
