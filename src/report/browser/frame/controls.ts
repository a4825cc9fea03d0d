/** Something the reader sets. Its value is an index into `options`. */
export interface Control {
  label: string;
  options: string[];
  initial?: number;
  slider?: boolean;
}

/** Up to this many characters in all, the options fit side by side on a phone. */
const MAX_BUTTON_CHARACTERS = 30;
const MAX_BUTTONS = 5;

/** Text goes in as text, so users' names never become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

export function svgElement<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`);
  node.append(...children);
  return node;
}

type OnChange = (index: number) => void;

function slider({ label, options, initial = 0 }: Control, onChange: OnChange): HTMLElement[] {
  const input = element("input", "");
  const output = element("output", "");
  Object.assign(input, { type: "range", min: 0, max: options.length - 1, value: initial, ariaLabel: label });
  const show = (): string => (input.ariaValueText = output.value = options[input.valueAsNumber]);
  show();
  input.addEventListener("input", () => {
    show();
    onChange(input.valueAsNumber);
  });
  return [input, output];
}

function menu({ label, options, initial = 0 }: Control, onChange: OnChange): HTMLElement[] {
  const select = element("select", "", ...options.map((option) => new Option(option)));
  select.ariaLabel = label;
  select.selectedIndex = initial;
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return [select];
}

function buttons({ label, options, initial = 0 }: Control, onChange: OnChange): HTMLElement[] {
  const all = options.map((option) => element("button", "", option));
  const press = (index: number): void => all.forEach((button, i) => (button.ariaPressed = `${i === index}`));
  press(initial);
  all.forEach((button, i) =>
    button.addEventListener("click", () => {
      press(i);
      onChange(i);
    }),
  );
  return [Object.assign(element("div", "", ...all), { role: "group", ariaLabel: label })];
}

export function controlElement(control: Control, onChange: OnChange): HTMLElement {
  const { options, label } = control;
  const few = options.length <= MAX_BUTTONS && options.join("").length <= MAX_BUTTON_CHARACTERS;
  const widget = control.slider ? slider : few ? buttons : menu;
  const node = element("div", "control", element("span", "", label), ...widget(control, onChange));
  node.dataset.label = label;
  return node;
}
