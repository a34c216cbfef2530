// Uses the report as a reader would, and leaves what it saw in the page as JSON.

(() => {
  /** @type {(selector: string) => Element[]} */
  const all = (selector) => [...document.querySelectorAll(selector)];
  /** @type {(selector: string) => (string | null)[]} */
  const texts = (selector) => all(selector).map((element) => element.textContent);
  /** @type {(element: Element | undefined) => void} */
  const click = (element) => void element?.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  /** @type {(text: string) => void} */
  const press = (text) => click(all(".top button").find((button) => button.textContent === text));
  const point = () => ({ name: texts(".inspector h2")[0], variables: texts(".variables tr"), edges: all(".sharing .edge").length });

  /** @type {Record<string, unknown>} */
  const seen = { source: texts(".code"), markup: all("img, b, .page script").length };
  click(all(".card")[1].querySelectorAll(".point")[1]);
  seen.clicked = point();
  seen.patterns = texts(".inspector option");
  const patterns = /** @type {HTMLSelectElement} */ (all(".inspector select")[0]);
  patterns.selectedIndex = 1 + [...patterns.options].slice(1).findIndex(({ text }) => text.includes("ground"));
  patterns.dispatchEvent(new Event("change"));
  seen.pattern = point();
  document.activeElement?.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft", bubbles: true }));
  seen.keyed = point();
  press("jl");
  seen.domain = point();
  press("Call graph");
  seen.graph = { nodes: texts(".box text"), edges: all(".calls .edge").length };
  press("Charts");
  seen.charts = texts(".charts h2");

  const report = document.body.appendChild(document.createElement("output"));
  report.textContent = encodeURIComponent(JSON.stringify(seen));
})();
