/** Phones hide their scroll bars, so a table that is wider than the page says so. */
export function markWideTables(): void {
  for (const holder of document.querySelectorAll(".table")) {
    const mark = (): boolean => holder.classList.toggle("wide", holder.scrollWidth > holder.clientWidth + 1);
    // The hint changes the holder's height, which must not happen while its size is being reported.
    new ResizeObserver(() => requestAnimationFrame(mark)).observe(holder);
  }
}
