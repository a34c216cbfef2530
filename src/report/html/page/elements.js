// Building elements. A string always becomes a text node, so the program's text is never read as markup.

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function listens to the event of that name.
 * @param {(Child | Child[])[]} children
 * @returns {E}
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, String(value));
  }
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @type {(tag: string, attributes: Attributes, ...children: (Child | Child[])[]) => SVGElement} */
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(label: string, options: string[], chosen: number, choose: (index: number) => void) => HTMLElement} */
const menu = (label, options, chosen, choose) => {
  const select = html("select", { "aria-label": label, "data-key": label }, options.map((text) => html("option", {}, text)));
  select.selectedIndex = chosen;
  select.addEventListener("change", () => choose(select.selectedIndex));
  return select;
};

/** @type {(text: string, most: number) => string} */
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(program: Program, number: number | null | undefined) => State | undefined} */
const stateOf = (program, number) => program.states[number ?? -1];

/** @type {(program: Program, state: State | undefined, variable: number) => string} */
const wordOf = (program, state, variable) => (state ? program.words[state.words[variable]] : "unreached");

/** The class that colours a word. @type {(word: string) => string} */
const tone = (word) =>
  ["ground", "free", "linear", "unreached"].find((name) => word.startsWith(name)) ??
  (word === "atomic" ? "ground" : "any");

/** Such as `(ground, free)`. @type {(program: Program, number: number | null, say?: (word: string) => string) => Child[]} */
const signature = (program, number, say = tone) => {
  const state = stateOf(program, number);
  if (!state) return [html("span", { class: "faint" }, "never succeeds")];
  const words = state.words.map((_, position) => wordOf(program, state, position));
  const brief = words.map((word) => html("span", { class: `word ${tone(word)}`, title: word }, say(word)));
  const shared = (state.sharing ?? []).filter((set) => set.length > 1).map((set) => set.map((x) => x + 1).join("~"));
  return [
    words.length ? "(" : "()",
    ...brief.flatMap((word, position) => [word, position + 1 < words.length ? ", " : ")"]),
    shared.length > 0 && html("span", { class: "faint", title: "Arguments that may share" }, ` ${shortened(shared.join(" "), 40)}`),
  ];
};
