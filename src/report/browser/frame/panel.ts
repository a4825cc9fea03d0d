import type * as PlotlyModule from "plotly.js";
import type { Plot, Series } from "../../kit/plot.js";
import { element } from "./controls.js";
import { barChart, curveChart } from "../plotly/cartesian.js";
import { type Chart, colourOf, FONT, isBackdrop, type Trace } from "../plotly/common.js";
import { heatMapChart } from "../plotly/heat-map.js";
import { polarChart } from "../plotly/polar.js";

declare const Plotly: typeof PlotlyModule;

/** The buttons are listed, because Plotly's default set has one that uploads the chart. */
const CONFIG = {
  displaylogo: false,
  showTips: false,
  doubleClick: false,
  typesetMath: false,
  modeBarButtons: [["toImage"]],
  toImageButtonOptions: { scale: 2 },
} as Partial<PlotlyModule.Config>;

function chartOf(plot: Plot, widthPx: number): Chart {
  if (plot.kind === "polar") return polarChart(plot, widthPx);
  if (plot.kind === "heatmap") return heatMapChart(plot, widthPx);
  return plot.kind === "bars" ? barChart(plot, widthPx) : curveChart(plot, widthPx);
}

/** One plot with its title and legend. The legend is HTML, which wraps at any width and prints whole. */
export class Panel {
  private readonly title = element("h4", "");
  private readonly canvas = element("div", "plot");
  private readonly legend = element("div", "legend");
  private readonly node = element("div", "panel", this.title, this.canvas, this.legend);
  /** By name, so that a series stays hidden while the controls change. */
  private readonly hidden = new Set<string>();

  private shown?: Plot;

  constructor(parent: Element) {
    parent.append(this.node);
    // A double-click undoes the zoom. Plotly's own would restore the ranges of the panel's first plot, and it
    // keeps the browser's dblclick event from firing.
    const reset = (event: MouseEvent): void => {
      if (event.detail !== 2 || !this.shown) return;
      event.stopPropagation();
      event.preventDefault();
      this.draw(this.shown);
    };
    this.canvas.addEventListener("mousedown", reset, { capture: true });
  }

  draw(plot: Plot): void {
    this.shown = plot;
    this.title.textContent = plot.title ?? "";
    this.title.hidden = !plot.title;
    const series: Series[] = plot.kind === "heatmap" ? [] : plot.series;
    const names = series.map(({ name }) => name);
    const firsts = [...new Set(names)].map((name) => names.indexOf(name));
    const width = this.node.clientWidth;
    const { traces, layout } = chartOf(plot, width);
    const isHidden = (index: number | undefined): boolean =>
      index !== undefined && firsts.length > 1 && this.hidden.has(names[index]);
    const depth = ({ seriesIndex }: Trace): number =>
      Number(seriesIndex !== undefined && isBackdrop(series[seriesIndex]));
    const data = traces.filter((trace) => !isHidden(trace.seriesIndex)).sort((a, b) => depth(b) - depth(a));
    const whole = {
      width,
      font: FONT,
      showlegend: false,
      hovermode: "closest",
      hoverlabel: { namelength: -1 },
      // A finger on a plot should scroll the page.
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      ...layout,
    };
    void Plotly.react(
      this.canvas,
      data as PlotlyModule.Data[],
      whole as Partial<PlotlyModule.Layout>,
      CONFIG,
    );
    const keys = firsts.length > 1 ? firsts.map((index) => this.key(plot, series, index)) : [];
    this.legend.replaceChildren(...keys);
  }

  /** A click hides or shows the series. */
  private key(plot: Plot, series: Series[], index: number): HTMLElement {
    const { name, style } = series[index];
    const sample = element("i", plot.kind === "bars" ? "points" : (style ?? ""));
    sample.style.color = colourOf(series[index], index);
    const button = element("button", "", sample, name);
    button.ariaPressed = `${!this.hidden.has(name)}`;
    button.addEventListener("click", () => {
      if (!this.hidden.delete(name)) this.hidden.add(name);
      this.draw(plot);
    });
    return button;
  }

  remove(): void {
    Plotly.purge(this.canvas);
    this.node.remove();
  }
}
