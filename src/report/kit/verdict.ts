/** How any kind's verdict is shown. One that judges nothing, as `measured`, is information. */
export function verdictStatus(verdict: string): "pass" | "fail" | "inconclusive" | "info" {
  if (["ambisonic", "ready", "sound", "as-predicted"].includes(verdict)) return "pass";
  if (verdict === "faulty" || verdict.startsWith("not-")) return "fail";
  return verdict === "inconclusive" ? verdict : "info";
}
