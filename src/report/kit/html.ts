/** Markup that is safe to put in a page. Everything else is escaped on its way in. */
export class Html {
  constructor(readonly markup: string) {}
}

/** Strings are text. `false`, `null` and `undefined` leave nothing, so `condition && part` works. */
export type Content = Html | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === null || content === undefined) return "";
  if (typeof content === "object") return content.map(markupOf).join("");
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** A template whose values are escaped. Put attribute values in quotes. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(strings.reduce((markup, string, i) => markup + markupOf(values[i - 1]) + string));
}

/** Data for the page's script. No `<` is left in it, so no text can end the element. */
export function jsonScript(role: string, json: string): Html {
  return new Html(
    `<script type="application/json" class="${markupOf(role)}">${json.replaceAll("<", "\\u003c")}</script>`,
  );
}
