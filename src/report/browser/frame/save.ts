import { csvText } from "../../../formats/csv.js";
import { safeFileName } from "../../../io/file-names.js";
import { printable } from "../../../text/quote.js";
import { plotRows } from "../../kit/plot-rows.js";
import type { Plot } from "../../kit/plot.js";
import { FONT } from "../plotly/common.js";
import { element, svgElement } from "./controls.js";

/** A plot as it stands on the page. */
export interface Shown {
  plot: Plot;
  /** What it is called: its figure, the choices made there, and its own title. */
  name: string;
  /** Plotly's drawing, which has neither title nor legend. */
  drawing(): Promise<SVGSVGElement>;
  /** The legend's entries that are not hidden. */
  keys: { name: string; sample: SVGElement }[];
}

const LINE_PX = 18;
const MARGIN_PX = 12;
export const SAMPLE_PX = 34;
/** 300 dots per inch, and more, at the width that it has on the page. */
const PNG_SCALE = 4;

/** The drawing with its title above and its legend below. A simulated figure says so wherever it goes. */
async function wholeSvg(shown: Shown): Promise<SVGSVGElement> {
  const drawing = await shown.drawing();
  const [width, height] = ["width", "height"].map((side) => Number(drawing.getAttribute(side)));
  const title = [shown.plot.title, document.querySelector(".notice.simulated") && "(simulated)"]
    .filter(Boolean)
    .join(" ");
  const top = title ? LINE_PX : 0;
  drawing.setAttribute("y", `${top}`);

  const ruler = element("canvas", "").getContext("2d")!;
  ruler.font = `${FONT.size}px ${FONT.family}`;
  let [x, y] = [Infinity, top + height - LINE_PX];
  const legend = shown.keys.map(({ name, sample }) => {
    const length = SAMPLE_PX + 5 + ruler.measureText(name).width + MARGIN_PX;
    if (x + length > width) [x, y] = [MARGIN_PX, y + LINE_PX];
    const label = svgElement("text", { x: SAMPLE_PX + 5, y: 9 }, printable(name));
    const key = svgElement("g", { transform: `translate(${x} ${y + 4})` }, sample, label);
    x += length;
    return key;
  });
  const size = { width, height: y + LINE_PX };
  return svgElement(
    "svg",
    { ...size, viewBox: `0 0 ${width} ${size.height}`, "font-family": FONT.family, "font-size": FONT.size },
    svgElement("rect", { ...size, fill: "#fff" }),
    drawing,
    svgElement(
      "text",
      { x: width / 2, y: 14, "text-anchor": "middle", "font-weight": 600 },
      printable(title),
    ),
    ...legend,
  );
}

const markupOf = (svg: SVGElement): string => new XMLSerializer().serializeToString(svg);

async function png(shown: Shown): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(markupOf(await wholeSvg(shown)))}`;
  await image.decode();
  const size = { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height };
  const canvas = Object.assign(element("canvas", ""), size);
  canvas.getContext("2d")!.drawImage(image, 0, 0, size.width, size.height);
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob!)));
}

const FORMATS: Record<string, (shown: Shown) => Blob | Promise<Blob>> = {
  svg: async (shown) => new Blob([markupOf(await wholeSvg(shown))], { type: "image/svg+xml" }),
  png,
  // Without the byte order mark, spreadsheets garble ° and µ.
  csv: ({ plot }) => new Blob(["\ufeff", csvText(plotRows(plot))], { type: "text/csv" }),
};

async function save(shown: Shown, extension: string): Promise<void> {
  const href = URL.createObjectURL(await FORMATS[extension](shown));
  Object.assign(element("a", ""), { href, download: `${safeFileName(shown.name)}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function saveButtons(current: () => Shown): HTMLElement {
  const buttons = Object.keys(FORMATS).map((extension) => {
    const button = element("button", "", extension.toUpperCase());
    button.addEventListener("click", () => void save(current(), extension));
    return button;
  });
  return element("div", "save", "Save", ...buttons);
}
