// Precision and time, and the warnings.

/** @typedef {{title: string, note: string, tone: string, of: (view: View) => number | null}} Metric */

/** @type {Metric[]} */
const METRICS = [
  { title: "Pairs that may share", note: "fewer is better", tone: "any", of: (view) => view.measure.pairs },
  { title: "Ground variables", note: "more is better", tone: "ground", of: (view) => view.measure.ground },
  { title: "Free variables", note: "more is better", tone: "free", of: (view) => view.measure.free },
  { title: "Points never reached", note: "they add to no other count", tone: "linear", of: (view) => view.measure.unreached },
  { title: "Clause evaluations", note: "the fixpoint's work", tone: "cost", of: (view) => view.measure.evaluations },
  { title: "Time", note: "milliseconds", tone: "cost", of: (view) => view.milliseconds },
];

/** @type {(value: number | null) => string} */
const figure = (value) => value?.toLocaleString("en", { maximumFractionDigits: value < 10 ? 2 : 0 }) ?? "–";

/** By column, summed over the programs. @type {(page: Page, programs: Program[], metric: Metric) => (number | null)[]} */
const totals = (page, programs, metric) =>
  page.columns.map((_, column) => {
    const values = programs.flatMap(({ views }) => (views[column] && metric.of(views[column])) ?? []);
    return values.length < programs.length ? null : values.reduce((sum, value) => sum + value, 0);
  });

/** @type {(page: Page, metric: Metric, values: (number | null)[]) => HTMLElement} */
function bars(page, metric, values) {
  const most = Math.max(...values.map((value) => value ?? 0)) || 1;
  const rows = values.flatMap((value, column) => [
    html("span", {}, page.columns[column]),
    html("span", { class: "track" }, html("i", { style: `width: ${(100 * (value ?? 0)) / most}%` })),
    html("b", {}, figure(value)),
  ]);
  return html("div", { class: `bars ${metric.tone}` }, rows);
}

/** @type {(scene: Scene) => Panel} */
function chartsPanel({ page, view, choose }) {
  const metrics = METRICS.filter((metric) => metric.of(view) !== null);
  const charts = metrics.map((metric) =>
    html(
      "section",
      { class: "card" },
      html("header", {}, html("h2", {}, metric.title), html("span", { class: "faint" }, metric.note)),
      bars(page, metric, totals(page, page.programs, metric)),
    ),
  );
  const brief = metrics.filter((_, index) => index < 3 || index > 4);
  const rows = page.programs.map((it, program) =>
    html(
      "tr",
      {},
      html("th", {}, html("button", { class: "link", click: () => choose({ program, tab: 0 }) }, it.name)),
      brief.map((metric) => html("td", {}, bars(page, metric, totals(page, [it], metric)))),
    ),
  );
  const heads = html("tr", {}, ["Program", ...brief.map(({ title }) => title)].map((text) => html("th", {}, text)));
  const scope = rows.length > 1 ? `${rows.length} programs` : "the program";
  return {
    element: html(
      "main",
      { class: "one" },
      html("p", { class: "legend" }, `Summed over all points of ${scope}.`),
      html("div", { class: "charts" }, charts),
      rows.length > 1 && html("section", { class: "card" }, html("table", { class: "programs" }, heads, rows)),
    ),
  };
}

/** @type {(scene: Scene) => Panel} */
function warningsPanel({ page, view }) {
  /** @type {(code: string, place: string, message: string) => HTMLElement} */
  const item = (code, place, message) =>
    html("li", {}, html("code", { class: "variable any" }, code), html("span", { class: "faint" }, ` ${place}`), html("p", {}, message));
  const items = [
    ...page.failures.map((message) => item("unreadable", "", message)),
    ...view.warnings.map(({ code, file, line, message }) => item(code, file ? `${file}:${line}` : "", message)),
  ];
  const list = items.length ? html("ul", { class: "card warnings" }, items) : html("p", { class: "empty" }, "No warnings.");
  return { element: html("main", { class: "one" }, list) };
}
