import type { FigureData, Plot } from "../../kit/plot.js";
import type { Control } from "./controls.js";

/** What a figure shows: its controls, and its plots for the option chosen on each. */
export interface View {
  controls: Control[];
  plots(chosen: number[]): Plot[];
}

export function readJson<T>(parent: ParentNode, role: string): T {
  return JSON.parse(parent.querySelector(`script.${role}`)?.textContent ?? "null") as T;
}

export function staticView(figure: HTMLElement): View {
  const { selector, variants } = readJson<FigureData>(figure, "figure-data");
  return {
    controls: [{ label: selector, options: variants.map(({ label }) => label) }],
    plots: ([variant]) => variants[variant]?.plots ?? [],
  };
}
