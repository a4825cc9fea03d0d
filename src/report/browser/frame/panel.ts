import type * as PlotlyModule from "plotly.js";
import type { Plot, Series } from "../../kit/plot.js";
import { barChart, curveChart } from "../plotly/cartesian.js";
import { colourOf, dashesOf, FONT, isBackdrop, type Chart, type Trace } from "../plotly/common.js";
import { heatMapChart } from "../plotly/heat-map.js";
import { polarChart } from "../plotly/polar.js";
import { element, svgElement } from "./controls.js";
import { SAMPLE_PX, saveButtons, type Shown } from "./save.js";

declare const Plotly: typeof PlotlyModule;

/** Plotly's own buttons are off: one uploads the chart, and another saves it without its legend. */
const CONFIG = {
  displayModeBar: false,
  showTips: false,
  doubleClick: false,
  typesetMath: false,
} as Partial<PlotlyModule.Config>;

function chartOf(plot: Plot, widthPx: number): Chart {
  if (plot.kind === "polar") return polarChart(plot, widthPx);
  if (plot.kind === "heatmap") return heatMapChart(plot, widthPx);
  return plot.kind === "bars" ? barChart(plot, widthPx) : curveChart(plot, widthPx);
}

/** A series as its legend shows it. */
function sampleOf(plot: Plot, series: Series, index: number): SVGElement {
  const colour = colourOf(series, index);
  const dashes = dashesOf(series, index).join(" ") || "none";
  const open = series.style === "open-points";
  const mark =
    plot.kind === "bars" || series.style === "points" || open
      ? svgElement("circle", { cx: SAMPLE_PX - 5, cy: 5, r: 4, stroke: colour, fill: open ? "none" : colour })
      : svgElement("path", {
          d: `M0 5H${SAMPLE_PX}`,
          stroke: colour,
          "stroke-width": 2,
          "stroke-dasharray": dashes,
        });
  return svgElement("svg", { width: SAMPLE_PX, height: 10 }, mark);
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
  private keys = (): Shown["keys"] => [];

  /** `figureName` says what its figure shows at present. */
  constructor(parent: Element, figureName: () => string) {
    parent.append(this.node);
    const current = (): Shown => ({
      plot: this.shown!,
      name: `${figureName()} ${this.shown?.title ?? ""}`,
      keys: this.keys(),
      drawing: () => this.drawing(),
    });
    this.node.append(saveButtons(current));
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
    const keyed = firsts.length > 1 ? firsts : [];
    this.legend.replaceChildren(...keyed.map((index) => this.key(plot, series[index], index)));
    this.keys = () =>
      keyed.flatMap((i) => (isHidden(i) ? [] : { name: names[i], sample: sampleOf(plot, series[i], i) }));
  }

  private async drawing(): Promise<SVGSVGElement> {
    const url = await Plotly.toImage(this.canvas, { format: "svg", width: null, height: null });
    const markup = decodeURIComponent(url.slice(url.indexOf(",") + 1));
    return new DOMParser().parseFromString(markup, "image/svg+xml").querySelector("svg")!;
  }

  /** A click hides or shows the series. */
  private key(plot: Plot, series: Series, index: number): HTMLElement {
    const { name } = series;
    const button = element("button", "", sampleOf(plot, series, index), name);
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
