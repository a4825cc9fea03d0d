import fc from "fast-check";
import { expect, test } from "vitest";
import { prose } from "../../../src/report/kit/blocks.js";
import { html, jsonScript } from "../../../src/report/kit/html.js";

const typed = fc.stringOf(fc.constantFrom(..."<>&\"'`/!-script\\\u2028é😀"));

test("escapes text, keeps nested markup, and drops what is absent", () => {
  const inner = html`<i>${"<&>"}</i>`;
  expect(html`<b title="${`"'`}">${[inner, 0, false, null, undefined]}</b>`.markup).toBe(
    '<b title="&quot;&#39;"><i>&lt;&amp;&gt;</i>0</b>',
  );
});

test("no text can end a data script, and all of it reads back", () => {
  fc.assert(
    fc.property(typed, (name) => {
      const body = /^<script [^>]*>([^<]*)<\/script>$/.exec(
        jsonScript("data", JSON.stringify({ name })).markup,
      );
      expect(JSON.parse(body[1])).toEqual({ name });
    }),
    { seed: 1 },
  );
});

test("sets a command in backticks as code, and leaves a lone backtick alone", () => {
  expect(html`${prose("Run `ambirig <x>`.")}`.markup).toBe("Run <kbd>ambirig &lt;x&gt;</kbd>.");
  expect(html`${prose("L` is dead.")}`.markup).toBe("L` is dead.");
});
