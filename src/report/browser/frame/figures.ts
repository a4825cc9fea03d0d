import { controlElement } from "./controls.js";
import { Panel } from "./panel.js";
import { whenPrinting } from "./print.js";
import type { View } from "./view.js";

/** A figure of the page. Nothing is computed or drawn until `draw` is first called. */
class Figure {
  private view?: View;
  private chosen: number[] = [];
  private panels: Panel[] = [];
  private drawnWidth = 0;
  private requested = false;

  constructor(
    private readonly node: HTMLElement,
    private readonly makeView: () => View,
  ) {}

  /** Draws unless it is already drawn at this width. */
  refresh(): void {
    if (this.node.clientWidth !== this.drawnWidth) this.draw();
  }

  private open(): View {
    const view = this.makeView();
    this.chosen = view.controls.map(({ initial }) => initial ?? 0);
    view.controls.forEach((control, i) => {
      if (control.options.length < 2) return;
      this.node.querySelector(".controls")?.append(controlElement(control, (index) => this.choose(i, index)));
    });
    return view;
  }

  private name(): string {
    const choices = this.view?.controls.map(({ options }, i) => options[this.chosen[i]]) ?? [];
    return [this.node.dataset.title, ...choices].join(" ");
  }

  /** However fast a slider moves, it costs one drawing per frame. */
  private choose(control: number, index: number): void {
    this.chosen[control] = index;
    if (this.requested) return;
    this.requested = true;
    this.node.ariaBusy = "true";
    requestAnimationFrame(() => this.draw());
  }

  private draw(): void {
    this.requested = false;
    this.view ??= this.open();
    const plots = this.view.plots(this.chosen);
    this.panels.splice(plots.length).forEach((panel) => panel.remove());
    // All panels take their places first, since each one's width depends on the others.
    const grid = this.node.querySelector(".plots") ?? this.node;
    grid.classList.toggle(
      "narrow",
      plots.every((plot) => plot.narrow ?? plot.kind === "polar"),
    );
    while (this.panels.length < plots.length) this.panels.push(new Panel(grid, () => this.name()));
    plots.forEach((plot, i) => this.panels[i].draw(plot));
    this.drawnWidth = this.node.clientWidth;
    this.node.ariaBusy = "false";
  }
}

/** Draws each figure as it nears the screen, again when its width changes, and all of them for printing. */
export function startFigures(viewOf: (node: HTMLElement) => View): void {
  const figures = new Map<Element, Figure>();
  for (const node of document.querySelectorAll<HTMLElement>("figure[data-view]")) {
    figures.set(node, new Figure(node, () => viewOf(node)));
  }

  const near = new Set<Element>();
  // One task each: the page stays responsive between figures, and one that fails stops no other.
  const refreshNear = (): void =>
    near.forEach((node) => setTimeout(() => near.has(node) && figures.get(node)?.refresh()));
  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) near[isIntersecting ? "add" : "delete"](target);
      refreshNear();
    },
    { rootMargin: "300px 0px" },
  );
  figures.forEach((_, node) => observer.observe(node));
  addEventListener("resize", refreshNear);

  whenPrinting(() => figures.forEach((figure) => figure.refresh()), refreshNear);
}
