/** Paper does not scroll, so a table that is too wide is printed smaller. */
function fitTables(): void {
  for (const holder of document.querySelectorAll<HTMLElement>(".table")) {
    holder.style.removeProperty("--fit");
    holder.style.setProperty("--fit", `${holder.clientWidth / holder.scrollWidth}`);
  }
}

/** Lays the page out at the paper's width, with nothing folded, between `before` and `after`. */
export function whenPrinting(before: () => void, after: () => void): void {
  let unfolded: HTMLDetailsElement[] = [];
  addEventListener("beforeprint", () => {
    unfolded = [...document.querySelectorAll<HTMLDetailsElement>("details:not([open])")];
    unfolded.forEach((details) => (details.open = true));
    document.body.classList.add("printing");
    fitTables();
    before();
  });
  addEventListener("afterprint", () => {
    unfolded.forEach((details) => (details.open = false));
    document.body.classList.remove("printing");
    after();
  });
}
